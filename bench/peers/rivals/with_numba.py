"""Numba's parallel loops with fast maths. NumPy's ziggurat, on a generator a thread, beats Numba's own normals."""

from math import exp, sqrt

import numba
import numpy as np
from terms import *

NAME = f"Numba {numba.__version__}"
PRECISION = "f64"
GENERATORS = ["SFC64"]
TILES = [10**9]
HAS_OWN_THREADS = True

inline = numba.njit(fastmath=True, inline="always", error_model="numpy")


def make_rng(_, seed):
    seeds = np.random.SeedSequence(seed).spawn(numba.get_num_threads())
    return numba.typed.List(np.random.Generator(np.random.SFC64(each)) for each in seeds)


def sampled(model):
    one = inline(model)

    @numba.njit(parallel=True, fastmath=True, error_model="numpy")
    def kernel(rngs, n, argument):
        values = np.empty(n)
        for thread in numba.prange(len(rngs)):
            rng = rngs[np.int64(thread)]
            for i in range(n * thread // len(rngs), n * (thread + 1) // len(rngs)):
                values[i] = one(rng, argument)
        return values

    return lambda rngs, n, argument=0: kernel(rngs, n, argument)


@inline
def call_payoff(price):
    return DISCOUNT * max(price - 100, 0)


@sampled
def portfolio(rng, _):
    shocks = 0.0
    for _step in range(PORTFOLIO_STEPS):
        shocks += rng.standard_normal()
    return exp(PORTFOLIO_CENTRE + DAILY_SD * shocks)


@sampled
def asian(rng, _):
    level = total = 0.0
    for _step in range(FIXINGS):
        level += DRIFT / FIXINGS + DAILY_SD * rng.standard_normal()
        total += exp(level)
    return call_payoff(total * (100 / FIXINGS))


@sampled
def pi(rng, _):
    hits = 0
    for _point in range(POINTS):
        hits += rng.random() ** 2 + rng.random() ** 2 <= 1
    return 4 * hits / POINTS


@sampled
def insurance(rng, _):
    loss = 0.0
    for _claim in range(rng.poisson(CLAIMS)):
        loss += exp(LOG_CLAIM + rng.standard_normal())
    return loss


@numba.njit(parallel=True, fastmath=True)
def put_log_paths(rngs, n):
    paths = np.empty((DATES, n))
    for thread in numba.prange(len(rngs)):
        rng = rngs[np.int64(thread)]
        for date in range(DATES):
            for i in range(n * thread // len(rngs), n * (thread + 1) // len(rngs)):
                paths[date, i] = (paths[date - 1, i] if date else np.log(PUT_SPOT)) + PUT_DRIFT + PUT_SD * rng.standard_normal()
    return paths


def put_paths(rngs, n):
    paths = put_log_paths(rngs, n)
    return np.exp(paths, out=paths)


@sampled
def american(rng, levels):
    level, dates = 0.0, 0
    while dates < DATES:
        level += PUT_DRIFT + PUT_SD * rng.standard_normal()
        dates += 1
        if level <= levels[dates - 1]:
            break
    return exp(-PUT_RATE / DATES * dates) * max(PUT_STRIKE - PUT_SPOT * exp(level), 0)


@sampled
def european(rng, _):
    return call_payoff(100 * exp(DRIFT + VOLATILITY * rng.standard_normal()))


@inline
def milstein_growth(shock, dt):
    return 1 + DRIFT * dt + shock * (VOLATILITY + VOLATILITY**2 / 2 * shock)


@sampled
def milstein(rng, level):
    dt = 1 / (1 << level)
    fine = 100 * milstein_growth(rng.standard_normal(), 1.0) if level == 0 else 100.0
    coarse = 100.0
    for _step in range((1 << level) >> 1):
        first, second = sqrt(dt) * rng.standard_normal(), sqrt(dt) * rng.standard_normal()
        fine *= milstein_growth(first, dt) * milstein_growth(second, dt)
        coarse *= milstein_growth(first + second, 2 * dt)
    return call_payoff(fine) - call_payoff(coarse)

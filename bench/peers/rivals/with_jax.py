"""JAX on the CPU, with each tile one compiled program."""

import functools

import jax
import jax.numpy as jnp
from jax import lax, random
from terms import *

NAME = f"JAX {jax.__version__}"
PRECISION = "f32"
GENERATORS = ["threefry2x32", "unsafe_rbg"]
TILES = [4096, 32_768, 262_144]


def make_rng(generator, seed):
    return [random.key(seed, impl=generator)]


def compiled(*static):
    """Turns a function of a key into one of a generator, whose key moves on at each call."""

    def wrap(model):
        @functools.partial(jax.jit, static_argnums=(1, *static))
        def step(key, *args):
            key, used = random.split(key)
            return key, model(used, *args)

        def kernel(rng, *args):
            rng[0], values = step(rng[0], *args)
            return values

        return kernel

    return wrap


def walk(key, steps, shape, advance, state):
    def step(state, each):
        return advance(state, random.normal(each[0], shape), each[1]), None

    return lax.scan(step, state, (random.split(key, steps), jnp.arange(steps)))[0]


def call_payoff(prices):
    return DISCOUNT * jnp.maximum(prices - 100, 0)


@compiled()
def portfolio(key, n):
    shocks = walk(key, PORTFOLIO_STEPS, n, lambda total, z, _: total + z, jnp.zeros(n))
    return jnp.exp(PORTFOLIO_CENTRE + DAILY_SD * shocks)


@compiled()
def asian(key, n):
    def advance(state, z, _):
        level = state[0] + DRIFT / FIXINGS + DAILY_SD * z
        return level, state[1] + jnp.exp(level)

    return call_payoff(walk(key, FIXINGS, n, advance, (jnp.zeros(n), jnp.zeros(n)))[1] * (100 / FIXINGS))


@compiled()
def pi(key, n):
    x, y = random.uniform(key, (2, n, POINTS))
    return 4 * (x * x + y * y <= 1).mean(axis=1)


@compiled()
def insurance(key, n):
    counting, sizing = random.split(key)
    # Poisson draws need the default generator.
    counts = random.poisson(random.key(random.bits(counting)), CLAIMS, (n,))

    def add_claim(i, loss):
        return loss + jnp.where(i < counts, jnp.exp(LOG_CLAIM + random.normal(random.fold_in(sizing, i), n)), 0)

    return lax.fori_loop(0, counts.max(), add_claim, jnp.zeros(n))


@compiled()
def put_paths(key, n):
    changes = PUT_DRIFT + PUT_SD * random.normal(key, (DATES, n))
    return PUT_SPOT * jnp.exp(lax.scan(lambda level, change: (level + change,) * 2, jnp.zeros(n), changes)[1])


@compiled()
def american(key, n, levels):
    def advance(state, z, date):
        level, dates, waiting = state
        level += waiting * (PUT_DRIFT + PUT_SD * z)
        return level, dates + waiting, waiting & (level > levels[date])

    level, dates, _ = walk(key, DATES, n, advance, (jnp.zeros(n), jnp.zeros(n), jnp.ones(n, bool)))
    return jnp.exp(-PUT_RATE / DATES * dates) * jnp.maximum(PUT_STRIKE - PUT_SPOT * jnp.exp(level), 0)


@compiled()
def european(key, n):
    return call_payoff(100 * jnp.exp(DRIFT + VOLATILITY * random.normal(key, n)))


def milstein_growth(shock, dt):
    return 1 + DRIFT * dt + shock * (VOLATILITY + VOLATILITY**2 / 2 * shock)


@compiled(2)
def milstein(key, n, level):
    dt = 2.0**-level
    if level == 0:
        return call_payoff(100 * milstein_growth(random.normal(key, n), 1))

    def advance(state, z, _):
        first, second = dt**0.5 * z
        fine = state[0] * milstein_growth(first, dt) * milstein_growth(second, dt)
        return fine, state[1] * milstein_growth(first + second, 2 * dt)

    fine, coarse = walk(key, 2 ** (level - 1), (2, n), advance, (jnp.full(n, 100.0), jnp.full(n, 100.0)))
    return call_payoff(fine) - call_payoff(coarse)

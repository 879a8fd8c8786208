"""The models on whole arrays, in place, a step at a time. `rng.xp` is NumPy or PyTorch."""

from math import log, sqrt

from terms import *


def portfolio(rng, n):
    total = rng.normal(n, PORTFOLIO_CENTRE, DAILY_SD)
    for _ in range(PORTFOLIO_STEPS - 1):
        total += rng.normal(n, 0, DAILY_SD)
    return rng.xp.exp(total)


def call_payoff(xp, prices):
    prices -= 100
    prices *= DISCOUNT
    return xp.clip(prices, 0, None, out=prices)


def asian(rng, n):
    xp = rng.xp
    level, total = xp.zeros(n), xp.zeros(n)
    for _ in range(FIXINGS):
        change = rng.normal(n, DRIFT / FIXINGS, DAILY_SD)
        level += change
        total += xp.exp(level, out=change)
    return call_payoff(xp, total * (100 / FIXINGS))


def pi(rng, n):
    points = rng.uniform((2, n, POINTS))
    points *= points
    points[0] += points[1]
    return [4 * rng.xp.count_nonzero(row) / POINTS for row in points[0] <= 1]


def insurance(rng, n):
    counts = rng.poisson(n, CLAIMS)
    claims = rng.normal(int(counts.sum()), LOG_CLAIM, 1)
    return rng.sum_runs(rng.xp.exp(claims, out=claims), counts)


def put_paths(rng, n):
    paths = rng.normal((DATES, n), PUT_DRIFT, PUT_SD)
    paths[0] += log(PUT_SPOT)
    for date in range(1, DATES):
        paths[date] += paths[date - 1]
    return rng.xp.exp(paths, out=paths)


def american(rng, n, levels):
    """A path that has been exercised stands still."""
    xp = rng.xp
    level, dates, waiting = xp.zeros(n), xp.zeros(n), xp.ones(n)
    for edge in levels:
        change = rng.normal(n, PUT_DRIFT, PUT_SD)
        change *= waiting
        level += change
        dates += waiting
        waiting *= level > edge
    return xp.exp(dates * (-PUT_RATE / DATES)) * xp.clip(PUT_STRIKE - PUT_SPOT * xp.exp(level), 0, None)


def european(rng, n):
    prices = rng.normal(n, log(100) + DRIFT, VOLATILITY)
    return call_payoff(rng.xp, rng.xp.exp(prices, out=prices))


def milstein_growth(shocks, dt):
    growth = shocks * (VOLATILITY**2 / 2)
    growth += VOLATILITY
    growth *= shocks
    growth += 1 + DRIFT * dt
    return growth


def milstein(rng, n, level):
    dt = 2.0**-level
    if level == 0:
        return call_payoff(rng.xp, 100 * milstein_growth(rng.normal(n, 0, 1), 1))
    fine, coarse = rng.xp.full((n,), 100.0), rng.xp.full((n,), 100.0)
    for _ in range(2 ** (level - 1)):
        first, second = rng.normal((2, n), 0, sqrt(dt))
        fine *= milstein_growth(first, dt)
        fine *= milstein_growth(second, dt)
        first += second
        coarse *= milstein_growth(first, 2 * dt)
    return call_payoff(rng.xp, fine) - call_payoff(rng.xp, coarse)

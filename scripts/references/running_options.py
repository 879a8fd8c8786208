"""Writes test/reference/running-options.json: barriers with a rebate, and Asians and lookbacks with a past.

Run it as `python scripts/references/running_options.py`. It scales time as options.py does.
"""

import itertools
import json
import math
from pathlib import Path

import numpy
import QuantLib as ql
from scipy import integrate, stats

from options import (
    LOGNORMAL,
    daily,
    discrete_barrier,
    discrete_lookback,
    expiry,
    greeks_by_bumps,
    log_step,
    lognormal,
    nodes_between,
    payoff_of,
    sign_of,
    value,
)


def barrier_option(p, rebate, days=365):
    direction, _, effect = p["barrierType"].split("-")
    kind = getattr(ql.Barrier, direction.title() + effect.title())
    return ql.BarrierOption(kind, p["barrier"], rebate, payoff_of(p), expiry(days))


def barrier(p):
    return value(barrier_option(p, p["rebate"]), ql.AnalyticBarrierEngine(lognormal(p)))


def barrier_by_quadrature(p):
    """For a knock-out at a rate so negative that QuantLib's formula takes the root of a negative number."""
    drift, sd, _ = log_step(dict(p, nSteps=1))
    level = math.log(p["barrier"] / p["spot"])

    def discounted_density(t):
        return math.exp(-p["rate"] * p["maturity"] * t) * abs(level) / t * stats.norm.pdf(level, drift * t, sd * t**0.5)

    touch, _ = integrate.quad(discounted_density, 0, 1, epsabs=1e-13, epsrel=1e-13)
    return barrier(dict(p, rebate=0)) + p["rebate"] * touch


def discrete_barrier_with_rebate(p):
    """Carries the mass of the surviving paths from date to date, and pays for what is lost on each."""
    drift, sd, reach = log_step(p)
    level = math.log(p["barrier"] / p["spot"])
    targets, widths = nodes_between(*((level, reach) if p["barrierType"].startswith("down") else (-reach, level)))
    places, masses, at_touch = numpy.zeros(1), numpy.ones(1), 0
    for date in range(1, p["nSteps"] + 1):
        alive = masses.sum()
        places, masses = targets, widths * (stats.norm.pdf(targets[:, None] - places, drift, sd) @ masses)
        discount = math.exp(-p["rate"] * p["maturity"] * date / p["nSteps"])
        at_touch += discount * (alive - masses.sum())
    return discrete_barrier(p) + p["rebate"] * (at_touch if p["barrierType"].endswith("out") else discount * masses.sum())


def simulated(option, engine):
    return value(option, engine), option.errorEstimate()


def simulated_barrier(p):
    """A biased engine looks only at its steps, which is discrete monitoring."""
    engine = ql.MCBarrierEngine(lognormal(p), "pr", timeSteps=p["nSteps"], isBiased=True, requiredSamples=10**6, seed=1)
    return simulated(barrier_option(p, p["rebate"]), engine)


def asian_option(p):
    past, count = p["pastFixings"], p["fixings"]
    kind, total = (ql.Average.Geometric, math.prod) if p["average"] == "geometric" else (ql.Average.Arithmetic, sum)
    return ql.DiscreteAveragingAsianOption(kind, total(past), len(past), daily(count), payoff_of(p), expiry(count))


def asian(p):
    process = lognormal(p, p["fixings"])
    if p["average"] == "geometric":
        return value(asian_option(p), ql.AnalyticDiscreteGeometricAveragePriceAsianEngine(process))
    return value(asian_option(p), ql.ChoiAsianEngine(process, 15, 2**14))


def decided_asian(p):
    """Turnbull and Wakeman's engine is exact once the past fixings cover the strike."""
    return value(asian_option(p), ql.TurnbullWakemanAsianEngine(lognormal(p, p["fixings"])))


def lookback(p):
    if p["strikeType"] == "fixed":
        option = ql.ContinuousFixedLookbackOption(p["pastExtreme"], payoff_of(p), expiry())
        return value(option, ql.AnalyticContinuousFixedLookbackEngine(lognormal(p)))
    option = ql.ContinuousFloatingLookbackOption(p["pastExtreme"], ql.FloatingTypePayoff(sign_of(p)), expiry())
    return value(option, ql.AnalyticContinuousFloatingLookbackEngine(lognormal(p)))


def lookback_without_carry(p):
    """QuantLib divides by the rate less the yield, so this takes the limit from both sides."""
    near, far = (sum(lookback(dict(p, dividendYield=p["rate"] + way * h)) for way in (1, -1)) / 2 for h in (2e-4, 4e-4))
    return (4 * near - far) / 3


def discrete_running_lookback(p):
    """The extreme is a level, plus the payoff of a new fixed-strike lookback at that level."""
    is_fixed = p["strikeType"] == "fixed"
    side = sign_of(p) if is_fixed else -sign_of(p)
    level = (max if side > 0 else min)(p["pastExtreme"], p["strike"]) if is_fixed else p["pastExtreme"]
    beyond = discrete_lookback(dict(p, strikeType="fixed", strike=level, optionType="call" if side > 0 else "put"))
    discount = math.exp(-p["rate"] * p["maturity"])
    paid = discount * p["strike"] if is_fixed else p["spot"] * math.exp(-p["dividendYield"] * p["maturity"])
    return beyond + side * (discount * level - paid)


SOURCES = {
    barrier: ("barrier", "QuantLib, AnalyticBarrierEngine"),
    simulated_barrier: ("barrier", "QuantLib, MCBarrierEngine"),
    barrier_by_quadrature: ("barrier", "Quadrature of the touch time's density"),
    discrete_barrier_with_rebate: ("barrier", "Quadrature from date to date"),
    asian: ("asian", "QuantLib, AnalyticDiscreteGeometricAveragePriceAsianEngine or ChoiAsianEngine"),
    decided_asian: ("asian", "QuantLib, TurnbullWakemanAsianEngine"),
    lookback: ("lookback", "QuantLib, AnalyticContinuousFixedLookbackEngine or its floating twin"),
    lookback_without_carry: ("lookback", "QuantLib, the limit of the same engines"),
    discrete_running_lookback: ("lookback", "Quadrature from date to date"),
}


def case(pricer, p):
    kind, source = SOURCES[pricer]
    found = pricer(p)
    price, error = found if isinstance(found, tuple) else (found, 0)
    is_exact = p.get("monitoring") == "continuous" or p.get("average") == "geometric" or pricer is decided_asian
    return dict(kind=kind, source=source, params=p, price=price, stdError=error, hasExactMean=is_exact)


def greeks_case(pricer, p):
    kind, source = SOURCES[pricer]
    greeks = greeks_by_bumps(pricer, p, 1e-4)
    if p["spot"] == p.get("pastExtreme"):
        # The spot can only move back from the extreme.
        step = 0.01 * (-sign_of(p) if p["strikeType"] == "fixed" else sign_of(p))
        a, b, c, d = (pricer(dict(p, spot=p["spot"] + i * step)) for i in range(4))
        greeks.update(delta=(-3 * a + 4 * b - c) / (2 * step), gamma=(2 * a - 5 * b + 4 * c - d) / step**2)
    return dict(kind=kind, source=source, params=p, greeks=greeks)


RIGHTS = ("call", "put")
MARKET = dict(LOGNORMAL, rate=0.08, dividendYield=0.04, volatility=0.25, maturity=0.5)
# A touch that was rounded to a step's end would be far off here.
DEAR = dict(LOGNORMAL, rate=0.3, dividendYield=0.1, volatility=0.4, maturity=5)
NEGATIVE = dict(LOGNORMAL, rate=-0.03, dividendYield=-0.035, volatility=0.1, maturity=4)
CONTINUOUS, DISCRETE = dict(monitoring="continuous", nSteps=3), dict(monitoring="discrete", nSteps=6)
BARRIERS = [
    dict(barrierType=f"{way}-and-{effect}", barrier=level)
    for (way, level), effect in itertools.product((("down", 92), ("up", 112)), ("out", "in"))
]
DOWN_OUT, DOWN_IN, UP_OUT, UP_IN = BARRIERS
PAST = [101, 99.5, 104.2, 108, 97.3]


def barrier_terms(market, steps, kind, right="call", **rest):
    return {**market, **steps, **kind, "optionType": right, "rebate": 3, **rest}


def asian_terms(average, right="call", **rest):
    return {**MARKET, "average": average, "optionType": right, "fixings": 6, "pastFixings": PAST, **rest}


def lookback_terms(steps, strike_type, right, distance, **rest):
    side = 1 if (strike_type == "fixed") == (right == "call") else -1
    return {**MARKET, **steps, "strikeType": strike_type, "optionType": right, "pastExtreme": 100 + side * distance, **rest}


def prices():
    for kind, right in itertools.product(BARRIERS, RIGHTS):
        for strike in (88, 100, 115):
            yield case(barrier, barrier_terms(MARKET, CONTINUOUS, kind, right, strike=strike))
        yield case(barrier, barrier_terms(DEAR, CONTINUOUS, kind, right, rebate=50, nSteps=1))
        for pricer in (simulated_barrier, discrete_barrier_with_rebate):
            yield case(pricer, barrier_terms(DEAR, DISCRETE, kind, right, rebate=20, volatility=0.25, maturity=2))
    for kind in (DOWN_OUT, UP_OUT):
        yield case(barrier, barrier_terms(MARKET, CONTINUOUS, kind, nSteps=100))
        yield case(barrier, barrier_terms(MARKET, CONTINUOUS, kind, rate=-0.01))
        yield case(barrier_by_quadrature, barrier_terms(NEGATIVE, CONTINUOUS, kind, rebate=20))
    for average, right in itertools.product(("arithmetic", "geometric"), RIGHTS):
        for rest in (dict(strike=95), dict(strike=105), dict(fixings=2, pastFixings=PAST * 4), dict(pastFixings=[80])):
            yield case(asian, asian_terms(average, right, **rest))
    # Steps as small as the tuned kernel takes.
    yield case(asian, asian_terms("arithmetic", fixings=10, maturity=0.04))
    for right in RIGHTS:
        yield case(decided_asian, asian_terms("arithmetic", right, strike=40))
    for strike_type, right in itertools.product(("floating", "fixed"), RIGHTS):
        for distance, strike in ((0, 100), (4, 108), (4, 92), (15, 100)):
            yield case(lookback, lookback_terms(CONTINUOUS, strike_type, right, distance, strike=strike))
        yield case(lookback_without_carry, lookback_terms(CONTINUOUS, strike_type, right, 5, dividendYield=0.08))
        yield case(discrete_running_lookback, lookback_terms(DISCRETE, strike_type, right, 6))


def greeks():
    for kind, right in zip(BARRIERS, ("call", "put", "put", "call")):
        yield greeks_case(barrier, barrier_terms(MARKET, CONTINUOUS, kind, right))
    yield greeks_case(barrier, barrier_terms(DEAR, CONTINUOUS, UP_OUT, rebate=50, nSteps=1))
    yield greeks_case(barrier, barrier_terms(MARKET, CONTINUOUS, DOWN_OUT, barrier=99.5))
    yield greeks_case(discrete_barrier_with_rebate, barrier_terms(MARKET, DISCRETE, DOWN_OUT))
    yield greeks_case(asian, asian_terms("arithmetic"))
    yield greeks_case(asian, asian_terms("geometric", "put"))
    yield greeks_case(decided_asian, asian_terms("arithmetic", strike=40))
    for strike_type, right, distance in itertools.product(("floating", "fixed"), RIGHTS, (0, 0.2, 10)):
        yield greeks_case(lookback, lookback_terms(CONTINUOUS, strike_type, right, distance))
    yield greeks_case(discrete_running_lookback, lookback_terms(DISCRETE, "floating", "put", 1))


def lines(cases):
    return ",\n".join(json.dumps(each, allow_nan=False) for each in cases)


source = f"scripts/references/running_options.py, with QuantLib {ql.__version__}. Greeks are differences of its prices."
text = f'{{"source": "{source}",\n"prices": [\n{lines(prices())}\n],\n"greeks": [\n{lines(greeks())}\n]}}\n'
(Path(__file__).parents[2] / "test/reference/running-options.json").write_text(text)

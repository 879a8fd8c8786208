"""Writes test/reference/greeks.json and test/reference/option-extras.json.

Run it as `python scripts/references/options.py`.

QuantLib counts whole days. So each option is priced over a convenient number of days, with its rates and
variances scaled to give the same totals. That also makes the dates scale when the maturity is bumped.
"""

import json
import math
from pathlib import Path

import numpy
import QuantLib as ql
import scipy
from scipy import optimize, special, stats

TODAY = ql.Date(2, 1, 2020)
DAY_COUNT = ql.Actual365Fixed()
ql.Settings.instance().evaluationDate = TODAY
TERMS = dict(spot=100, strike=100, maturity=1, rate=0.05, dividendYield=0, optionType="call")
LOGNORMAL = dict(TERMS, volatility=0.2)


def sign_of(p):
    return 1 if p["optionType"] == "call" else -1


def payoff_of(p):
    return ql.PlainVanillaPayoff(sign_of(p), p["strike"])


def curves(p, scale):
    return [
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, p[name] * scale, DAY_COUNT))
        for name in ("rate", "dividendYield")
    ]


def lognormal(p, days=365):
    scale = p["maturity"] * 365 / days
    rates, yields = curves(p, scale)
    surface = ql.BlackConstantVol(TODAY, ql.NullCalendar(), p["volatility"] * math.sqrt(scale), DAY_COUNT)
    return ql.BlackScholesMertonProcess(
        ql.makeQuoteHandle(p["spot"]), yields, rates, ql.BlackVolTermStructureHandle(surface)
    )


def value(option, engine):
    option.setPricingEngine(engine)
    return option.NPV()


def expiry(days=365):
    return ql.EuropeanExercise(TODAY + days)


def daily(count):
    return [TODAY + day for day in range(1, count + 1)]


def waiting_value(p, grid):
    """A Bermudan option that cannot be exercised today."""
    option = ql.VanillaOption(payoff_of(p), ql.BermudanExercise(daily(p["nSteps"])))
    return value(option, ql.FdBlackScholesVanillaEngine(lognormal(p, p["nSteps"]), grid, grid))


def american(p, grid=2000):
    return max(sign_of(p) * (p["spot"] - p["strike"]), waiting_value(p, grid))


def asian(p):
    count = p["fixings"]
    process = lognormal(p, count)
    if p["average"] == "geometric":
        kind, start, engine = ql.Average.Geometric, 1, ql.AnalyticDiscreteGeometricAveragePriceAsianEngine(process)
    else:
        kind, start, engine = ql.Average.Arithmetic, 0, ql.ChoiAsianEngine(process, 15, 2**14)
    return value(ql.DiscreteAveragingAsianOption(kind, start, 0, daily(count), payoff_of(p), expiry(count)), engine)


def barrier_option(p):
    direction, _, effect = p["barrierType"].split("-")
    kind = getattr(ql.Barrier, direction.title() + effect.title())
    return ql.BarrierOption(kind, p["barrier"], 0, payoff_of(p), expiry())


NODES = special.roots_legendre(300)


def nodes_between(low, high):
    half = max(0, high - low) / 2
    return low + half * (NODES[0] + 1), half * NODES[1]


def log_step(p):
    """The mean and deviation of a step's log return, and a distance that the whole walk never reaches."""
    dt, volatility = p["maturity"] / p["nSteps"], p["volatility"]
    drift = (p["rate"] - p["dividendYield"] - volatility**2 / 2) * dt
    return drift, volatility * math.sqrt(dt), 9 * volatility * math.sqrt(p["maturity"])


def discrete_barrier(p):
    """Carries the mass of the surviving paths from date to date."""
    drift, sd, reach = log_step(p)
    level, strike = (math.log(p[name] / p["spot"]) for name in ("barrier", "strike"))
    low, high = (level, reach) if p["barrierType"].startswith("down") else (-reach, level)
    paying = (max(low, strike), high) if sign_of(p) > 0 else (low, min(high, strike))
    places, masses = numpy.zeros(1), numpy.ones(1)
    for left in range(p["nSteps"], 0, -1):
        targets, widths = nodes_between(*(paying if left == 1 else (low, high)))
        places, masses = targets, widths * (stats.norm.pdf(targets[:, None] - places, drift, sd) @ masses)
    payoffs = sign_of(p) * (p["spot"] * numpy.exp(places) - p["strike"])
    out = math.exp(-p["rate"] * p["maturity"]) * (masses @ payoffs)
    if p["barrierType"].endswith("out"):
        return out
    return value(ql.VanillaOption(payoff_of(p), expiry()), ql.AnalyticEuropeanEngine(lognormal(p))) - out


def barrier(p):
    if p["monitoring"] == "discrete":
        return discrete_barrier(p)
    return value(barrier_option(p), ql.AnalyticBarrierEngine(lognormal(p)))


def discrete_lookback(p):
    """A walk's maximum has the law of the same walk held at or above 0 (Lindley's recursion)."""
    drift, sd, reach = log_step(p)
    sign, is_fixed = sign_of(p), p["strikeType"] == "fixed"
    side = sign if is_fixed else -sign
    kink = max(0, side * math.log(p["strike"] / p["spot"])) if is_fixed else 0
    places, masses = numpy.zeros(1), numpy.ones(1)
    for left in range(p["nSteps"], 0, -1):
        targets, widths = nodes_between(kink if left == 1 else 0, reach)
        above = widths * (stats.norm.pdf(targets[:, None] - places, side * drift, sd) @ masses)
        places, masses = numpy.append(targets, 0), numpy.append(above, 1 - above.sum())
    extremes, discount = p["spot"] * numpy.exp(side * places), math.exp(-p["rate"] * p["maturity"])
    if is_fixed:
        return discount * (masses @ numpy.maximum(sign * (extremes - p["strike"]), 0))
    return sign * (p["spot"] * math.exp(-p["dividendYield"] * p["maturity"]) - discount * (masses @ extremes))


def lookback(p):
    if p["monitoring"] == "discrete":
        return discrete_lookback(p)
    if p["strikeType"] == "fixed":
        option = ql.ContinuousFixedLookbackOption(p["spot"], payoff_of(p), expiry())
        return value(option, ql.AnalyticContinuousFixedLookbackEngine(lognormal(p)))
    option = ql.ContinuousFloatingLookbackOption(p["spot"], ql.FloatingTypePayoff(sign_of(p)), expiry())
    return value(option, ql.AnalyticContinuousFloatingLookbackEngine(lognormal(p)))


def heston(p):
    scale = p["maturity"]
    # QuantLib refuses the edges of the parameters' ranges.
    variance = [max(p[name], 1e-7) * scale for name in ("v0", "kappa", "theta", "xi")]
    rho = p["rho"] * (1 - 1e-9)
    process = ql.HestonProcess(*curves(p, scale), ql.makeQuoteHandle(p["spot"]), *variance, rho)
    engine = ql.AnalyticHestonEngine(ql.HestonModel(process), 1e-10, 1_000_000)
    return value(ql.VanillaOption(payoff_of(p), expiry()), engine)


def merton(p):
    """Bates's model, with its variance all but fixed."""
    scale = p["maturity"]
    variance = p["volatility"] ** 2 * scale
    jumps = p["jumpIntensity"] * scale, p["jumpMean"], p["jumpVolatility"]
    spot = ql.makeQuoteHandle(p["spot"])
    process = ql.BatesProcess(*curves(p, scale), spot, variance, 1, variance, 1e-4, 0, *jumps)
    return value(ql.VanillaOption(payoff_of(p), expiry()), ql.BatesEngine(ql.BatesModel(process), 192))


PRICERS = dict(american=american, asian=asian, barrier=barrier, lookback=lookback, heston=heston, merton=merton)


def greeks_by_bumps(price, p, share):
    """Central differences, with bumps that are `share` of each parameter."""

    def ends(name, step):
        return [price({**p, name: p[name] + way * step}) for way in (1, -1)]

    def slope(name, step):
        up, down = ends(name, step)
        return (up - down) / (2 * step)

    base, step = price(p), share * p["spot"]
    up, down = ends("spot", step)
    if "v0" in p:
        vega = 2 * math.sqrt(p["v0"]) * slope("v0", share * p["v0"])
    else:
        vega = slope("volatility", share * p["volatility"])
    return dict(
        price=base,
        delta=(up - down) / (2 * step),
        gamma=(up - 2 * base + down) / step**2,
        vega=vega / 100,
        theta=-slope("maturity", share * p["maturity"]) / 365,
        rho=slope("rate", share / 10) / 100,
    )


def greeks_case(kind, name, p):
    # A grid's own error would swamp the differences of smaller bumps.
    share = 4e-3 if kind == "american" else 1e-4
    return dict(kind=kind, name=name, params=p, greeks=greeks_by_bumps(PRICERS[kind], p, share))


def price_case(kind, name, p):
    return dict(kind=kind, name=name, params=p, price=PRICERS[kind](p))


def edge_at(p, date, bracket):
    """The price in `bracket` at which exercise on this date is worth as much as waiting."""
    left = p["nSteps"] - date
    rest = dict(p, nSteps=left, maturity=p["maturity"] * left / p["nSteps"])
    return optimize.brentq(
        lambda spot: waiting_value(dict(rest, spot=spot), 800) - sign_of(p) * (spot - p["strike"]), *bracket, xtol=1e-3
    )


def boundary_case(name, p, dates, near, far=None):
    case = dict(name=name, params=p, dates=dates, prices=[edge_at(p, date, near) for date in dates])
    return dict(case, farPrices=[edge_at(p, date, far) for date in dates]) if far else case


PUT = dict(LOGNORMAL, optionType="put", exerciseType="american", nSteps=50)
CLASSIC_PUT = dict(PUT, spot=36, strike=40, rate=0.06)
DIVIDEND_CALL = dict(PUT, optionType="call", dividendYield=0.08)
TWO_EDGED_PUT = dict(PUT, rate=-0.02, dividendYield=-0.05, volatility=0.1, maturity=2)
WIDE = dict(LOGNORMAL, volatility=0.25, dividendYield=0.02)
CONTINUOUS, MONTHLY = dict(monitoring="continuous", nSteps=2), dict(monitoring="discrete", nSteps=12)
QUARTERLY = dict(MONTHLY, nSteps=4)
DOWN, UP = dict(barrier=85, barrierType="down-and-out"), dict(barrier=125, barrierType="up-and-out")
CLOSE = dict(LOGNORMAL, barrier=98, barrierType="down-and-out")
HESTON = dict(TERMS, v0=0.04, kappa=2, theta=0.04, xi=0.3, rho=-0.7, nSteps=32)
MERTON = dict(LOGNORMAL, jumpIntensity=1, jumpMean=-0.1, jumpVolatility=0.15)
AS_PUT = dict(optionType="put")

GREEKS = [
    ("american", "put in the money", dict(CLASSIC_PUT, nSteps=12)),
    ("american", "call with dividends", dict(DIVIDEND_CALL, nSteps=4)),
    ("asian", "arithmetic call", dict(LOGNORMAL, fixings=12, average="arithmetic")),
    ("asian", "geometric put", dict(WIDE, **AS_PUT, strike=105, maturity=2, fixings=8, average="geometric")),
    ("barrier", "continuous down-and-out call", {**WIDE, **DOWN, **CONTINUOUS}),
    ("barrier", "continuous up-and-out call", {**WIDE, **UP, **CONTINUOUS}),
    ("barrier", "continuous down-and-in put", {**WIDE, **DOWN, **CONTINUOUS, **AS_PUT, "barrierType": "down-and-in"}),
    ("barrier", "continuous at 98", {**CLOSE, **CONTINUOUS}),
    ("barrier", "quarterly at 98", {**CLOSE, **QUARTERLY}),
    ("barrier", "quarterly up-and-out put", {**WIDE, **UP, **QUARTERLY, **AS_PUT, "barrier": 115}),
    ("lookback", "continuous floating call", dict(WIDE, **CONTINUOUS, strikeType="floating")),
    ("lookback", "continuous fixed call", dict(WIDE, **CONTINUOUS, strikeType="fixed", strike=110)),
    ("lookback", "continuous fixed put", dict(WIDE, **CONTINUOUS, **AS_PUT, strikeType="fixed", strike=98)),
    ("lookback", "monthly fixed call", dict(WIDE, **MONTHLY, strikeType="fixed", strike=110)),
    ("heston", "call", HESTON),
    ("heston", "put that breaks the Feller condition", dict(HESTON, **AS_PUT, v0=0.06, xi=0.6, maturity=0.5, nSteps=16)),
    ("merton", "call", MERTON),
    ("merton", "put with rare crashes", dict(MERTON, **AS_PUT, strike=90, maturity=0.5, jumpIntensity=0.3, jumpMean=-0.4)),
]

PRICES = [
    ("american", "call at rate 0", dict(PUT, optionType="call", rate=0)),
    ("american", "call at a negative rate", dict(PUT, optionType="call", rate=-0.05)),
    ("american", "put with two boundaries, from above", TWO_EDGED_PUT),
    ("american", "put with two boundaries, from below", dict(TWO_EDGED_PUT, spot=42)),
    ("american", "put whose boundaries meet", dict(TWO_EDGED_PUT, spot=65, volatility=0.2, maturity=5)),
    ("american", "call with two boundaries", dict(TWO_EDGED_PUT, optionType="call", rate=-0.05, dividendYield=-0.02)),
    ("american", "put with a yield above the rate", dict(PUT, spot=60, rate=0.04, dividendYield=0.08)),
    ("american", "put far out of the money", dict(PUT, spot=140)),
    ("american", "put at volatility 0.02", dict(PUT, volatility=0.02)),
    ("american", "put at volatility 2", dict(PUT, volatility=2)),
    ("american", "call at volatility 1", dict(DIVIDEND_CALL, volatility=1)),
    ("american", "put of 30 years", dict(PUT, maturity=30, nSteps=120)),
    ("american", "put with 252 dates", dict(CLASSIC_PUT, nSteps=252)),
    ("american", "put with 2 dates", dict(PUT, nSteps=2)),
    *[
        ("barrier", f"monthly {way}-and-{effect} {kind}", {**WIDE, **MONTHLY, **level, "optionType": kind, "barrierType": f"{way}-and-{effect}"})
        for way, level in (("down", DOWN), ("up", UP))
        for effect in ("out", "in")
        for kind in ("call", "put")
    ],
    ("barrier", "weekly at 98", dict(CLOSE, monitoring="discrete", nSteps=52)),
    *[
        ("lookback", f"monthly floating {kind}", dict(WIDE, **MONTHLY, optionType=kind, strikeType="floating"))
        for kind in ("call", "put")
    ],
    *[
        ("lookback", f"monthly {kind} at {strike}", dict(WIDE, **MONTHLY, optionType=kind, strikeType="fixed", strike=strike))
        for kind in ("call", "put")
        for strike in (95, 110)
    ],
    *[
        ("heston", f"{name} {edge}", {**HESTON, name: edge})
        for name, edge in (("kappa", 0), ("v0", 0), ("theta", 0), ("rho", -1), ("rho", 1))
    ],
]


def check_quadrature():
    """QuantLib can only simulate a discrete barrier, and a lookback of one step is a European option."""
    p = {**WIDE, **UP, **MONTHLY}
    option = barrier_option(p)
    engine = ql.MCPRBarrierEngine(lognormal(p), timeSteps=12, requiredSamples=400_000, isBiased=True, seed=1)
    assert abs(value(option, engine) - barrier(p)) < 4 * option.errorEstimate()
    p = dict(WIDE, monitoring="discrete", nSteps=1, strikeType="fixed", strike=110)
    european = value(ql.VanillaOption(payoff_of(p), expiry()), ql.AnalyticEuropeanEngine(lognormal(p)))
    assert abs(lookback(p) - european) < 1e-9


def write(name, method, **data):
    source = (
        f"scripts/references/options.py, with QuantLib {ql.__version__}: finite differences for American options, "
        "Choi's engine for arithmetic Asians, and otherwise analytic engines. Discrete monitoring is by "
        f"Gauss-Legendre quadrature with SciPy {scipy.__version__}. {method}"
    )
    path = Path(__file__).parents[2] / "test" / "reference" / f"{name}.json"
    path.write_text(json.dumps(dict(source=source, **data), separators=(",", ":")) + "\n")


if __name__ == "__main__":
    check_quadrature()
    write(
        "option-extras",
        "A boundary is the price at which QuantLib's value of waiting equals that of exercise.",
        cases=[price_case(*case) for case in PRICES],
        boundaries=[
            boundary_case("put", CLASSIC_PUT, [0, 10, 25, 40, 48, 49], (28, 40)),
            boundary_case("call", DIVIDEND_CALL, [0, 10, 25, 40, 48, 49], (100, 150)),
            boundary_case("put with two boundaries", TWO_EDGED_PUT, [0, 10, 25, 40, 49], (65, 100), (30, 65)),
        ],
    )
    write("greeks", "Greeks are central differences.", cases=[greeks_case(*case) for case in GREEKS])

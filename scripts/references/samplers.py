"""Writes test/reference/samplers.json: bins and their probabilities for each distribution.

Run it as `python scripts/references/samplers.py`.
"""

import json
import math
from pathlib import Path

import numpy
import scipy
from scipy import stats

LOWER_LEVELS = [0.0002, 0.002, 0.01, 0.03, 0.07, 0.15, 0.25, 0.35, 0.45]
LEVELS = LOWER_LEVELS + [1 - level for level in reversed(LOWER_LEVELS)]
# Pearson's statistic needs a dozen or so samples in each bin.
LEAST_PROBABILITY = 1e-4


def pert(low, mode, high):
    span = high - low
    return stats.beta(1 + 4 * (mode - low) / span, 1 + 4 * (high - mode) / span, low, span)


def choice(weights):
    return stats.rv_discrete(values=(range(len(weights)), numpy.array(weights) / sum(weights)))


# Each method's distribution, and its arguments: ordinary, extreme, and either side of each change of method.
CONTINUOUS = {
    "exponential": (lambda scale: stats.expon(scale=scale), [[1], [1e-200], [1e200]]),
    "lognormal": (
        lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
        [[0, 1], [3, 1e-6], [-100, 100]],
    ),
    "weibull": (
        lambda shape, scale: stats.weibull_min(shape, scale=scale),
        [[1.5, 2], [1, 1], [0.02, 1], [1e6, 1e-100]],
    ),
    "gamma": (
        lambda shape, scale: stats.gamma(shape, scale=scale),
        [[0.001, 1], [0.1, 1], [0.5, 3], [0.999, 1], [1, 1], [2.5, 1e-100], [100, 1e100], [1e9, 1], [1e20, 1]],
    ),
    "beta": (
        stats.beta,
        [[2, 5], [0.5, 0.5], [1, 1], [0.999, 1], [1, 0.999], [1e-4, 1e-4], [0.001, 5], [5, 0.01], [0.5, 1e12]]
        + [[1e9, 3e9]],
    ),
    "chiSquare": (stats.chi2, [[0.01], [1], [1.999], [2], [7], [1e12]]),
    "studentT": (stats.t, [[0.05], [1], [1.999], [2], [5], [1e6], [1e300]]),
    "triangular": (
        lambda low, mode, high: stats.triang((mode - low) / (high - low), low, high - low),
        [[1, 2, 5], [0, 0, 1], [-3, -1, -1], [-1e250, 1e249, 1e250], [1e6, 1e6 + 1e-4, 1e6 + 1e-3]],
    ),
    "pert": (pert, [[1, 2, 5], [0, 0, 1], [-3, -1, -1], [-1e250, 1e249, 1e250]]),
}
DISCRETE = {
    "bernoulli": (stats.bernoulli, [[0.3], [0.001], [0.999]]),
    "choice": (choice, [[[1, 2, 3, 4]], [[0, 5, 0, 0.01, 2, 0]], [[1e-300, 3e-300]], [[1e307, 2e307, 1e305]]]),
    "poisson": (stats.poisson, [[0.001], [1], [10.7], [31.999], [32], [37.5], [1e3], [1e9], [1e15]]),
    "binomial": (
        stats.binom,
        [[1, 0.3], [19, 0.5], [20, 0.5], [21, 0.501], [100, 0.0999], [100, 0.1], [100, 0.899], [100, 0.901]]
        + [[1000, 0.37], [1e9, 0.75], [1e15, 4e-15], [1e15, 1.1e-14], [1e15, 1 - 2e-14], [1e15, 0.3]],
    ),
}


def bisect(cdf, level, low, high, middle_of):
    """The least point found at which the CDF reaches the level. SciPy's own inverses fail at the extremes."""
    while low < (middle := middle_of(low, high)) < high:
        low, high = (low, middle) if cdf(middle) >= level else (middle, high)
    return high


def continuous_edge(distribution, level):
    # Edges stay clear of underflow, and of the top of the support, where rounding would move samples across.
    top = min(1e300, distribution.support()[1] - 1e-12)
    sign = -1 if distribution.cdf(0) >= level else 1
    cdf_of_size = lambda size: sign * distribution.cdf(sign * size)
    geometric_mean = lambda low, high: math.sqrt(low) * math.sqrt(high)
    edge = sign * bisect(cdf_of_size, sign * level, 1e-300, top if sign > 0 else 1e300, geometric_mean)
    shortened = (float(f"{edge:.{digits}g}") for digits in range(3, 18))
    return next(x for x in shortened if x <= top and abs(distribution.cdf(x) - distribution.cdf(edge)) < 5e-5)


def discrete_edges(distribution):
    mean, sd = distribution.mean(), distribution.std()
    if sd < 7:
        return range(max(0, int(mean - 40)), int(mean + 40))
    return [round(mean + sd * stats.norm.ppf(level)) for level in LEVELS]


def case(method, args, distribution, candidates):
    edges, totals = [], [0.0]
    for edge in candidates:
        total = float(distribution.cdf(edge))
        if min(total - totals[-1], 1 - total) >= LEAST_PROBABILITY:
            edges.append(edge)
            totals.append(total)
    assert edges, (method, args)
    probabilities = [float(f"{p:.6g}") for p in numpy.diff(totals + [1])]
    return {"method": method, "args": args, "edges": edges, "probabilities": probabilities}


def cases():
    for method, (make, argument_lists) in CONTINUOUS.items():
        for args in argument_lists:
            distribution = make(*args)
            yield case(method, args, distribution, [continuous_edge(distribution, level) for level in LEVELS])
    for method, (make, argument_lists) in DISCRETE.items():
        for args in argument_lists:
            distribution = make(*args)
            yield case(method, args, distribution, discrete_edges(distribution))


# The search for edges visits points so far out that their CDF overflows on its way to 0 or 1.
with numpy.errstate(over="ignore", divide="ignore"):
    content = {
        "source": f"SciPy {scipy.__version__}, by scripts/references/samplers.py",
        "notes": "Bin i holds the values above edge i - 1, up to and including edge i. The outer bins are open.",
        "cases": list(cases()),
    }
target = Path(__file__).parents[2] / "test/reference/samplers.json"
target.write_text(json.dumps(content, separators=(",", ":"), allow_nan=False) + "\n")

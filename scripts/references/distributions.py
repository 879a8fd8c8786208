"""Writes test/reference/distributions.json from SciPy. Truncations that SciPy lacks are integrated by mpmath."""

import json
from pathlib import Path

import mpmath as mp
import numpy as np
import scipy
from scipy import stats

mp.mp.dps = 40
INF = float("inf")
SHARES = [1e-30, 1e-9, 0.001, 0.1, 0.37, 0.5, 0.9, 0.999, 1 - 2**-30]

FAMILIES = {
    "uniform": (lambda a, b: stats.uniform(a, b - a), [(0, 1), (-3e8, 2e9), (1e-200, 3e-200)]),
    "normal": (stats.norm, [(0, 1), (1e6, 0.5), (-2, 1e100)]),
    "lognormal": (lambda mu, s: stats.lognorm(s, scale=np.exp(mu)), [(0, 1), (7, 0.01), (-20, 9)]),
    "triangular": (
        lambda a, m, b: stats.triang((m - a) / (b - a), a, b - a),
        [(1, 2, 5), (0, 0, 1), (0, 1, 1), (-9, 3, 4)],
    ),
    "pert": (
        lambda a, m, b, k=4: stats.beta(1 + k * (m - a) / (b - a), 1 + k * (b - m) / (b - a), a, b - a),
        [(1, 2, 5), (0, 0, 1), (10, 12, 100, 400)],
    ),
    "beta": (stats.beta, [(2, 5), (0.5, 0.5), (0.02, 0.05), (1, 1e7), (3e4, 5e4), (4e8, 1e8), (0.1, 300)]),
    "gamma": (
        lambda k, s: stats.gamma(k, scale=s),
        [(2, 3), (1, 1), (0.3, 1e-50), (0.005, 1), (250, 1), (4e4, 2)],
    ),
    "exponential": (lambda s: stats.expon(scale=s), [(1,), (1e-100,), (3e12,)]),
    "weibull": (lambda k, s: stats.weibull_min(k, scale=s), [(1.5, 2), (0.1, 1), (1, 5), (150, 1e3)]),
    "gumbel": (stats.gumbel_r, [(0, 1), (1e4, 1e-2), (-5, 1e30)]),
    "pareto": (lambda k, s: stats.pareto(k, scale=s), [(3, 2), (1.5, 1), (0.2, 1e-3), (500, 7)]),
    "studentT": (stats.t, [(5, 0, 1), (1, 0, 1), (0.4, 0, 1), (2, 10, 3), (1e7, -4, 2)]),
    "bernoulli": (stats.bernoulli, [(0.3,), (1e-8,)]),
    "poisson": (stats.poisson, [(3.5,), (1e-6,), (800,), (2500,), (3e5,)]),
    "binomial": (stats.binom, [(10, 0.3), (1, 0.6), (5000, 0.999), (1e9, 1e-9), (1e6, 0.4), (1e10, 0.25)]),
}


def plain(value):
    value = float(value)
    return value if np.isfinite(value) else str(value).replace("inf", "Infinity").replace("nan", "NaN")


def survival(law, x):
    """For these two kinds, SciPy's own is 1 - cdf, which loses the far tail."""
    if hasattr(law, "xk"):
        return law.pk[law.xk > x].sum()
    if law.dist.name in ("triang", "uniform"):
        *shape, low, width = law.args
        return law.dist(*[1 - each for each in shape], -low - width, width).cdf(-x)
    return law.sf(x)


def describe(call, law, moments=None, is_discrete=False, least=0):
    least = 1e-12 if is_discrete else least
    points = []
    for p in SHARES:
        x = float(law.ppf(p) if p <= 0.5 or is_discrete else law.isf(1 - p))
        if p < least:
            continue
        density = law.pmf(x) if is_discrete else law.pdf(x) if x > 1e-300 or x < 0 else np.nan
        points.append([plain(each) for each in (p, x, law.cdf(x), survival(law, x), density)])
    mean, variance = moments or law.stats(moments="mv")
    return {"call": call, "mean": plain(mean), "variance": plain(variance), "points": points}


class Truncated:
    """From a density alone. `cuts` has both ends, and points between them that help the quadrature."""

    def __init__(self, density, cuts):
        self.cuts, peak = cuts, max(density(mp.mpf(x)) for x in cuts[1:-1])
        self.density = lambda x: density(x) / peak
        self.total = mp.quad(self.density, cuts)

    def mass(self, a, b, term=lambda x: 1):
        cuts = [a, *[x for x in self.cuts if a < x < b], b]
        return mp.quad(lambda x: term(x) * self.density(x), cuts) / self.total

    def describe(self, call, has_variance=True):
        low, high = self.cuts[0], self.cuts[-1]
        mean = self.mass(low, high, lambda x: x)
        variance = self.mass(low, high, lambda x: (x - mean) ** 2) if has_variance else INF
        points = []
        for x in self.cuts[1:-1]:
            lower, upper = self.mass(low, x), self.mass(x, high)
            points.append([plain(each) for each in (lower, x, lower, upper, self.density(mp.mpf(x)) / self.total)])
        return {"call": call, "mean": plain(mean), "variance": plain(variance), "points": points}


cases = []
for family, (make, arguments) in FAMILIES.items():
    for values in arguments:
        is_discrete = family in ("bernoulli", "poisson", "binomial")
        law = make(*([int(values[0]), values[1]] if family == "binomial" else values))
        # SciPy's Weibull variance cancels at a large shape, and it calls the undefined mean of a t infinite.
        moments = None
        if family == "weibull":
            first, second = (values[1] ** k * mp.gamma(1 + mp.mpf(k) / values[0]) for k in (1, 2))
            moments = first, second - first**2
        if family == "studentT" and values[0] <= 1:
            moments = np.nan, np.nan
        cases.append(describe([family, *values], law, moments, is_discrete))

for low, high in [(-1, 2), (0, INF), (-INF, -6)]:
    cases.append(describe(["truncate", ["normal", 0, 1], plain(low), plain(high)], stats.truncnorm(low, high), least=1e-6))
cases.append(describe(["truncate", ["pareto", 0.5, 1], 0, 1e6], stats.truncpareto(0.5, 1e6)))
cases.append(describe(["truncate", ["exponential", 1], 2000, 2003], stats.truncexpon(3, loc=2000)))

for base, density, cuts, *rest in [
    (["normal", 0, 1], lambda x: mp.exp(-x * x / 2), [10, 10.001, 10.05, 10.3, 11, INF]),
    (["normal", 0, 1], lambda x: mp.exp(-x * x / 2), [100, 100.0001, 100.005, 100.03, 100.1, INF]),
    (["normal", 0, 1], lambda x: mp.exp(-x * x / 2), [-41, -40.2, -40.05, -40.001, -40]),
    (["normal", 0, 1], lambda x: mp.exp(-x * x / 2), [1, 1.0000002, 1.0000007, 1.000001]),
    (["gamma", 3, 1], lambda x: x * x * mp.exp(-x), [900, 900.01, 901, 904, 915, INF]),
    (["gamma", 500, 1], lambda x: x**499 * mp.exp(-x), [0, 19.4, 19.8, 19.95, 19.999, 20]),
    (["lognormal", 0, 3], lambda x: mp.exp(-mp.log(x) ** 2 / 18) / x, [5, 6, 1e2, 1e4, 1e6, 1e8, 1e9]),
    (["studentT", 3], lambda x: (1 + x * x / 3) ** -2, [50, 51, 100, 1e3, 1e4, INF]),
    (["studentT", 2], lambda x: (1 + x * x / 2) ** -1.5, [0, 0.1, 1, 10, 1e3, INF], False),
    (["beta", 2, 2000], lambda x: x * (1 - x) ** 1999, [0.5, 0.50001, 0.5002, 0.501, 0.503, 1]),
    (["triangular", 0, 1, 3], lambda x: x if x < 1 else (3 - x) / 2, [0.5, 0.7, 1, 1.5, 2]),
]:
    cases.append(Truncated(density, cuts).describe(["truncate", base, plain(cuts[0]), plain(cuts[-1])], *rest))

for rate, low, high in [(4, 1, 60), (4, 400, 460)]:
    values = np.arange(low, high + 1)
    logs = stats.poisson(rate).logpmf(values)
    weights = np.exp(logs - logs.max())
    law = stats.rv_discrete(values=(values, weights / weights.sum()))
    cases.append(describe(["truncate", ["poisson", rate], low, "Infinity"], law, is_discrete=True))

law = stats.rv_discrete(values=([-1, 2, 7], [0.125, 0.625, 0.25]))
cases.append(describe(["discrete", [7, -1, 2, 9], [2, 1, 5, 0]], law, is_discrete=True))
cases.append(describe(["empirical", [2, 7, 2, -1, 2, 2, 7, 2]], law, is_discrete=True))

for parts, weights in [([(0, 1), (3, 0.5)], [0.7, 0.3]), ([(-200, 1), (0, 1e-3), (1e4, 50)], [0.45, 0.549, 0.001])]:
    mixed = stats.Mixture([stats.Normal(mu=mu, sigma=sd) for mu, sd in parts], weights=weights)
    points = [
        [plain(each) for each in (mixed.cdf(x), x, mixed.cdf(x), mixed.ccdf(x), mixed.pdf(x))]
        for x in [mu + z * sd for mu, sd in parts for z in (-3.0, 0.2, 2.0)]
    ]
    call = ["mixture", [["normal", *part] for part in parts], weights]
    cases.append({"call": call, "mean": plain(mixed.mean()), "variance": plain(mixed.variance()), "points": points})

rng = np.random.default_rng(17)
fits = []
for family, law, fixed, order in [
    ("normal", stats.norm(5, 2), {}, lambda m, s: (m, s)),
    ("lognormal", stats.lognorm(0.8, scale=20), {"floc": 0}, lambda s, _, m: (np.log(m), s)),
    ("gamma", stats.gamma(2.5, scale=3), {"floc": 0}, lambda k, _, s: (k, s)),
    ("weibull", stats.weibull_min(3.5, scale=40), {"floc": 0}, lambda k, _, s: (k, s)),
    ("gumbel", stats.gumbel_r(-3, 2), {}, lambda m, s: (m, s)),
    ("pareto", stats.pareto(2.2, scale=10), {"floc": 0}, lambda k, _, s: (k, s)),
    ("beta", stats.beta(0.7, 3), {"floc": 0, "fscale": 1}, lambda a, b, *_: (a, b)),
    ("studentT", stats.t(3, 1, 2), {}, lambda df, m, s: (df, m, s)),
]:
    data = [float(f"{x:.6g}") for x in law.rvs(120, random_state=rng)]
    found = law.dist.fit(data, **fixed)
    fits.append(
        {
            "family": family,
            "parameters": [float(each) for each in order(*found)],
            "logLikelihood": float(law.dist.logpdf(data, *found).sum()),
            "ksDistance": float(stats.kstest(data, law.dist(*found).cdf).statistic),
            "data": data,
        }
    )

source = f"SciPy {scipy.__version__} and mpmath {mp.__version__}. A point is p, its quantile x, and the cdf, survival and pdf at x."
lines = lambda items: ",\n".join(json.dumps(item) for item in items)
text = f'{{"source": {json.dumps(source)},\n"cases": [\n{lines(cases)}\n],\n"fits": [\n{lines(fits)}\n]}}\n'
(Path(__file__).parents[2] / "test/reference/distributions.json").write_text(text)

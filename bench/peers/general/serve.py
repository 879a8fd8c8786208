"""The Python peers. Reads one JSON request a line, and answers with the time taken and the estimate."""

import functools
import itertools
import json
import logging
import sys
import time
from importlib.metadata import version

import mcframework
import meshio
import numpy as np
import QuantLib as ql
from scipy import stats


def versions():
    return ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "mcframework", "QuantLib", "meshio"))


def numpy_portfolio(n, rows):
    """Tiles of `rows` paths stay in cache. Like ulam, it sums the shocks and takes one exponential."""
    rng = np.random.default_rng(1)
    tile = np.empty((rows, 2520))
    shocks = np.empty(n)
    for start in range(0, n, rows):
        part = tile[: n - start]
        rng.standard_normal(out=part)
        part.sum(axis=1, out=shocks[start : start + rows])
    return (10_000 * np.exp(0.5 + 0.2 / np.sqrt(252) * shocks)).mean()


def mcframework_portfolio(n, backend):
    simulation = mcframework.PortfolioSimulation()
    simulation.set_seed(1)
    return simulation.run(n, backend=backend, compute_stats=False).mean


def numpy_asian(n, rows):
    rng = np.random.default_rng(1)
    tile = np.empty((rows, 252))
    averages = np.empty(n)
    for start in range(0, n, rows):
        part = tile[: n - start]
        rng.standard_normal(out=part)
        part *= 0.2 / np.sqrt(252)
        part += 0.03 / 252
        np.cumsum(part, axis=1, out=part)
        np.exp(part, out=part)
        part.mean(axis=1, out=averages[start : start + rows])
    return np.exp(-0.05) * np.maximum(100 * averages - 100, 0).mean()


def quantlib_american(n, calibration, dates):
    """A put with spot 36 and strike 40, by Longstaff and Schwartz's method with the engine's default basis."""
    today = ql.Settings.instance().evaluationDate
    days = ql.Actual365Fixed()
    process = ql.BlackScholesProcess(
        ql.QuoteHandle(ql.SimpleQuote(36)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, 0.06, days)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), 0.2, days)),
    )
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, 40), ql.AmericanExercise(today, today + 365))
    option.setPricingEngine(
        ql.MCAmericanEngine(
            process, "pseudorandom", timeSteps=dates, requiredSamples=n, nCalibrationSamples=calibration, seed=1
        )
    )
    return option.NPV()


class Dice(mcframework.MonteCarloSimulation):
    def single_simulation(self, _rng=None, **_):
        return float(self._rng(_rng, self.rng).integers(1, 7, size=5).sum())


def mcframework_dice(n):
    simulation = Dice("Dice")
    simulation.set_seed(1)
    return simulation.run(n, backend="sequential", compute_stats=False).mean


@functools.cache
def lognormals(n):
    return np.random.default_rng(1).lognormal(size=n)


def scipy_statistics(n):
    data = lognormals(n)
    mean, std = data.mean(), data.std(ddof=1)
    stats.skew(data, bias=False)
    stats.kurtosis(data, bias=False)
    np.percentile(data, [5, 25, 50, 75, 95])
    stats.norm.interval(0.95, mean, std / np.sqrt(n))
    return mean


def scipy_bootstrap(n, resamples, batch):
    data = (lognormals(n),)
    result = stats.bootstrap(data, np.mean, n_resamples=resamples, batch=batch, method="percentile", rng=1)
    return result.confidence_interval.low


def meshio_write(path, cells, file_version, binary):
    """A jittered cube of 6 * cells**3 tetrahedra. meshio reads its own layout, one large block, fastest."""
    side = cells + 1
    grid = np.indices((side, side, side)).reshape(3, -1).T
    points = (grid + np.random.default_rng(1).uniform(-0.1, 0.1, grid.shape)) / cells
    origins = np.flatnonzero((grid < cells).all(axis=1))
    walks = np.array([np.cumsum((0, *steps)) for steps in itertools.permutations((1, side, side * side))])
    tetrahedra = (origins[:, None, None] + walks).reshape(-1, 4)
    ones = [np.ones(len(tetrahedra), dtype=int)]
    mesh = meshio.Mesh(points, [("tetra", tetrahedra)], cell_data={"gmsh:physical": ones, "gmsh:geometrical": ones})
    meshio.gmsh.write(path, mesh, fmt_version=file_version, binary=binary)


def meshio_read(path):
    mesh = meshio.gmsh.read(path)
    return len(mesh.cells[0]) + float(mesh.points[mesh.cells[0].data[-1, -1], 0])


if __name__ == "__main__":
    logging.disable(logging.INFO)
    for line in sys.stdin:
        request = json.loads(line)
        started = time.perf_counter()
        value = globals()[request["task"]](**request["args"])
        print(json.dumps({"seconds": time.perf_counter() - started, "value": value}), flush=True)

"""What the rivals share: tiles on threads, and NumPy for the put's regression and for the statistics."""

import functools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from terms import CALIBRATION_PATHS, DATES, POINTS, PUT_RATE, PUT_SPOT, PUT_STRIKE

pool_of = functools.cache(ThreadPoolExecutor)


class Tiles:
    """Splits samples into tiles that stay in cache. Each thread has a generator of its own."""

    def __init__(self, rival, generator, size, cores):
        self.rival, self.size = rival, size
        self.threads = 1 if getattr(rival, "HAS_OWN_THREADS", False) else cores
        self.rngs = [rival.make_rng(generator, seed) for seed in range(1, self.threads + 1)]

    def map(self, name, n, *args, width=1, then=lambda values: values):
        """A sample that draws `width` numbers at once takes that many places in a tile."""
        each = -(-n // (max(1, self.size // width) * self.threads))
        count = -(-n // (each * self.threads))
        kernel = getattr(self.rival, name)

        def share(rng):
            return [then(np.asarray(kernel(rng, count, *args))) for _ in range(each)]

        run = map if self.threads == 1 else pool_of(self.threads).map
        return [tile for tiles in run(share, self.rngs) for tile in tiles]

    def mean(self, *args, **options):
        return np.mean(self.map(*args, **options, then=lambda values: values.sum() / len(values)))


def portfolio(tiles, n):
    return tiles.mean("portfolio", n)


def asian(tiles, n):
    return tiles.mean("asian", n)


def pi(tiles, n):
    return tiles.mean("pi", n, width=POINTS)


def insurance(tiles, n):
    return tiles.mean("insurance", n)


def exercise_levels(prices):
    """Longstaff and Schwartz's regression on a cubic, as the log return below which to exercise at each date."""
    levels = np.full(DATES, np.log(PUT_STRIKE / PUT_SPOT))
    gains = 1 - prices / PUT_STRIKE
    grid = np.linspace(0.4, 0, 400, endpoint=False)
    grid_basis = np.vander(grid, 4, increasing=True)
    cash = np.maximum(gains[-1], 0)
    for date in range(DATES - 2, -1, -1):
        cash *= np.exp(-PUT_RATE / DATES)
        gain = gains[date]
        basis = np.empty((4, len(gain)))
        np.greater(gain, 0, out=basis[0])
        for power in range(1, 4):
            np.multiply(basis[power - 1], gain, out=basis[power])
        worthwhile = grid > grid_basis @ np.linalg.solve(basis @ basis.T, basis @ cash)
        edge = grid[np.argmax(np.cumsum(np.where(worthwhile, 1, -1) * (grid < 0.25)))]
        levels[date] = np.log(PUT_STRIKE * (1 - edge) / PUT_SPOT)
        cash = np.where(gain >= edge, gain, cash)
    return levels


def american(tiles, n):
    prices = np.concatenate(tiles.map("put_paths", CALIBRATION_PATHS), axis=1)
    return tiles.mean("american", n, exercise_levels(prices))


def european(tiles, n):
    """Four moments and five percentiles. NumPy's SIMD sort is quicker than its `percentile`."""
    values = np.concatenate(tiles.map("european", n))
    mean = values.mean()
    sums = np.zeros(3)
    for start in range(0, len(values), 16_384):
        deviations = values[start : start + 16_384] - mean
        squares = deviations * deviations
        sums += (deviations @ deviations, squares @ deviations, squares @ squares)
    values.sort()
    return values[[len(values) * percent // 100 for percent in (5, 25, 50, 75, 95)]][-1] + np.sqrt(sums[0] / len(values))


def multilevel(tiles, counts):
    """The mean and the mean square of each level's differences."""
    moments = [
        np.mean(tiles.map("milstein", n, level, then=lambda d: (d.sum() / len(d), d @ d / len(d))), axis=0)
        for level, n in enumerate(counts)
    ]
    return sum(mean for mean, _ in moments)

"""Intel's generators, and NumPy for the arithmetic."""

import mkl_random
import numpy as np
from arrays import american, asian, european, insurance, milstein, pi, portfolio, put_paths

NAME = f"mkl_random {mkl_random.__version__}"
PRECISION = "f64"
GENERATORS = [f"{bits} {method}" for bits in ("SFMT19937", "ARS5") for method in ("ICDF", "BoxMuller2")]
TILES = [4096, 16_384, 65_536]


class make_rng:
    xp = np

    def __init__(self, generator, seed):
        bits, self.method = generator.split()
        self.state = mkl_random.MKLRandomState(seed, brng=bits)

    def normal(self, shape, mean, sd):
        return self.state.normal(float(mean), float(sd), shape, method=self.method)

    def uniform(self, shape):
        return self.state.random_sample(shape)

    def poisson(self, n, rate):
        return self.state.poisson(rate, n)

    def sum_runs(self, values, lengths):
        return np.add.reduceat(values, np.cumsum(lengths) - lengths) * (lengths > 0)

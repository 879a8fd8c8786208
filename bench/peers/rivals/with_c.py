"""models.c, built for this processor: the limit, rather than a library."""

import ctypes
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import terms

NAME = f"C, gcc {subprocess.check_output(['gcc', '-dumpversion'], text=True).strip()}"
PRECISION = "f32 draws, f64 paths"
GENERATORS = ["Philox"]
TILES = [1024, 4096, 16_384]

FLAGS = "-O3 -march=native -ffast-math -fopenmp-simd -shared -fPIC".split()
with tempfile.TemporaryDirectory() as folder:
    defines = [f"-D{name}={value!r}" for name, value in vars(terms).items() if name.isupper()]
    source, built = Path(__file__).with_name("models.c"), f"{folder}/models.so"
    subprocess.check_call(["gcc", *FLAGS, *defines, source, "-o", built, "-lm"])
    models = ctypes.CDLL(built)


def make_rng(_, seed):
    return (ctypes.c_uint32 * 2)(seed, 0)


def kernel_of(function, *rows):
    def kernel(rng, n, *args):
        out = np.zeros((*rows, n))
        function(rng, n, *(each.ctypes if isinstance(each, np.ndarray) else each for each in (out, *args)))
        return out

    return kernel


portfolio, asian, pi, insurance, american, european, milstein = (
    kernel_of(models[name]) for name in "portfolio asian pi insurance american european milstein".split()
)
put_paths = kernel_of(models.put_paths, terms.DATES)

"""Writes test/reference/math.json: exact values of the portable maths functions.

Run it as `python scripts/references/maths.py [points]`.
`points` is the number drawn from each range. The committed file has 30; docs/internals/random-quality.md is measured with 20000.
"""

import json
import math
import random
import sys
from pathlib import Path

import mpmath
from mpmath import mp, mpf

mp.dps = 60
random.seed(1)
POINTS = int(sys.argv[1]) if len(sys.argv) > 1 else 30
LARGEST, SMALLEST = sys.float_info.max, 5e-324


def short(x):
    """A short decimal still fills every bit of a double."""
    return float(f"{x:.7g}")


def even(low, high):
    return [short(random.uniform(low, high)) for _ in range(POINTS)]


def spread(low, high):
    return [short(math.exp(random.uniform(math.log(low), math.log(high)))) for _ in range(POINTS)]


def whole(low, high):
    return [random.randint(low, high) for _ in range(POINTS)]


def signed(sizes):
    return [random.choice([-1, 1]) * size for size in sizes]


def around(*switches):
    return [x for at in switches for x in (math.nextafter(at, -math.inf), at, math.nextafter(at, math.inf))]


def beside(centres):
    return [centre * (1 + gap) for centre, gap in zip(centres, signed(spread(1e-16, 1e-11)))]


def below_one():
    return [1 - gap for gap in spread(1e-16, 0.1)]


def positives():
    return spread(1e-320, 1e308) + even(0.5, 2) + beside([1] * POINTS) + [SMALLEST, LARGEST]


def exponents():
    return even(-1, 1) + even(-40, 40) + even(-745, 709.7) + signed(spread(1e-20, 1))


def hyperbolic_arguments():
    return even(-2, 2) + even(-25, 25) + even(-710, 710) + signed(spread(1e-20, 1)) + around(20) + [710.47]


def angles():
    near_axes = [float(k * mp.pi / 2) for k in whole(1, 600_000) + [1, 2, 3, 4, 29, 204_551]]
    return even(-7, 7) + even(-1e6, 1e6) + signed(spread(1e-10, 1e6)) + near_axes + [1e6]


def huge_angles():
    return signed(spread(1e6, 1e18) + spread(1e18, 1e308)) + [math.nextafter(1e6, 2e6), 1e22, LARGEST]


def sines():
    return even(-1, 1) + signed(spread(1e-20, 1) + below_one())


def pairs(firsts, seconds):
    return list(zip(firsts, seconds))


def sides():
    sizes = spread(1e-320, 1e307)
    alike = [short(size * ratio) for size, ratio in zip(sizes, even(0.1, 3))]
    return pairs(even(-5, 5), even(-5, 5)) + pairs(signed(sizes), signed(alike))


def real_powers():
    bases = spread(1e-300, 1e300)
    in_range = [short(logarithm / math.log(base)) for base, logarithm in zip(bases, even(-700, 700))]
    ordinary = pairs(even(0.1, 10), even(-3, 3))
    return ordinary + pairs(bases, in_range) + pairs(signed(even(0.9, 1.1)), signed(whole(65, 5000)))


def normal_quantile(p):
    tail = min(p, 1 - p)
    root = mpmath.findroot(lambda z: mp.log(mp.ncdf(z) / tail), -mp.sqrt(-2 * mp.log(2 * tail)))
    return root if p < 0.5 else -root


# Close enough to a rounded power of ten to be mistaken for it.
NEAR_1E28 = [1e28 * (1 + k * 4e-14) for k in range(-5, 6)]

FUNCTIONS = {
    "exp": (mp.exp, exponents() + [709.78, -745.1]),
    "expm1": (mp.expm1, exponents() + around(-1, 1)),
    "log": (mp.log, positives()),
    "log1p": (mp.log1p, even(-1, 2) + signed(spread(1e-20, 1)) + spread(1, 1e308) + [-x for x in below_one()]),
    "log2": (lambda x: mp.log(x, 2), positives() + beside([2.0**k for k in whole(-1000, 1000)])),
    "log10": (mp.log10, positives() + beside([10.0**k for k in signed(whole(1, 60) + whole(61, 300))[::2]]) + NEAR_1E28),
    "cbrt": (lambda x: mp.sign(x) * mp.cbrt(abs(x)), signed(positives())),
    "hypot": (mp.hypot, sides()),
    "sin": (mp.sin, angles()),
    "cos": (mp.cos, angles()),
    "tan": (mp.tan, angles()),
    "asin": (mp.asin, sines()),
    "acos": (mp.acos, sines()),
    "atan": (mp.atan, even(-1, 1) + even(-10, 10) + signed(spread(1e-20, 1e20)) + around(0.125, 0.375, 1)),
    "atan2": (mp.atan2, sides()),
    "sinh": (mp.sinh, hyperbolic_arguments()),
    "cosh": (mp.cosh, hyperbolic_arguments()),
    "tanh": (mp.tanh, hyperbolic_arguments()),
    "asinh": (mp.asinh, even(-3, 3) + signed(spread(1e-20, 1e10) + spread(1e9, 1e308)) + around(1e9)),
    "acosh": (mp.acosh, even(1, 3) + [1 + x for x in spread(1e-15, 1e10)] + spread(1e9, 1e308) + around(1e9)),
    "atanh": (mp.atanh, [x for x in sines() if abs(x) < 1]),
    "normalCdf": (mp.ncdf, even(-1, 1) + even(-6, 9) + even(-38, -5) + around(-0.67448975, -math.sqrt(32))),
    "normalQuantile": (
        normal_quantile,
        even(0.001, 0.999) + spread(1e-12, 0.1) + spread(1e-320, 1e-11) + below_one() + around(0.075, math.exp(-25)),
    ),
    "wholePowers": (mp.power, pairs(signed(spread(1e-4, 1e4)), whole(-64, 64))),
    "realPowers": (mp.power, real_powers()),
    "hugeSines": (mp.sin, huge_angles()),
    "hugeCosines": (mp.cos, huge_angles()),
    "hugeTangents": (mp.tan, huge_angles()),
}


def row(function, point):
    args = point if isinstance(point, tuple) else (point,)
    exact = function(*map(mpf, args))
    nearest = float(exact)
    return [*args, nearest, round(float((exact - nearest) / math.ulp(nearest)), 2)]


content = {
    "source": f"mpmath {mpmath.__version__} at {mp.dps} digits, by scripts/references/maths.py",
    "notes": "A row is the arguments, the nearest double to the value, and the value's excess over that in ulps.",
    "values": {name: [row(function, point) for point in points] for name, (function, points) in FUNCTIONS.items()},
}
target = Path(__file__).parents[2] / "test/reference/math.json"
target.write_text(json.dumps(content, separators=(",", ":"), allow_nan=False) + "\n")

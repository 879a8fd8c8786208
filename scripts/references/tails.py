"""Writes test/reference/tails.json: far tails of t, chi-square and F, up to huge degrees of freedom.

Each is the integral of the density, by mpmath's quadrature, so it shares no method with ulam.
"""

import json
import math
from pathlib import Path

import mpmath
from mpmath import exp, log, loggamma, mp, mpf, quad

mp.dps = 40


def tail(log_density, x, side):
    """Integrates over log x, away from x, in steps that suit the density's rate of decay there."""
    start = log(mpf(x))
    height = lambda u: log_density(exp(u)) + u
    peak = height(start)
    step = mpf(1)
    while peak - height(start + side * step) > 1:
        step /= 2
    points = [0, 1]
    while peak - height(start + side * step * points[-1]) < 60:
        points.append(2 * points[-1])
    area = quad(lambda s: exp(height(start + side * step * s) - peak), points, method="gauss-legendre")
    return float(area * step * exp(peak))


def chi_square(df):
    a = mpf(df) / 2
    constant = a * log(2) + loggamma(a)
    return lambda x: (a - 1) * log(x) - x / 2 - constant


def fisher(df1, df2):
    a, b = mpf(df1) / 2, mpf(df2) / 2
    constant = a * log(a / b) + loggamma(a + b) - loggamma(a) - loggamma(b)
    return lambda x: (a - 1) * log(x) - (a + b) * log(1 + a * x / b) + constant


def student(df):
    a = mpf(df) / 2
    constant = loggamma(a + 0.5) - loggamma(a) - log(mp.pi * df) / 2
    return lambda x: constant - (a + 0.5) * log(1 + x * x / df)


def near_one(df):
    """Values of chi-square / df from far below to far above its mean, by the Wilson-Hilferty transform."""
    roots = [1 + z * math.sqrt(2 / (9 * df)) for z in (-36, -8, -0.5, 0.01, 1.5, 8, 36)]
    return [(root**3, "lower" if root < 1 else "upper") for root in roots if root > 0]


SIDES = {"lower": -1, "upper": 1}
tables = {
    "t": [
        {"df": df, "x": x, "upper": tail(student(df), x, 1)}
        for df in (1, 2.5, 30, 1e4, 1e8, 1e12, 1e15)
        for x in (0.01, 1.5, 1.8, 6, 36)
    ],
    "chiSquare": [
        {"df": df, "x": x * df, side: tail(chi_square(df), x * df, SIDES[side])}
        for df in (1, 19, 21, 5000, 1999999, 2e6, 1e10, 1e15)
        for x, side in near_one(df)
    ],
    "f": [
        {"df1": df1, "df2": df2, "x": x, side: tail(fisher(df1, df2), x, SIDES[side])}
        for df1, df2 in ((2, 7), (3, 1e9), (40, 1e15), (5000, 1e4), (5000, 1e12))
        for x, side in near_one(df1)
    ],
}
rows = {
    name: ",\n".join(json.dumps(row) for row in table if row.get("lower", row.get("upper")) > 1e-300)
    for name, table in tables.items()
}
body = ",\n".join(f'"{name}": [\n{text}\n]' for name, text in rows.items())
source = f"scripts/references/tails.py, with mpmath {mpmath.__version__} at {mp.dps} digits"
(Path(__file__).parents[2] / "test/reference/tails.json").write_text(f'{{"source": "{source}",\n{body}}}\n')

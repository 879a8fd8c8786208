"""Writes test/reference/fields.json: correlations of GSTools 1.7.0 and mlmc 1.0.3, and special functions by mpmath.

The Python column of "Correlation lengths" in docs/guides/migrating.md is run as it is written.
"""

import json
import re
import warnings
from pathlib import Path

import gstools
import mpmath
import numpy as np
from mlmc.random.correlated_field import FourierSpatialCorrelatedField, SpatialCorrelatedField
from mlmc.tool.flow_mc import create_corr_field

warnings.simplefilter("ignore")
mpmath.mp.dps = 40
ROOT = Path(__file__).parents[2]
SYMBOLS = {"L": 0.3, "a": 1.3, "nu": 1.7, "H": 0.35, "A": [[9.0, 2.0], [2.0, 4.0]]}
OFFSETS = [0.03, 0.15, 0.3, 0.7]
WAVES = 4_000_000


def correlations(field):
    """Along x, and their tolerance. A Fourier field has no formula, so its own waves are averaged."""
    field = field.fields[0].correlated_field if hasattr(field, "fields") else field
    model = getattr(field, "model", field)
    if isinstance(model, gstools.CovModel):
        return model.correlation(np.array(OFFSETS)), 1e-9
    if isinstance(field, SpatialCorrelatedField):
        field.set_points([[x, 0] for x in [0, *OFFSETS]])
        return field.cov_matrix()[0, 1:], 1e-9
    stream = np.random.RandomState(1)
    field._get_random_stream = lambda: stream
    waves = (field.gau if field.correlation_exponent == 2 else field.exp)(WAVES)[0]
    return [np.cos(2 * np.pi * waves * x).mean() for x in OFFSETS], 4 / np.sqrt(WAVES)


def matern(nu, r):
    nu = mpmath.mpf(nu)
    s = mpmath.sqrt(2 * nu) * r
    return float(2 ** (1 - nu) * s**nu * mpmath.besselk(nu, s) / mpmath.gamma(nu))


def power_law(hurst, alpha, r):
    p = 2 * mpmath.mpf(hurst) / alpha
    return float(p * mpmath.expint(1 + p, mpmath.mpf(r) ** alpha))


section = (ROOT / "docs/guides/migrating.md").read_text().split("### Correlation lengths")[1].split("\n#")[0]
peers = {}
for call in re.findall(r"^\| `(.+?)` \|", section, re.M):
    values, tolerance = correlations(eval(call, globals(), {**SYMBOLS, "A": np.array(SYMBOLS["A"])}))
    peers[call] = {"values": [float(value) for value in values], "tolerance": tolerance}

DISTANCES = [1e-9, 1e-4, 0.02, 0.3, 1, 2.5, 9]
special = [
    {"options": {"correlation": "matern", "smoothness": nu}, "values": [matern(nu, r) for r in DISTANCES]}
    for nu in [0.1, 0.25, 0.5, 1, 1.5, 2, 3.7, 20, 100]
] + [
    {
        "options": {"correlation": "truncatedPowerLaw", "hurst": hurst, "exponent": alpha},
        "values": [power_law(hurst, alpha, r) for r in DISTANCES],
    }
    for hurst, alpha in [(0.1, 2), (0.1, 0.1), (0.5, 1), (0.5, 2), (0.8, 1.5), (1, 0.1), (1, 2)]
]
reference = {
    "source": "scripts/references/fields.py",
    "symbols": SYMBOLS,
    "offsets": OFFSETS,
    "peers": peers,
    "distances": DISTANCES,
    "special": special,
}
(ROOT / "test/reference/fields.json").write_text(json.dumps(reference) + "\n")

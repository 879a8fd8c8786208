"""Writes test/reference/plans.json: a 50-year plan, simulated month by month in NumPy."""

import json
from pathlib import Path

import numpy as np

N, MONTHS = 100_000, 600
WEIGHTS, RETURNS, VOLATILITIES = np.array([0.7, 0.3]), np.array([0.07, 0.03]), np.array([0.18, 0.05])
CORRELATION = np.array([[1, 0.3], [0.3, 1]])
INFLATION, FEE, BLOCK = 0.025, 0.004, 6

rng = np.random.default_rng(19)
history = np.round(rng.multivariate_normal([0.007, 0.002], [[2e-3, -2e-4], [-2e-4, 2e-4]], 120), 4)


def lognormal():
    while True:
        shocks = rng.standard_normal((N, 2)) @ np.linalg.cholesky(CORRELATION).T
        yield np.exp((RETURNS - VOLATILITIES**2 / 2) / 12 + VOLATILITIES * shocks / 12**0.5)


def resampled():
    while True:
        starts = rng.integers(len(history), size=N)
        for offset in range(BLOCK):
            yield 1 + history[(starts + offset) % len(history)]


def simulate(growths):
    """Save for 20 years, then spend, with a fixed pension from year 27 and a gift in year 30."""
    held = np.tile(50_000 * WEIGHTS, (N, 1))
    lasted = np.full(N, MONTHS / 12)
    for month in range(MONTHS):
        level = (1 + INFLATION) ** (month / 12)
        cash = (1200 if month < 240 else -2600) * level + 1500 * (month >= 324) + 40_000 * level * (month == 360)
        wealth = held.sum(axis=1)
        lasted[(wealth + cash <= 0) & (lasted > month / 12)] = month / 12
        held = held + cash * (WEIGHTS if cash > 0 else held / np.maximum(wealth, 1e-9)[:, None])
        held[lasted <= month / 12] = 0
        if month % 12 == 0:
            held = held.sum(axis=1)[:, None] * WEIGHTS
        held *= next(growths) * (1 - FEE) ** (1 / 12)
    outputs = {"wealth": held.sum(axis=1) / (1 + INFLATION) ** 50, "ruined": lasted < 50, "yearsLasted": lasted}
    return {name: {"mean": x.mean(), "stdError": x.std(ddof=1) / N**0.5} for name, x in outputs.items()}


result = {
    "source": f"scripts/references/plans.py, with NumPy {np.__version__}",
    "history": history.tolist(),
    "lognormal": simulate(lognormal()),
    "resampled": simulate(resampled()),
}
(Path(__file__).parents[2] / "test/reference/plans.json").write_text(json.dumps(result) + "\n")

"""Writes test/reference/gbm.json: invented prices on pandas' calendars, with NumPy's estimates."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

CALENDARS = {
    "Monday to Friday": ("B", 252),
    "Sunday to Thursday": (pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu"), 252),
    "every day": ("D", 365),
    "weekly": ("W-FRI", 52),
    "monthly": ("BME", 12),
    "quarterly": ("QE", 4),
}


def estimates(closes, periods):
    returns = np.diff(np.log(closes))
    volatility = returns.std(ddof=1) * np.sqrt(periods)
    return {"volatility": volatility, "drift": returns.mean() * periods + volatility**2 / 2}


rng = np.random.default_rng(8)
cases = {}
for name, (frequency, periods) in CALENDARS.items():
    dates = pd.date_range("2015-12-01", periods=41, freq=frequency)
    # One holiday.
    dates = dates.delete(17) if periods == 252 else dates[:-1]
    closes = np.round(80 * np.exp(np.cumsum(rng.normal(0.1 / periods, 0.3 / periods**0.5, 40))), 2)
    cases[name] = {
        "dates": list(dates.strftime("%Y-%m-%d")),
        "closes": list(closes),
        "periodsPerYear": periods,
        "all": estimates(closes, periods),
        "lastTen": estimates(closes[-11:], periods),
    }

source = f"scripts/references/gbm.py, with NumPy {np.__version__}"
(Path(__file__).parents[2] / "test/reference/gbm.json").write_text(json.dumps({"source": source, "cases": cases}) + "\n")

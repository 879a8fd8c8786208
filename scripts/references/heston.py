"""Writes test/reference/heston.json. Run it as `python scripts/references/heston.py [count of random cases]`."""

import json
import math
import random
import sys
from pathlib import Path

import QuantLib as ql
from options import HESTON, curves, expiry, payoff_of, value

Engine = ql.AnalyticHestonEngine


def prices(p):
    """By two contours and quadratures. A case is kept only if they agree."""
    variance = [p[name] * p["maturity"] for name in ("v0", "kappa", "theta", "xi")]
    process = ql.HestonProcess(*curves(p, p["maturity"]), ql.makeQuoteHandle(p["spot"]), *variance, p["rho"])
    model, rule = ql.HestonModel(process), ql.FourierIntegration
    engines = [
        Engine(model, Engine.AngledContour, rule.expSinh(1e-13)),
        Engine(model, Engine.AndersenPiterbarg, rule.gaussLobatto(1e-13, 1e-13, 200_000), 1e-13),
    ]
    return [value(ql.VanillaOption(payoff_of(p), expiry()), engine) for engine in engines]


def random_changes(rng):
    def between(low, high):
        return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")

    maturity, v0 = between(1e-3, 50), between(1e-3, 1)
    return dict(
        maturity=maturity,
        v0=v0,
        strike=float(f"{100 * math.exp(rng.uniform(-4, 4) * min(1, math.sqrt(v0 * maturity))):.5g}"),
        kappa=between(1e-3, 200),
        theta=between(1e-3, 1),
        xi=between(1e-3, 5),
        rho=rng.choice([-0.999, 0.999, *(round(rng.uniform(-1, 1), 2) for _ in range(4))]),
        rate=round(rng.uniform(-0.02, 0.08), 3),
        dividendYield=rng.choice([0, 0.03]),
        optionType=rng.choice(["call", "put"]),
    )


if __name__ == "__main__":
    rng, cases = random.Random(1), []
    for _ in range(int(sys.argv[1]) if sys.argv[1:] else 150):
        changes = random_changes(rng)
        try:
            price, other = prices({**HESTON, **changes})
        except RuntimeError:
            continue
        if abs(price - other) < 1e-9:
            cases.append(dict(params=changes, price=price))
    source = f"scripts/references/heston.py, with QuantLib {ql.__version__}'s AnalyticHestonEngine."
    path = Path(__file__).parents[2] / "test" / "reference" / "heston.json"
    path.write_text(json.dumps(dict(source=source, cases=cases), separators=(",", ":")) + "\n")

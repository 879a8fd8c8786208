"""SALib and OpenTURNS, as peers. Each line of standard input names a task, and gets its time and value in reply."""

import json
import sys
import time

import numpy as np
import openturns as ot
from SALib.analyze import sobol as analyse
from SALib.sample import sobol as design

G_WEIGHTS = np.array([0, 1, 4.5, 9, 99, 99, 99, 99])

FUNCTIONS = {
    "ishigami": (
        [[-np.pi, np.pi]] * 3,
        lambda x: np.sin(x[:, 0]) * (1 + 0.1 * np.square(np.square(x[:, 2]))) + 7 * np.square(np.sin(x[:, 1])),
    ),
    "g": ([[0, 1]] * 8, lambda x: np.prod((np.abs(4 * x - 2) + G_WEIGHTS) / (1 + G_WEIGHTS), axis=1)),
}


def sensitivity(name, rows, resamples):
    """The first input's total index, from rows × (inputs + 2) evaluations."""
    bounds, function = FUNCTIONS[name]
    problem = {"num_vars": len(bounds), "names": [f"x{i}" for i in range(len(bounds))], "bounds": bounds}
    values = function(design.sample(problem, rows, calc_second_order=False, seed=1))
    return float(analyse.analyze(problem, values, calc_second_order=False, num_resamples=resamples, seed=1)["ST"][0])


MARGINALS = {
    "formulas": lambda: [ot.Normal(9, 2), ot.LogNormal(1, 0.5), ot.Triangular(1, 2, 6), ot.WeibullMin(3, 1.5), ot.Gumbel(1, 5)],
    "tables": lambda: [ot.Gamma(2.5, 0.5), ot.Beta(2, 5, 0, 1), ot.Beta(1.8, 4.2, 1, 6), ot.LogNormal(1, 0.5), ot.TruncatedNormal(3, 2, 0, 9)],
}


def correlated(name, n):
    """The mean product of five inputs, each with a rank correlation of 0.4 to the next."""
    ot.TBB.SetThreadsNumber(1)
    ranks = ot.CorrelationMatrix(5)
    for i in range(4):
        ranks[i, i + 1] = 0.4
    copula = ot.NormalCopula(ot.NormalCopula.GetCorrelationFromSpearmanCorrelation(ranks))
    sample = ot.JointDistribution(MARGINALS[name](), copula).getSample(n)
    return float(np.asarray(sample).prod(axis=1).mean())


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        started = time.perf_counter()
        value = globals()[request["task"]](**request["args"])
        print(json.dumps({"seconds": time.perf_counter() - started, "value": value}), flush=True)

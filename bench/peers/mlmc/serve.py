"""PyPI's mlmc, as a peer. Each line of standard input names a task, and gets its time and value in reply."""

import contextlib
import json
import os
import sys
import tempfile
import time
import warnings

import mlmc
import numpy as np
from mlmc.quantity.quantity_estimate import estimate_mean
from mlmc.tool.simple_distribution import SimpleDistribution


class OneNumber(mlmc.SynthSimulation):
    def result_format(self):
        return [mlmc.QuantitySpec(name="x", unit="m", shape=(1, 1), times=[1], locations=["10"])]


def sample_and_estimate(storage, steps, counts, model=mlmc.SynthSimulation):
    """The mean difference of the first number on level 1."""
    simulation = model()
    sampler = mlmc.Sampler(storage, mlmc.OneProcessPool(), simulation, [[step] for step in steps])
    sampler.set_initial_n_samples(counts)
    sampler.schedule_samples()
    sampler.ask_sampling_pool_for_samples()
    assert list(storage.get_n_collected()) == counts
    estimate = estimate_mean(mlmc.make_root_quantity(storage, simulation.result_format()))
    return float(estimate.l_means[1].flat[0])


def in_memory(steps, counts):
    return sample_and_estimate(mlmc.Memory(), steps, counts)


def one_number(steps, counts):
    return sample_and_estimate(mlmc.Memory(), steps, counts, OneNumber)


def in_hdf5(steps, counts):
    with tempfile.TemporaryDirectory() as folder:
        return sample_and_estimate(mlmc.SampleStorageHDF(os.path.join(folder, "mlmc.hdf5")), steps, counts)


def density(moments, domain, at):
    basis = mlmc.Legendre(len(moments), tuple(domain))
    fit = SimpleDistribution(basis, np.column_stack([moments, np.ones(len(moments))]), domain=domain)
    fit.estimate_density_minimize(tol=1e-8)
    return float(fit.density(np.array([at]))[0])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for line in sys.stdin:
        request = json.loads(line)
        started = time.perf_counter()
        # The toolkit prints as it works.
        with contextlib.redirect_stdout(None):
            value = globals()[request["task"]](**request["args"])
        print(json.dumps({"seconds": time.perf_counter() - started, "value": value}), flush=True)

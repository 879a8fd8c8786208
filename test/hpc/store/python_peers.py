"""python_peers.py <task> <path>: what h5py or the Python toolkit makes of a store, as JSON."""

import contextlib
import json
import sys
import zlib

import h5py
import numpy as np


def read_with_h5py(path):
    """Follows docs/reference/store-format.md, checksums included."""
    with h5py.File(path, "r") as file:
        text = file["ulam_manifest"][()].tobytes()
        assert zlib.crc32(text) == file.attrs["ulam_manifest_crc32"]
        manifest = json.loads(text)
        return {
            "format": int(file.attrs["ulam_format"]),
            "version": file.attrs["version"],
            "parameters": file.attrs["level_parameters"].tolist(),
            "quantities": manifest["quantities"],
            "levels": [read_level(file[f"Levels/{k}"], level) for k, level in enumerate(manifest["levels"])],
        }


def read_level(group, level):
    def ids(name):
        return [each.decode() for each in group[name]["sample_id"]]

    values, size = group["collected_values"][()], level["blockRows"]
    indices = np.array([float(each.split("_S")[1]) for each in ids("collected_ids")])
    blocks = [slice(start, start + size) for start in range(0, len(values), size)]
    assert [zlib.crc32(indices[rows].tobytes() + values[rows].tobytes()) for rows in blocks] == level["checksums"]
    return {
        "id": group.attrs["level_id"],
        "time": group.attrs["n_ops_estimate"].tolist(),
        "scheduled": ids("scheduled"),
        "collected": ids("collected_ids"),
        "failed": ids("failed"),
        "messages": [each.decode() for each in group["failed"]["message"]],
        "dtype": values.dtype.str,
        "values": values.tolist(),
    }


def estimate_with_toolkit(path, formats=None):
    import mlmc
    from mlmc.quantity.quantity_estimate import estimate_mean

    if formats is None:
        with h5py.File(path, "r") as file:
            manifest = json.loads(file["ulam_manifest"][()].tobytes())
        formats = [mlmc.QuantitySpec(**{**each, "shape": tuple(each["shape"])}) for each in manifest["quantities"]]
    storage = mlmc.SampleStorageHDF(path)
    estimate = estimate_mean(mlmc.make_root_quantity(storage, formats))
    return {
        "mean": estimate.mean.ravel().tolist(),
        "variance": estimate.var.ravel().tolist(),
        "collected": [int(count) for count in storage.get_n_collected()],
    }


def write_with_toolkit(path):
    import mlmc

    simulation = mlmc.SynthSimulation()
    sampler = mlmc.Sampler(mlmc.SampleStorageHDF(path), mlmc.OneProcessPool(), simulation, [[0.5], [0.1]])
    sampler.set_initial_n_samples([30, 10])
    sampler.schedule_samples()
    sampler.ask_sampling_pool_for_samples()
    return estimate_with_toolkit(path, simulation.result_format())


if __name__ == "__main__":
    with contextlib.redirect_stdout(sys.stderr):
        answer = globals()[sys.argv[1]](sys.argv[2])
    print(json.dumps(answer))

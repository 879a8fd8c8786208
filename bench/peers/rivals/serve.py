"""serve.py <rival> <cores>: runs the work of bench/work.mjs on one rival. Each line in is a request, and each line out a reply."""

import importlib
import json
import os
import sys
import time

RIVAL, CORES = sys.argv[1], int(sys.argv[2])
# JAX has no setting for its number of threads.
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
# The tiles are what runs in parallel.
os.environ.update(OMP_NUM_THREADS="1", MKL_NUM_THREADS="1", NUMBA_NUM_THREADS=str(CORES), JAX_PLATFORMS="cpu")

work = importlib.import_module("work")
rival = importlib.import_module(f"with_{RIVAL}")


def about():
    return {"name": rival.NAME, "precision": rival.PRECISION, "generators": rival.GENERATORS, "tiles": rival.TILES}


def run(name, size, generator, tile):
    return float(getattr(work, name)(work.Tiles(rival, generator, tile, CORES), size))


for line in sys.stdin:
    request = json.loads(line)
    started = time.perf_counter()
    value = {"about": about, "run": run}[request["task"]](**request["args"])
    print(json.dumps({"seconds": time.perf_counter() - started, "value": value}), flush=True)

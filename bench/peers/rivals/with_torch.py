"""PyTorch on the CPU. Only its single-precision normals are vectorised."""

import torch
from arrays import american, asian, european, insurance, milstein, pi, portfolio, put_paths

NAME = f"PyTorch {torch.__version__.split('+')[0]}"
PRECISION = "f32"
GENERATORS = ["mt19937"]
TILES = [8192, 32_768, 131_072]


class make_rng:
    xp = torch

    def __init__(self, _, seed):
        self.generator = torch.Generator().manual_seed(seed)

    def normal(self, shape, mean, sd):
        return torch.empty(shape).normal_(mean, sd, generator=self.generator)

    def uniform(self, shape):
        return torch.rand(shape, generator=self.generator)

    def poisson(self, n, rate):
        return torch.poisson(torch.full((n,), rate), generator=self.generator).long()

    def sum_runs(self, values, lengths):
        return torch.segment_reduce(values, "sum", lengths=lengths, unsafe=True)

"""Synthetic data with modules within modules."""

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.seeds import derive
from engine.network.graph import Links, Network, from_links

BENCHMARK_SIZES = (10, 40, 160)
_NODES, _DEGREE = 640, 16
_SUBMODULES = ((16, 14, 12, 10), (14, 12, 10, 8), (14, 10, 8), (12, 10, 10))
_SAMPLES = 640


def benchmark_groups(level: int) -> Ints:
    """The planted group of each node: 64, 16 or 4 of them at level 0, 1 or 2."""
    return np.arange(_NODES, dtype=np.int32) // BENCHMARK_SIZES[level]


def benchmark_network(rho: float, seed: int) -> Network:
    """The three-level benchmark of Sales-Pardo, Guimerà, Moreira and Amaral.

    Of a node's 16 links, the share 1/(1+rho) stays in its group of 10, the same share of the
    rest in its group of 40, and so on. Below rho = 7/9 the groups of 10 are complete.
    """
    chance = np.full((_NODES, _NODES), (rho / (1 + rho)) ** 3 * _DEGREE / 480)
    for level, partners in ((2, 120), (1, 30), (0, 9)):
        groups = benchmark_groups(level)
        chance[groups[:, None] == groups] = (
            rho**level / (1 + rho) ** (level + 1) * _DEGREE / partners
        )
    draws = np.random.default_rng(derive(seed, "benchmark")).random(chance.shape)
    sources, targets = np.nonzero(np.triu(draws < chance, 1))
    return from_links(Links(sources, targets), _NODES).with_modules(benchmark_groups(1))


def synthetic_scan(subject: int) -> tuple[Floats, Ints]:
    """Series by region, and each region's planted module.

    A region mixes the slow signals of its module and its submodule with noise of its own. A
    few follow two modules alike, with little noise. They join the modules into one component,
    which matters because partitions are compared on the giant component only.
    """
    random = np.random.default_rng(derive("scan", subject))
    sizes = [size for module in _SUBMODULES for size in module]
    submodule = np.repeat(np.arange(len(sizes)), sizes)
    module = np.repeat(np.arange(len(_SUBMODULES)), [sum(held) for held in _SUBMODULES])
    wide, narrow, own = (random.normal(size=(n, _SAMPLES)) for n in (4, len(sizes), len(module)))
    strength = np.random.default_rng(0).lognormal(0, 0.06, (len(module), 1))
    series = strength * (1.2 * wide[module] + 0.7 * narrow[submodule]) + 1.7 * own
    for region in range(3, len(module), 27):
        second = (module[region] + 1 + region % 3) % 4
        series[region] = wide[module[region]] + wide[second] + 0.2 * own[region]
    return series[:, 2:] + series[:, 1:-1] + series[:, :-2], module.astype(np.int32)

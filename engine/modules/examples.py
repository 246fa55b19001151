"""Synthetic data with modules within modules."""

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.seeds import derive
from engine.network.graph import Links, Network, from_links

_BENCHMARK_NODES = 640
_BENCHMARK_DEGREE = 16
_BENCHMARK_GROUP_SIZES = (10, 40, 160)

_SUBMODULE_SIZES = ((16, 14, 12, 10), (14, 12, 10, 8), (14, 10, 8), (12, 10, 10))
"""For each module of a synthetic scan, the number of regions in each of its submodules."""
_SAMPLES = 640
# The amplitudes of the three signals that make up a region's series.
_MODULE_SIGNAL = 1.2
_SUBMODULE_SIGNAL = 0.7
_NOISE = 1.7
# A connector is a region that follows two modules.
_FIRST_CONNECTOR = 3
_CONNECTOR_SPACING = 27
_CONNECTOR_NOISE = 0.2


def benchmark_groups(level: int) -> Ints:
    """The planted group of each node. There are 64, 16 and 4 groups at levels 0, 1 and 2."""
    return np.arange(_BENCHMARK_NODES, dtype=np.int32) // _BENCHMARK_GROUP_SIZES[level]


def benchmark_network(rho: float, seed: int) -> Network:
    """The three-level benchmark of Sales-Pardo, Guimerà, Moreira and Amaral.

    Of a node's 16 links, the fraction 1/(1 + rho) stays in its group of 10. The same fraction
    of the rest stays in its group of 40, and so on. Below rho = 7/9, the groups of 10 are fully
    linked. The network's modules are the groups of 40.
    """
    levels = len(_BENCHMARK_GROUP_SIZES)
    fraction_outside = (rho / (1 + rho)) ** levels
    partners_outside = _BENCHMARK_NODES - _BENCHMARK_GROUP_SIZES[-1]
    shape = (_BENCHMARK_NODES, _BENCHMARK_NODES)
    probabilities = np.full(shape, fraction_outside * _BENCHMARK_DEGREE / partners_outside)

    # Going from large groups to small ones, each level overwrites part of the one before.
    inner_sizes = (1, *_BENCHMARK_GROUP_SIZES)
    for level in reversed(range(levels)):
        fraction = rho**level / (1 + rho) ** (level + 1)
        partners = _BENCHMARK_GROUP_SIZES[level] - inner_sizes[level]
        groups = benchmark_groups(level)
        probabilities[groups[:, None] == groups] = fraction * _BENCHMARK_DEGREE / partners

    draws = np.random.default_rng(derive(seed, "benchmark")).random(shape)
    sources, targets = np.nonzero(np.triu(draws < probabilities, 1))
    network = from_links(Links(sources, targets), _BENCHMARK_NODES)
    return network.with_modules(benchmark_groups(1))


def synthetic_scan(subject: int) -> tuple[Floats, Ints]:
    """A synthetic brain scan: the series of each region, and each region's planted module.

    A region mixes the signals of its module and its submodule with noise of its own.
    """
    modules = len(_SUBMODULE_SIZES)
    submodule_sizes = np.concatenate(_SUBMODULE_SIZES)
    module_sizes = [sum(sizes) for sizes in _SUBMODULE_SIZES]
    submodule_of = np.repeat(np.arange(len(submodule_sizes)), submodule_sizes)
    module_of = np.repeat(np.arange(modules), module_sizes)
    regions = len(module_of)

    random = np.random.default_rng(derive("scan", subject))
    module_signals = random.normal(size=(modules, _SAMPLES))
    submodule_signals = random.normal(size=(len(submodule_sizes), _SAMPLES))
    noise = random.normal(size=(regions, _SAMPLES))
    # The fixed seed makes the same regions strong in every subject, so that they share hubs.
    gains = np.random.default_rng(0).lognormal(mean=0, sigma=0.06, size=(regions, 1))
    from_module = _MODULE_SIGNAL * module_signals[module_of]
    from_submodule = _SUBMODULE_SIGNAL * submodule_signals[submodule_of]
    series = gains * (from_module + from_submodule) + _NOISE * noise

    # Connectors join the modules into one component. That matters, because subjects are compared
    # on their giant components only.
    for region in range(_FIRST_CONNECTOR, regions, _CONNECTOR_SPACING):
        own_module = module_of[region]
        other_module = (own_module + 1 + region % (modules - 1)) % modules
        both_signals = module_signals[own_module] + module_signals[other_module]
        series[region] = both_signals + _CONNECTOR_NOISE * noise[region]

    # A moving sum of three samples makes the series slow, as fMRI is.
    smoothed = series[:, 2:] + series[:, 1:-1] + series[:, :-2]
    return smoothed, module_of.astype(np.int32)

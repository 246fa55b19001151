"""Synthetic couplings and series, so that every source can be tried without a file."""

from dataclasses import replace
from functools import cache

import numpy as np

from engine.base.arrays import Floats
from engine.base.parameters import Source
from engine.landscape.headers import Header
from engine.landscape.packed import couplings_source, series_source
from engine.network.graph import Links

_MODULE_NAMES = ("A", "B", "C", "D")

_COUPLING_SIZES = (16, 12, 12, 8)
_MEAN_COUPLINGS = np.array(
    [
        [0.10, 0.03, -0.02, 0.00],
        [0.03, 0.12, 0.00, 0.02],
        [-0.02, 0.00, 0.12, 0.03],
        [0.00, 0.02, 0.03, 0.18],
    ]
)
_COUPLING_SPREAD = 0.05

_SERIES_SIZES = (4, 3, 3)
_SERIES_FILES = 3
_SERIES_SAMPLES = 2000
_MEMORY = 0.92
"""The correlation of a signal with itself, one sample later."""
_MIXING = np.array([[1.0, 0.0, 0.0], [0.65, 0.76, 0.0], [-0.5, 0.0, 0.87]])
"""How much of each of three independent signals goes into each module."""
_REGION_NOISE = 0.8


@cache
def example_couplings() -> Source:
    """48 spins in four modules, with couplings of both signs between the modules."""
    header = _header(_COUPLING_SIZES)
    membership = np.array(header.membership)
    sources, targets = np.triu_indices(len(membership), k=1)
    noise = np.random.default_rng(1).normal(0, _COUPLING_SPREAD, len(sources))
    weights = _MEAN_COUPLINGS[membership[sources], membership[targets]] + noise
    about = "synthetic couplings of 48 nodes in 4 modules"
    return couplings_source("example", header, Links(sources, targets, weights), about)


@cache
def example_series() -> Source:
    """Ten regions in three modules. Each follows its module's slow signal, plus its own noise."""
    header = replace(_header(_SERIES_SIZES), samples=_SERIES_FILES * _SERIES_SAMPLES)
    random = np.random.default_rng(1)
    files = []
    for _ in range(_SERIES_FILES):
        signals = _MIXING @ _slow_noise(random, len(_SERIES_SIZES))
        values = signals[list(header.membership)]
        values += _REGION_NOISE * _slow_noise(random, len(values))
        files.append(values - values.mean(axis=1, keepdims=True))
    about = "synthetic series of 10 regions in 3 modules; 3 scans of 2,000 samples"
    return series_source("example", header, files, about)


def _slow_noise(random: np.random.Generator, count: int) -> Floats:
    """Independent series with a variance of 1, as rows."""
    noise = random.normal(size=(_SERIES_SAMPLES, count))
    noise[1:] *= (1 - _MEMORY**2) ** 0.5
    for sample in range(1, _SERIES_SAMPLES):
        noise[sample] += _MEMORY * noise[sample - 1]
    return noise.T


def _header(sizes: tuple[int, ...]) -> Header:
    names: list[str] = []
    membership: list[int] = []
    for module, size in enumerate(sizes):
        names += [f"{_MODULE_NAMES[module]}{number}" for number in range(1, size + 1)]
        membership += [module for _ in range(size)]
    return Header(tuple(names), tuple(membership), _MODULE_NAMES[: len(sizes)])

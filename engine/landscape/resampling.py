"""Two tests of a fitted landscape: a block bootstrap, and a null of series shifted in time."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Spins
from engine.base.seeds import derive
from engine.landscape.census import find_basins
from engine.landscape.fit import Fit, fit_pairwise
from engine.landscape.result import Landscape, Resampling
from engine.landscape.robustness import has_returned
from engine.landscape.system import System, couplings_of_fit, memory_for_fit
from engine.landscape.variables import Variables
from engine.landscape.visits import descent
from engine.runtime.context import RunContext

_MANY_RESAMPLES = 100
_FEW_RESAMPLES = 20
_QUICK_UP_TO_SPINS = 14


class _NullFit(NamedTuple):
    strength: float
    attractors: int
    entropy: float


def usual_resamples(spins: int) -> int:
    """How many resamples are made unless the user says. Larger fits are slow."""
    if spins <= _QUICK_UP_TO_SPINS:
        return _MANY_RESAMPLES
    return _FEW_RESAMPLES


def usual_block(data: Variables) -> int:
    """The square root of a typical file's length: long enough to keep slow correlations."""
    return math.isqrt(int(np.median(data.lengths)))


def resample(
    context: RunContext,
    system: System,
    landscape: Landscape,
    data: Variables,
    *,
    resamples: int,
    block: int,
) -> Resampling:
    """Fit ``resamples`` bootstrap copies of the data, and as many shifted copies."""
    assert landscape.fit is not None
    spins = np.array([attractor.spins for attractor in landscape.attractors], np.int8)
    spins = spins.reshape(-1, landscape.nodes)
    states: Array = spins
    if landscape.dynamics == "graded" and len(spins):
        states = np.array([attractor.activity for attractor in landscape.attractors])

    def refit(inner: RunContext, samples: Spins, purpose: str) -> tuple[Fit, System]:
        with memory_for_fit(system.params, inner.stop):
            fit = fit_pairwise(samples, inner.stop, with_accuracy=False)
        return fit, system.with_couplings(couplings_of_fit(fit, data, system.params), purpose)

    def survivors(inner: RunContext, number: int) -> Array:
        random = np.random.default_rng(derive(system.key, "bootstrap", number))
        _, refitted = refit(inner, block_bootstrap(data.files, block, random), "bootstrap")
        kernel = descent(refitted)
        ends, settled = kernel.relax(states, key=0, stop=inner.stop)
        return settled & has_returned(kernel.signs(ends), spins)

    def null_fit(inner: RunContext, number: int) -> _NullFit:
        random = np.random.default_rng(derive(system.key, "shifts", number))
        fit, refitted = refit(inner, shift_in_time(data.files, random), f"null {number}")
        totals = find_basins(inner, refitted, top=1).totals
        return _NullFit(_strength(fit), totals.attractors, totals.entropy)

    survived = context.map("bootstrap fits", survivors, range(resamples))
    nulls = context.map("null fits", null_fit, range(resamples))
    return Resampling(
        resamples=resamples,
        block=block,
        survival=np.mean(survived, axis=0),
        strength=_strength(landscape.fit),
        null_strengths=np.array([null.strength for null in nulls]),
        null_counts=np.array([null.attractors for null in nulls]),
        null_entropies=np.array([null.entropy for null in nulls]),
    )


def block_bootstrap(files: list[Spins], block: int, random: np.random.Generator) -> Spins:
    """Rebuild each file from random stretches of itself. A stretch may wrap round its end."""
    copies = []
    for samples in files:
        length = len(samples)
        stretch = min(block, length)
        firsts = random.integers(length, size=math.ceil(length / stretch))
        times = (firsts[:, None] + np.arange(stretch)).ravel()[:length]
        copies.append(samples[times % length])
    return np.concatenate(copies)


def shift_in_time(files: list[Spins], random: np.random.Generator) -> Spins:
    """Rotate each series of each file by its own lag.

    Each keeps its mean and its slowness, and loses its relation to the others.
    """
    copies = []
    for samples in files:
        length, variables = samples.shape
        times = np.arange(length)[:, None] + random.integers(length, size=variables)
        copies.append(np.take_along_axis(samples, times % length, axis=0))
    return np.concatenate(copies)


def _strength(fit: Fit) -> float:
    pairs = fit.couplings[np.triu_indices(len(fit.fields), k=1)]
    return float(np.sqrt(np.mean(pairs**2)))

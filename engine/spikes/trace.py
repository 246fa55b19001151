"""The history of a run up to some step. These are plain values, which need no numba."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Array, Floats, Ints
from engine.spikes.run_setup import RunSetup

_MOST_POINTS = 1000


@dataclass(frozen=True, eq=False)
class Trace:
    """Steps count from 1, so row i of a history is step i + 1."""

    setup: RunSetup
    spikes: Ints
    """By step and community."""
    totals: Floats
    onsets: Floats
    firing: Array
    """The nodes that fired in the last step."""
    first_spike: Ints
    activogram: Floats
    spikegram: Floats
    """Both by block of nodes, sorted by community, and block of steps; NaN for steps to come."""
    row_communities: Ints

    @property
    def step(self) -> int:
        """The steps that are done."""
        return len(self.totals)

    @property
    def finished(self) -> bool:
        """Whether the run has its full length."""
        return self.step >= self.setup.case.params.length


def smoothed(counts: Array, sigma: float) -> tuple[Floats, Floats]:
    """Steps and a Gaussian mean of the counts, thinned to what a chart can show."""
    stride = len(counts) // _MOST_POINTS + 1
    values = (
        np.asarray(counts[: len(counts) // stride * stride], float).reshape(-1, stride).mean(axis=1)
    )
    if sigma and len(values):
        reach = int(4 * sigma / stride)
        bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) * stride / sigma) ** 2)
        total, weight = (np.convolve(held, bell) for held in (values, np.ones(len(values))))
        values = (total / weight)[reach : reach + len(values)]
    return np.arange(len(values)) * stride + (stride + 1) / 2, values

"""The history of a run up to some step, as plain values that can be drawn without numba."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Array, Floats, Ints
from engine.spikes.run_setup import RunSetup

_MAX_CHART_POINTS = 1000
_GAUSSIAN_REACH = 4
"""The Gaussian is cut off at this many σ."""


@dataclass(frozen=True, eq=False)
class Trace:
    """A snapshot of a run. Steps count from 1, so row i of a history belongs to step i + 1."""

    setup: RunSetup
    spikes: Ints
    """The number of spikes, by step and community."""
    totals: Floats
    """The total activation after each step."""
    onsets: Floats
    firing: Array
    """Whether each node fired in the last step."""
    first_spike: Ints
    activogram: Floats
    """Mean activation. Rows are blocks of nodes, and columns blocks of steps (NaN if to come)."""
    spikegram: Floats
    """Mean firing rate, laid out like ``activogram``."""
    row_communities: Ints
    """The community of each of those rows."""

    @property
    def step(self) -> int:
        """The number of steps made so far."""
        return len(self.totals)

    @property
    def finished(self) -> bool:
        """Whether the run has reached its full length."""
        return self.step >= self.setup.case.params.length


def smoothed(counts: Array, sigma: float) -> tuple[Floats, Floats]:
    """Smooth counts with a Gaussian of width ``sigma``, and return the steps and the values.

    A long run is first averaged over blocks of steps, down to what a chart can show.
    """
    block = len(counts) // _MAX_CHART_POINTS + 1
    points = len(counts) // block
    values = np.asarray(counts[: points * block], float).reshape(-1, block).mean(axis=1)

    if sigma and points:
        reach = int(_GAUSSIAN_REACH * sigma / block)
        gaussian = np.exp(-0.5 * (np.arange(-reach, reach + 1) * block / sigma) ** 2)
        # Dividing by the weight that falls inside the run keeps the curve from sagging at its ends.
        weight = np.convolve(np.ones(points), gaussian)
        values = (np.convolve(values, gaussian) / weight)[reach : reach + points]

    block_centres = np.arange(points) * block + (block + 1) / 2
    return block_centres, values

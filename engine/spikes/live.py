"""Plays one run, and keeps its history."""

import numpy as np

from engine.runtime.cancel import Stop
from engine.spikes.dynamics import Rules, Simulation, onsets
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import RunSetup
from engine.spikes.trace import Trace

_ROWS, _COLUMNS = 200, 400


def rules_of(params: SpikeParams) -> Rules:
    """The variants that parameters ask for."""
    return Rules(params.transfer == "limited", params.decay, params.source_off)


class LiveRun:
    """A run in progress."""

    def __init__(self, setup: RunSetup) -> None:
        network, params = setup.network, setup.case.params
        self.setup, self._length = setup, params.length
        self._run = Simulation(network, setup.sources, rules_of(params))
        self._spikes = np.zeros((self._length, network.modules), np.int32)
        self._totals = np.zeros(self._length)
        order, rows = np.argsort(network.membership, kind="stable"), min(network.nodes, _ROWS)
        self._row = np.argsort(order) * rows // network.nodes
        self._row_sizes = np.bincount(self._row)
        self._communities = network.membership[order[self._row_sizes.cumsum() - 1]]
        columns = min(self._length, _COLUMNS)
        self._ends = -(-np.arange(columns + 1) * self._length // columns)
        self._rasters = np.full((2, rows, columns), np.nan)
        self._column, self._counted = 0, self._run.fired.copy()
        self._before = self._run.fired.copy()

    def advance(self, steps: int, stop: Stop = None) -> None:
        """Go on, at most to the end."""
        goal = min(self._run.step + steps, self._length)
        self._go_to(goal - 1, stop)
        if self._run.step < goal:
            self._before = self._run.fired.copy()
            self._go_to(goal, stop)

    def trace(self) -> Trace:
        """An immutable picture of the run."""
        run, setup = self._run, self.setup
        activogram, spikegram = self._rasters.copy()
        return Trace(
            setup, self._spikes[: run.step], self._totals[: run.step],
            onsets(run.first_spike, setup.network.membership, setup.sizes),
            run.fired > self._before, run.first_spike.copy(), activogram, spikegram,
            self._communities,
        )  # fmt: skip

    def _go_to(self, goal: int, stop: Stop) -> None:
        run = self._run
        while run.step < goal:
            start, end = self._ends[self._column : self._column + 2].tolist()
            rows = slice(run.step, min(goal, end))
            self._spikes[rows], self._totals[rows] = run.advance(rows.stop - rows.start, stop)
            if run.step == end:
                rates = (run.fired - self._counted) / (end - start)
                for raster, values in zip(self._rasters, (run.activation, rates), strict=True):
                    raster[:, self._column] = np.bincount(self._row, values) / self._row_sizes
                self._column, self._counted = self._column + 1, run.fired.copy()

"""A run that is played a few steps at a time, and keeps its history for drawing."""

import numpy as np

from engine.base.arrays import Floats
from engine.runtime.cancel import Stop
from engine.spikes.dynamics import Rules, Simulation, onsets
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import RunSetup
from engine.spikes.trace import Trace

# The largest size of the activogram and the spikegram. Longer runs and larger networks are
# averaged over blocks of steps and of nodes.
_MAX_ROWS = 200
_MAX_COLUMNS = 400


def rules_of(params: SpikeParams) -> Rules:
    """The variant of the dynamics that the parameters ask for."""
    return Rules(
        limited=params.transfer == "limited", decay=params.decay, source_off=params.source_off
    )


class LiveRun:
    """A run in progress."""

    def __init__(self, setup: RunSetup) -> None:
        network = setup.network
        params = setup.case.params
        self.setup = setup
        self._length = params.length
        self._simulation = Simulation(network, setup.sources, rules_of(params))
        self._spikes = np.zeros((self._length, network.modules), np.int32)
        self._totals = np.zeros(self._length)
        self._fired_before_last_step = self._simulation.fired.copy()

        # A row of the two pictures is a block of nodes, sorted by community.
        rows = min(network.nodes, _MAX_ROWS)
        sorted_nodes = np.argsort(network.membership, kind="stable")
        rank_of_node = np.argsort(sorted_nodes)
        self._row_of_node = rank_of_node * rows // network.nodes
        self._row_sizes = np.bincount(self._row_of_node)
        last_node_of_row = sorted_nodes[self._row_sizes.cumsum() - 1]
        self._row_communities = network.membership[last_node_of_row]

        # A column is a block of steps. Its edges are rounded up to whole steps.
        columns = min(self._length, _MAX_COLUMNS)
        self._column_edges = (np.arange(columns + 1) * self._length + columns - 1) // columns
        self._column = 0
        self._fired_before_column = self._simulation.fired.copy()

        self._activogram = np.full((rows, columns), np.nan)
        self._spikegram = np.full((rows, columns), np.nan)

    def advance(self, steps: int, stop: Stop = None) -> None:
        """Make so many steps, or as many as remain."""
        goal = min(self._simulation.step + steps, self._length)
        # The last step is made on its own, to see which nodes fire in it.
        self._run_until(goal - 1, stop)
        if self._simulation.step < goal:
            self._fired_before_last_step = self._simulation.fired.copy()
            self._run_until(goal, stop)

    def trace(self) -> Trace:
        """A snapshot of the run, which later steps do not change."""
        simulation = self._simulation
        setup = self.setup
        return Trace(
            setup=setup,
            spikes=self._spikes[: simulation.step],
            totals=self._totals[: simulation.step],
            onsets=onsets(simulation.first_spike, setup.network.membership, setup.sizes),
            firing=simulation.fired > self._fired_before_last_step,
            first_spike=simulation.first_spike.copy(),
            activogram=self._activogram.copy(),
            spikegram=self._spikegram.copy(),
            row_communities=self._row_communities,
        )

    def _run_until(self, goal: int, stop: Stop) -> None:
        simulation = self._simulation
        while simulation.step < goal:
            column_end = int(self._column_edges[self._column + 1])
            start = simulation.step
            end = min(goal, column_end)
            spikes, totals = simulation.advance(end - start, stop)
            self._spikes[start:end] = spikes
            self._totals[start:end] = totals
            if end == column_end:
                self._finish_column()

    def _finish_column(self) -> None:
        simulation = self._simulation
        steps = simulation.step - int(self._column_edges[self._column])
        firing_rates = (simulation.fired - self._fired_before_column) / steps
        self._activogram[:, self._column] = self._mean_by_row(simulation.activation)
        self._spikegram[:, self._column] = self._mean_by_row(firing_rates)
        self._fired_before_column = simulation.fired.copy()
        self._column += 1

    def _mean_by_row(self, values: Floats) -> Floats:
        return np.bincount(self._row_of_node, values) / self._row_sizes

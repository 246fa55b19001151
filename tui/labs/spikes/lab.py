"""The Spikes tab: one run that is watched, its models, and confinement over many networks."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from engine.base.errors import InputError, pluralize
from engine.base.seeds import unit_key
from engine.network.graph import Network
from engine.runtime.cancel import StopFlag
from engine.runtime.context import RunContext
from engine.spikes.analyses import case_of
from engine.spikes.model import SPIKES, SpikeSampling
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import Case, RunSetup, find_sources, make_setup, spike_network
from engine.spikes.trace import Trace
from engine.sweeps.plan import Plan
from tui.labkit.controls import Key, Option
from tui.labkit.host import Host
from tui.labkit.lab import Lab
from tui.labkit.player import Player
from tui.labkit.sending import save_network_option, send_to_modules
from tui.labkit.sources import RunTask, shows_curves
from tui.labkit.sweep_controls import SweepControls
from tui.labkit.sweep_state import SweepState
from tui.labkit.view import AnyView
from tui.labs.spikes.definition import DEFINITION
from tui.labs.spikes.run_views import MAX_GRIDS
from tui.labs.spikes.sources import Sources
from tui.labs.spikes.wording import onset_words

if TYPE_CHECKING:
    from engine.spikes.live import LiveRun

_SECONDS_PER_RUN = 12
_MOST_STEPS_IN_THAT_TIME = 5000


class SpikesLab(Lab[Sources]):
    """The run plays once and stays. Any change plays it again."""

    definition = DEFINITION
    state: SweepState[SpikeParams, SpikeSampling, Trace]

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.state = SweepState(
            DEFINITION,
            host,
            self.new_runner,
            on_change=self._plan_changed,
            adjust_edit=self._forget_source_of_other_network,
        )
        self.controls = SweepControls(self.state, selected=lambda: self.selected)
        self.player: Player[LiveRun, Trace] = Player(
            self.new_runner(),
            self.playback,
            frame_of=lambda run: run.trace(),
            is_over=lambda trace: trace.finished,
        )
        self._played_case = self.case

    @property
    def case(self) -> Case:
        """The single run that the current values describe."""
        return case_of(self.state.params, self.state.sampling)

    def sources(self, run: RunTask) -> Sources:
        return self.state.sources(run, self.player.outcome)

    @property
    def converged(self) -> bool:
        return self.player.finished

    def wake(self) -> None:
        super().wake()
        # A run that was stopped in the middle of a step cannot go on.
        if not self.converged:
            self._restart()

    def tick(self, seconds: float) -> None:
        super().tick(seconds)
        steps = min(self.state.params.length, _MOST_STEPS_IN_THAT_TIME)
        self.player.tick(seconds * steps / _SECONDS_PER_RUN)

    def enter(self, name: str, text: str) -> None:
        if name == "source" and self.player.frame:
            # Only the network knows its nodes' names, so the parameter cannot check them.
            find_sources(self.player.frame.setup.network, text.strip())
        super().enter(name, text)

    def nudge(self, name: str, direction: int) -> None:
        if name == "source":
            setup = self._setup()
            self._move_source((int(setup.sources[0]) + direction) % setup.network.nodes)
        else:
            super().nudge(name, direction)

    def facts(self) -> list[tuple[str, str]]:
        if self.player.frame is None:
            return []
        network = self.player.frame.setup.network
        return [("nodes", f"{network.nodes:,}"), ("edges", f"{network.edges:,}")]

    def status(self) -> list[str]:
        items = []
        if trace := self.player.frame:
            community = trace.setup.source_community
            onset = onset_words(trace.onsets[community], trace.finished)
            activation = trace.totals[-1] if trace.step else 0
            items.append(f"onset of {trace.setup.labels[community]} {onset}")
            items.append(f"activation {activation:.6g}")
        if point := self.state.probe():
            key = self.state.sampling.measure_key
            networks = pluralize(point.repeats, "networks")
            items.append(f"{SPIKES.measures[key].label} {point.estimates[key]} in {networks}")
        return [*items, *self.state.status()]

    def keys(self) -> list[Key]:
        return [
            *self.playback.keys(step=self.player.step, restart=self._restart),
            Key.single("g", "generate a new network", partial(self.nudge, "sample", +1)),
            Key.single("s", "switch between firing now and having fired", self._switch_grids),
            Key.single(
                "k",
                "move the source to the next community (or click one)",
                self._move_source_on,
                footer="source",
            ),
            *self.controls.keys(),
            Key.single(">", "send the network to Modules", self._send_network),
        ]

    def saves(self) -> list[Option]:
        network = save_network_option(self.host, self.name, self._network_builder())
        return [self.controls.save_option(), network]

    def click(self, view: AnyView[Sources], value: float) -> None:
        if view.panel == "live":
            self._move_source_to(self._setup().drawn(MAX_GRIDS)[int(value)])
        elif shows_curves(view):
            self.controls.click(self.figure(view.panel), value)

    def _forget_source_of_other_network(self, plan: Plan) -> Plan:
        old = self.state.params
        new = DEFINITION.params_of(plan)
        if new.network != old.network or new.node_count != old.node_count:
            return plan.with_value("source", "")
        return plan

    def _plan_changed(self) -> None:
        if self.case != self._played_case:
            self._restart()

    def _restart(self) -> None:
        same_case = self.case == self._played_case
        self._played_case = self.case
        self.analyses.retry()
        self.player.begin(partial(_begin_run, self.case), keep_frame=same_case)

    def _setup(self) -> RunSetup:
        if self.player.frame is None:
            raise InputError("the network is not there yet")
        return self.player.frame.setup

    def _switch_grids(self) -> None:
        key = "reached" if self.shown["live"].key == "firing" else "firing"
        self.show(DEFINITION.view(key))

    def _move_source(self, node: int) -> None:
        self.state.set("source", self._setup().network.name(node))

    def _move_source_on(self) -> None:
        setup = self._setup()
        self._move_source_to((setup.source_community + 1) % len(setup.labels))

    def _move_source_to(self, community: int) -> None:
        """Feed the community's first node that has a link."""
        network = self._setup().network
        members = np.flatnonzero(network.membership == community)
        has_links = network.degrees()[members] > 0
        self._move_source(int(members[has_links.argmax()]))

    def _network_builder(self) -> Callable[[RunContext], Network]:
        case = self.case
        return lambda context: spike_network(case.params, case.seed, case.network, context.stop)

    def _send_network(self) -> None:
        case = self.case
        key = unit_key(case.seed, case.params, case.network)
        send_to_modules(self.host, self.name, case.params, key, self._network_builder())


def _begin_run(case: Case, previous: LiveRun | None, stop: StopFlag) -> LiveRun:
    from engine.spikes.live import LiveRun  # numba loads on the worker, after the first frame

    previous_setup = previous.setup if previous else None
    return LiveRun(make_setup(case, previous_setup, stop))


LAB = SpikesLab

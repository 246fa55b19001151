"""The Spikes tab: one run that is watched, its models, and confinement over many networks."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.base.errors import InputError, pluralize
from engine.network.graph import Network
from engine.runtime.cancel import StopFlag
from engine.runtime.context import RunContext, Task
from engine.spikes.analyses import case_of
from engine.spikes.model import SPIKES, SpikeSampling
from engine.spikes.params import SpikeParams
from engine.spikes.presets import PRESETS
from engine.spikes.run_setup import Case, find_sources, make_setup, spike_network
from engine.spikes.trace import Trace
from engine.sweeps.plan import Plan
from tui.labkit.lab import Host, Key, View, find_view
from tui.labkit.network_input import NetworkLab
from tui.labkit.player import Playing
from tui.labs.spikes.run_views import onset_words
from tui.labs.spikes.sources import analysis
from tui.labs.spikes.views import VIEWS, present

if TYPE_CHECKING:
    from engine.spikes.live import LiveRun

_SECONDS_A_RUN = 12


class _Player:
    """Holds the run between frames. Only the live channel's jobs touch it."""

    def __init__(self) -> None:
        self._watch: LiveRun | None = None
        self._take: object = None

    def play(self, case: Case, take: object, steps: int, stop: StopFlag) -> Trace:
        from engine.spikes.live import LiveRun  # numba loads on the worker

        if self._watch is None or take is not self._take:
            self._watch = LiveRun(
                make_setup(case, self._watch.setup if self._watch else None, stop)
            )
        self._take = None  # a run that is stopped half way is of no more use
        self._watch.advance(steps, stop)
        self._take = take
        return self._watch.trace()


class SpikesLab(NetworkLab):
    """The run plays once and stays; any change plays it again."""

    name = "spikes"
    about = (
        "A source node gains one unit of activation in each step. A node that holds a whole "
        "unit fires, and shares all it has among its neighbours. For a while the activity stays "
        "in the source's community; then an avalanche takes the rest. A community's onset is "
        "the step by which half its nodes have fired, and stands in the heading of its grid.\n"
        "The equivalent model has one node for each community and distance from the source. "
        "Its views compare it with the network; confinement sweeps many networks.\n"
        "From Costa, Activation confinement inside complex networks communities."
    )
    views = VIEWS
    presets = PRESETS
    model = SPIKES
    command_name = "spikes"
    first_fields = (
        "inter_degree",
        "r",
        "rewire",
        "source",
        "communities",
        "size",
        "intra_degree",
        "transfer",
        "decay",
        "source_off",
        "steps",
        "network",
    )
    live_share = 0.36

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.playing: Playing[Trace] = Playing(self.new_runner(), self.playback)
        self._player, self._case = _Player(), self.case
        self._presented: dict[str, tuple[object, float, object]] = {}

    @classmethod
    def usual_view(cls, plan: Plan) -> str:
        """Of a sweep."""
        return {"lead": "confinement", "first": "first", "unreached": "first"}.get(
            plan.sampling.measure_key, "times"
        )

    @property
    def sampling(self) -> SpikeSampling:
        """The choices for the single run."""
        assert isinstance(self.plan.sampling, SpikeSampling)
        return self.plan.sampling

    @property
    def case(self) -> Case:
        """The single run."""
        assert isinstance(self.plan.base, SpikeParams)
        return case_of(self.plan.base, self.sampling)

    @property
    def converged(self) -> bool:
        """Whether the run has its full length."""
        return bool(self.playing.frame and self.playing.frame.finished and not self.playing.busy)

    def call(self, kind: str) -> Task[Any] | None:
        """The models, the spectrum and PCA."""
        return (
            None if kind in ("trace", "curves") else analysis(kind, self.case.params, self.sampling)
        )

    def plan_changed(self) -> None:
        """Play the new run."""
        if self.case != self._case:
            self._restart()

    def wake(self) -> None:
        """Go on with the sweep, and play the run unless it is over."""
        super().wake()
        if not self.converged:
            self._restart()

    def tick(self, seconds: float) -> None:
        """Show the newest frame and ask for the next."""
        super().tick(seconds)
        over = self.playing.frame is None or self.playing.frame.finished
        self.playing.tick(
            0 if over else seconds * min(self.case.params.length, 5000) / _SECONDS_A_RUN
        )

    def source(self, kind: str) -> object:
        """The run so far, an analysis of all of it, or the curves."""
        held = (
            self.playing.source("Building the network…")
            if kind == "trace"
            else super().source(kind)
        )
        last, smoothing = self._presented.get(kind), self.sampling.smoothing
        if isinstance(held, str):
            return held
        if last is None or last[0] is not held or last[1] != smoothing:
            last = self._presented[kind] = (held, smoothing, present(kind, held, smoothing))
        return last[2]

    def enter(self, name: str, text: str) -> None:
        """A source is checked against the network that is shown."""
        if name == "source" and self.playing.frame:
            find_sources(self.playing.frame.setup.network, text.strip())
        super().enter(name, text)

    def nudge(self, name: str, direction: int) -> None:
        """The source moves to the next node."""
        if name == "source":
            setup = self._trace().setup
            self._feed((int(setup.sources[0]) + direction) % setup.network.nodes)
        else:
            super().nudge(name, direction)

    def change(self, plan: Plan) -> None:
        """A source that was named in another kind or size of network is let go."""
        old, new = self.case.params, plan.base
        assert isinstance(new, SpikeParams)
        other = (old.network, old.node_count) != (new.network, new.node_count)
        super().change(plan.with_value("source", "") if other else plan)

    def shown_network(self) -> Callable[[RunContext], Network]:
        """The network of the single run."""
        case = self.case
        return lambda context: spike_network(case.params, case.seed, case.network, context.stop)

    def click(self, view: View, value: float) -> None:
        """A click on a community moves the source there."""
        if view.slot == "live":
            self._feed_community(self._trace().setup.drawn(256)[int(value)])
        else:
            super().click(view, value)

    def facts(self) -> list[tuple[str, str]]:
        """The size of the network that was drawn."""
        if not (trace := self.playing.frame):
            return []
        network = trace.setup.network
        return [("nodes", f"{network.nodes:,}"), ("edges", f"{network.edges:,}")]

    def status(self) -> list[str]:
        """The run, then the sweep at the current values."""
        items, trace, point = [], self.playing.frame, self.probe()
        if trace:
            home = trace.setup.source_community
            items.append(
                f"onset of {trace.setup.labels[home]} "
                f"{onset_words(trace.onsets[home], trace.finished)}"
            )
            items.append(f"activation {trace.totals[-1] if trace.step else 0:.6g}")
        if point:
            key = self.sampling.measure_key
            items.append(
                f"{SPIKES.measures[key].label} {point.estimates[key]} in "
                f"{pluralize(point.repeats, 'networks')}"
            )
        return [*items, *self.sweep_status()]

    def keys(self) -> list[Key]:
        """The keys of the live view."""
        return [
            *self.playback.keys(self.playing.step, self._restart),
            Key("g", "generate a new network", lambda: self.nudge("sample", +1)),
            Key("s", "switch between firing now and having fired", self._switch),
            Key(
                "k",
                "move the source to the next community (or click one)",
                self._next_community,
                "source",
            ),
            *super().keys(),
        ]

    def _restart(self) -> None:
        keep, self._case = self.case == self._case, self.case
        self.analyses.retry()
        self.playing.begin(partial(self._player.play, self._case, object()), keep=keep)

    def _trace(self) -> Trace:
        if not self.playing.frame:
            raise InputError("the network is not there yet")
        return self.playing.frame

    def _switch(self) -> None:
        self.show(
            find_view(self.views, "reached" if self.shown["live"].key == "firing" else "firing")
        )

    def _feed(self, node: int) -> None:
        self.set("source", self._trace().setup.network.name(node))

    def _next_community(self) -> None:
        setup = self._trace().setup
        self._feed_community((setup.source_community + 1) % len(setup.labels))

    def _feed_community(self, community: int) -> None:
        network = self._trace().setup.network
        members = np.flatnonzero(network.membership == community)
        self._feed(int(members[(network.degrees()[members] > 0).argmax()]))

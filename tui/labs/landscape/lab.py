"""The Landscape tab: a gallery that fills in, a start that falls, and the sweep."""

from collections.abc import Generator
from functools import partial
from typing import TypeVar, cast

from engine.base.errors import pluralize
from engine.base.parameters import Source
from engine.base.settings import Settings
from engine.landscape.analyses import Request, coupling_network, find_landscape, growing_landscape
from engine.landscape.result import Landscape
from engine.network.graph import Network
from engine.runtime.cancel import StopFlag
from engine.runtime.context import RunContext, Task
from tui.base.jobs import JobRunner
from tui.figures.lines import number
from tui.labkit.controls import Field, Key, Option
from tui.labkit.host import Host
from tui.labkit.lab import Lab
from tui.labkit.outcome import Failed, Outcome, Pending, Ready, require, value_or_none
from tui.labkit.sending import BuildNetwork, file_stem, save_network_option, send_network
from tui.labkit.sources import RunTask, shows_curves
from tui.labkit.sweep_controls import SweepControls
from tui.labkit.view import AnyView
from tui.labs.landscape.definition import DEFINITION
from tui.labs.landscape.sources import (
    Focus,
    Sources,
    Stretch,
    current_landscape,
    falling_start,
    request_of,
)
from tui.labs.landscape.state import LandscapeState
from tui.labs.landscape.wording import percent

T = TypeVar("T")

_MOMENTS_PER_SECOND = 8
_SHORTEST_FALL_SECONDS = 3.0
_REST_SECONDS = 2.0
_CHOOSING_VIEWS = ("gallery", "list", "tree", "occupancy")
"""In these views a click or an arrow key chooses an attractor."""
_MOST_TABS = 5
_EXACT_VIEWS = ("tree", "barriers")
_SERIES_VIEWS = ("path", "occupancy", "transitions", "fit", "null")
_SERIES_ONLY = ("resample", "resamples", "block", "first_sample", "window")


class LandscapeLab(Lab[Sources]):
    """Runs the census on a runner of its own, so that the views get each of its snapshots.

    It needs no `Player`: a fall is computed whole, so playing it only counts through its moments.
    """

    definition = DEFINITION
    state: LandscapeState

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.state = LandscapeState(DEFINITION, host, self.new_runner, on_change=self._plan_changed)
        self.controls = SweepControls(self.state, selected=lambda: self.selected)
        self._census: JobRunner[Landscape] = self.new_runner()
        self._request: Request | None = None
        self._landscape: Landscape | None = None
        self._moment = 0
        self._seconds_at_rest = 0.0

    def sources(self, run: RunTask) -> Sources:
        def run_or_take_snapshot(task: Task[T]) -> T:
            if task.function is find_landscape:
                return cast(T, require(self._snapshot()))
            return run(task)

        return self.state.sources(run_or_take_snapshot, lambda: Ready(self._moment))

    @property
    def focus(self) -> Focus | None:
        """The landscape as far as it is known."""
        return value_or_none(self.outcome(current_landscape))

    @property
    def views(self) -> tuple[AnyView[Sources], ...]:
        """Those that this source cannot fill come last. They only say what they need."""
        tabs = self.tabs
        return tuple(
            sorted(super().views, key=lambda view: (view not in tabs, self._is_idle(view)))
        )

    @property
    def tabs(self) -> list[AnyView[Sources]]:
        views = [view for view in DEFINITION.views if view.tab and not self._is_idle(view)]
        return views[:_MOST_TABS]

    def _is_idle(self, view: AnyView[Sources]) -> bool:
        params = self.state.params
        if view.key in _EXACT_VIEWS:
            return params.exact == "no" or bool(params.obstacle_to_exact)
        return view.key in _SERIES_VIEWS and params.series == "none"

    @property
    def computing(self) -> bool:
        return self._census.busy or super().computing

    @property
    def converged(self) -> bool:
        outcome = self.outcome(falling_start)
        if isinstance(outcome, Ready):
            return outcome.value.is_over and not self._census.busy
        return isinstance(outcome, Failed)

    def wake(self) -> None:
        # The census comes first, since it is what the tab opens with.
        focus = self.focus
        if focus is None or focus.is_growing:
            self._start_census()
        super().wake()

    def tick(self, seconds: float) -> None:
        if landscape := self._census.poll():
            self._landscape = landscape
        super().tick(seconds)
        fall = value_or_none(self.outcome(falling_start))
        if fall is None:
            return
        if not fall.is_over:
            pace = min(_MOMENTS_PER_SECOND, len(fall.descent.times) / _SHORTEST_FALL_SECONDS)
            self._moment += self.playback.take(seconds * pace)
        elif not self.playback.paused:
            self._seconds_at_rest += seconds
            if self._seconds_at_rest >= _REST_SECONDS:
                self._restart_fall()

    def fields(self) -> list[Field]:
        fields = super().fields()
        if self.state.params.series != "none":
            return fields
        return [field for field in fields if field.name not in _SERIES_ONLY]

    def facts(self) -> list[tuple[str, str]]:
        focus = self.focus
        if focus is None:
            return []
        landscape = focus.landscape
        facts = [("spins", f"{landscape.nodes:,}"), ("entropy", f"{landscape.entropy:.3g} bits")]
        if not landscape.exact:
            facts.append(("unseen", percent(landscape.unseen)))
        if landscape.fit:
            facts.append(("accuracy", number(landscape.fit.accuracy, 3)))
        return facts

    def status(self) -> list[str]:
        items = self.analyses.doing()
        if focus := self.focus:
            landscape = focus.landscape
            if focus.is_growing:
                items.append(f"{landscape.starts:,} of {focus.params.start_count:,} starts")
            elif landscape.exact:
                items.append(f"all {landscape.starts:,} states")
            else:
                items.append(pluralize(landscape.starts, "starts"))
            items.append(f"{landscape.dynamics} dynamics")
        return [*items, *self.state.status()]

    def keys(self) -> list[Key]:
        return [
            Key.pair(("k", "j"), "previous, next attractor", self._move, footer="attractor"),
            *self.playback.keys(step=self._step, restart=self._restart_fall),
            *self.controls.keys(),
            Key.single(">", "send the network to Modules", self._send_to_modules),
            Key.single("<", "send the model, or the network, to Recall", self._send_to_recall),
        ]

    def saves(self) -> list[Option]:
        network = save_network_option(self.host, self.name, self._network_builder())
        return [self.controls.save_option(), network]

    def click(self, view: AnyView[Sources], value: float) -> None:
        if view.key in _CHOOSING_VIEWS:
            self.state.set("attractor", int(value) + 1)
        elif shows_curves(view):
            self.controls.click(self.figure(view.panel), value)

    def walk(self, view: AnyView[Sources], key: str) -> bool:
        directions = {"up": -1, "left": -1, "down": +1, "right": +1}
        if view.key == "path" and key in ("left", "right"):
            self._move_in_time(directions[key])
            return True
        if view.key not in (*_CHOOSING_VIEWS, "path") or key not in directions:
            return False
        self._move(directions[key])
        return True

    def command(self, view: AnyView[Sources]) -> list[str]:
        words = super().command(view)
        has_family = shows_curves(view) and bool(self.state.plan.family)
        if has_family and words[1] == DEFINITION.command and "--x" not in words:
            # Without --x, the command puts the first list that it is given on the x axis.
            words += ["--x", self.state.plan.x]
        return words

    # The census and the fall

    def _plan_changed(self) -> None:
        if request_of(self.state.params, self.state.sampling) != self._request:
            self._start_census()
        self._restart_fall()

    def _start_census(self) -> None:
        self._request = request_of(self.state.params, self.state.sampling)
        self._landscape = None
        self._census.start(partial(self._grow, self._request))

    def _grow(self, request: Request, stop: StopFlag) -> Generator[Landscape, None, None]:
        yield from growing_landscape(RunContext(self.host.threads, stop), request)

    def _snapshot(self) -> Outcome[Landscape]:
        if self._census.failure:
            return Failed(self._census.failure)
        if self._landscape is None:
            return Pending("Searching for attractors…")
        return Ready(self._landscape)

    def _restart_fall(self) -> None:
        self._moment = 0
        self._seconds_at_rest = 0.0

    def _step(self) -> None:
        self.playback.paused = True
        self._moment += 1

    def _move(self, direction: int) -> None:
        focus = self.focus
        if focus and 0 <= focus.rank + direction < len(focus.landscape.attractors):
            self.state.set("attractor", focus.rank + direction + 1)

    def _move_in_time(self, direction: int) -> None:
        """Move the drawn stretch of the path by half of its length."""
        focus = self.focus
        if focus is None or focus.landscape.visits is None:
            return
        sampling = self.state.sampling
        first = sampling.first_sample + direction * (sampling.window // 2)
        stretch = Stretch(focus, first, sampling.window)
        self.state.set("first_sample", stretch.samples(len(focus.landscape.visits.path))[0])

    # Other labs

    def _network_builder(self) -> BuildNetwork:
        params = self.state.params
        seed = self.state.sampling.seed

        def build(context: RunContext) -> Network:
            return coupling_network(context, params, seed)

        return build

    def _stem(self) -> str:
        params = self.state.params
        if isinstance(params.couplings, Source):
            return file_stem(params.couplings.name)
        if params.series != "none":
            return "fitted-couplings"
        return self.name

    def _send_to_modules(self) -> None:
        send_network(self.host, "modules", self._stem(), self._network_builder())

    def _send_to_recall(self) -> None:
        """The model goes as its settings, so that Recall has the same networks and patterns."""
        params = self.state.params
        if not params.is_model:
            send_network(self.host, "recall", self._stem(), self._network_builder())
            return
        values = params.recall_params.changed()
        seed = self.state.sampling.seed
        self.host.load(Settings({**values, "seed": seed}, lab="recall"))


LAB = LandscapeLab

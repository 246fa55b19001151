"""The Recall tab: curves of recall, beside one run that is watched."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial

from engine.base.errors import InputError, pluralize
from engine.base.parameters import format_value
from engine.base.seeds import unit_key
from engine.base.settings import Settings
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams
from engine.kernels.ahead import kernels_ready
from engine.network.graph import Network
from engine.recall.compile_jobs import LIVE_JOBS
from engine.recall.frame import TICKS, Case, Frame
from engine.recall.model import RECALL, RecallSampling
from engine.recall.playing import BeginRun, PlayedRun
from engine.runtime.cancel import StopFlag
from engine.runtime.context import RunContext
from engine.sweeps.plan import Plan
from tui.base.jobs import JobRunner
from tui.figures.lines import number
from tui.labkit.command_line import point_flags
from tui.labkit.controls import Key, Option
from tui.labkit.host import Host
from tui.labkit.lab import Lab
from tui.labkit.network_input import file_facts
from tui.labkit.player import Player
from tui.labkit.sending import save_network_option, send_to_modules
from tui.labkit.sources import RunTask, shows_curves
from tui.labkit.sweep_controls import SweepControls
from tui.labkit.sweep_state import SweepState
from tui.labkit.view import AnyView
from tui.labkit.wording import percent
from tui.labs.recall.definition import DEFINITION
from tui.labs.recall.edits import sweeps_temperature, with_consequences
from tui.labs.recall.headline import shown_measure
from tui.labs.recall.sources import Sources
from tui.labs.recall.watching import counted_run, find_case, run_or_preview, twin_params

_TICKS_PER_SECOND = 3 * TICKS
_REST_SECONDS = 2.0
_MOST_SCRAMBLES_IN_COMMAND = 100


class RecallLab(Lab[Sources]):
    """Plays the counted starts one after another, unless the user has picked or disturbed one."""

    definition = DEFINITION
    state: SweepState[RecallParams, RecallSampling, Frame]

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.state = SweepState(
            DEFINITION,
            host,
            self.new_runner,
            on_change=self._plan_changed,
            adjust_edit=self._adjust_edit,
        )
        self.controls = SweepControls(self.state, selected=lambda: self.selected)
        self.player: Player[PlayedRun, Frame] = Player(
            self.new_runner(),
            self.playback,
            frame_of=lambda run: run.frame(),
            is_over=lambda frame: frame.all_finished,
        )
        self._search: JobRunner[Case] = self.new_runner()
        self._last_pick: dict[Kind, int] = {}
        self._watch(self._first_case())

    def sources(self, run: RunTask) -> Sources:
        return self.state.sources(run, self.player.outcome)

    @property
    def converged(self) -> bool:
        return self.player.finished and not self._search.busy

    def wake(self) -> None:
        super().wake()
        self.player.resume()

    def tick(self, seconds: float) -> None:
        super().tick(seconds)
        if picked := self._search.poll():
            self._watch(picked, stay=True)
            self.playback.paused = False
        if self._wanted_twin() != self._twin:
            self._watch(self.case, stay=self._stay)
        if self._preview_is_over():
            self._watch(self._first_case())
        self.player.tick(seconds * _TICKS_PER_SECOND)
        if self.player.finished and not (self.playback.paused or self._stay):
            self._seconds_at_rest += seconds
            # A faster animation rests less, but still long enough to see how the run ended.
            if self._seconds_at_rest * self.playback.speed**0.5 >= _REST_SECONDS:
                self._next_start()

    def facts(self) -> list[tuple[str, str]]:
        params = self.state.params
        return [
            *(file_facts(params) or _generator_facts(params)),
            ("watched network", str(self.case.network + 1)),
            ("watched start", str(self.case.start + 1)),
        ]

    def status(self) -> list[str]:
        of_point = self._status_of_point()
        items = [*of_point[:1], *self.state.status(), *of_point[1:]]
        progress = self.state.progress
        if progress and progress.units_per_second:
            starts_per_second = progress.units_per_second * self.state.params.trials
            rounded = float(f"{starts_per_second:.2g}")
            items += [f"{rounded:,.0f} starts/s", pluralize(progress.threads, "threads")]
        return items

    def keys(self) -> list[Key]:
        return [
            *self.playback.keys(step=self._step, restart=self._next_start),
            Key.single("N", "pause and go back one step", self._step_back),
            Key.single("g", "generate a new network", self._next_network),
            Key.single("s", "switch between icons and raw spins", self._switch_spins),
            Key.single(
                "w",
                "watch a counted start, by kind of attractor",
                self._offer_kinds,
                footer="watch",
            ),
            Key.single(
                "k", "scramble a module (or click one), and see it heal", self._scramble_next
            ),
            *self.controls.keys(),
            Key.single(">", "send the network to Modules", self._send_network),
            Key.single("<", "list this model's attractors, in Landscape", self._send_model),
        ]

    def saves(self) -> list[Option]:
        network = save_network_option(self.host, self.name, self._network_builder())
        return [self.controls.save_option(), network]

    def click(self, view: AnyView[Sources], value: float) -> None:
        if view.key in ("icons", "spins", "raw"):
            if value < self.state.params.module_count:  # the cue and the target come last
                self._scramble(int(value))
        elif shows_curves(view):
            self.controls.click(self.figure(view.panel), value)

    def command(self, view: AnyView[Sources]) -> list[str]:
        """For a view of the watched run, the command that plays that run to its end."""
        if shows_curves(view):
            return super().command(view)
        params = self.state.params
        words = ["modtui", "sweep"]
        x = RECALL.usual_x(params)
        if x not in params.changed():
            # Without a value for x, the command would sweep its whole default grid.
            words += [f"--{x}", format_value(getattr(params, x))]
        words += point_flags(self.state.plan.with_value("networks", 1).with_value("precision", 0))
        words += ["--watch", self._case_numbers()]
        if view.key == "compare" and self._twin and self.state.overlays.pins:
            words += ["--pin", _assignments(self._twin, params)]
        for module in self._scrambled:
            words += ["--scramble", str(module + 1)]
        return [*words, "--view", view.key]

    def _status_of_point(self) -> list[str]:
        point = self.state.probe()
        curves = self.state.curves()
        if point is None or curves is None:
            return []
        measure = shown_measure(curves)
        estimate = point.estimates[measure.key]
        value = percent(estimate) if measure.is_percentage else str(estimate)
        items = [f"▲ {measure.plain} {value}"]
        if unconverged := point.extras["unconverged"]:
            items.append(f"{unconverged:,} unconverged")
        items.append(pluralize(point.extras["starts"], "starts"))
        return items

    def load(self, settings: Settings) -> None:
        super().load(settings)
        chooses_what_to_show = settings.view or "measure" in settings.values
        if sweeps_temperature(self.state.plan) and not chooses_what_to_show:
            self.state.set("measure", "m")
            self.show(DEFINITION.view("measure"))

    def _adjust_edit(self, plan: Plan) -> Plan:
        adjusted, notice = with_consequences(plan, self.state.plan)
        if notice:
            self.host.notify(notice)
        # The view "basins" shows recall whichever measure is chosen, so it has to make way.
        measure = adjusted.sampling.measure_key
        if measure != plan.sampling.measure_key and self.shown["main"].key in ("basins", "measure"):
            self.show(DEFINITION.view("basins" if measure == "v_g" else "measure"))
        return adjusted

    # The watched run

    def _wanted_twin(self) -> RecallParams | None:
        if self.shown["main"].key != "compare":
            return None
        return twin_params(self.case.params, self.state.overlays.pins)

    def _preview_is_over(self) -> bool:
        frame = self.player.frame
        if frame is None or not frame.is_preview or self.player.busy:
            return False
        return kernels_ready(LIVE_JOBS, self.host.threads)

    def _first_case(self) -> Case:
        return Case(self.state.params, self.state.sampling.seed)

    def _case_numbers(self) -> str:
        return f"{self.case.network + 1}:{self.case.start + 1}"

    def _plan_changed(self) -> None:
        first = self._first_case()
        if first.params != self.case.params or first.seed != self.case.seed:
            self._last_pick.clear()
            self._watch(first, keep_frame=False)

    def _watch(self, case: Case, *, stay: bool = False, keep_frame: bool = True) -> None:
        """Play a start. With ``stay``, the next one does not follow by itself."""
        self.case = case
        self._stay = stay
        self._seconds_at_rest = 0.0
        self._scrambled: list[int] = []
        self._search.cancel()
        self._twin = self._wanted_twin()
        begin: BeginRun = counted_run
        if not self.host.deterministic:
            begin = partial(run_or_preview, self.host.threads)
        self.player.begin(partial(PlayedRun, begin, case, self._twin), keep_frame=keep_frame)

    def _next_start(self) -> None:
        self._watch(replace(self.case, start=(self.case.start + 1) % self.state.params.trials))

    def _next_network(self) -> None:
        self._watch(replace(self.case, network=self.case.network + 1, start=0))

    def _step(self) -> None:
        """Go on to the end of a step. The animation moves in ticks, which are parts of one."""
        ticks = self.player.owed_steps
        if self.player.frame and not self.player.busy:
            ticks += self.player.frame.ticks
        self.player.step(TICKS - ticks % TICKS)

    def _step_back(self) -> None:
        self.playback.paused = True
        self.player.owed_steps = 0
        self._seconds_at_rest = 0.0
        self.player.change(lambda run: run.step_back())

    def _switch_spins(self) -> None:
        key = "icons" if self.shown["live"].key == "raw" else "raw"
        self.show(DEFINITION.view(key))

    def _scramble_next(self) -> None:
        module = 0
        if self._scrambled:
            module = (self._scrambled[-1] + 1) % self.state.params.module_count
        self._scramble(module)

    def _scramble(self, module: int) -> None:
        self._stay = True
        self._scrambled = [*self._scrambled, module][-_MOST_SCRAMBLES_IN_COMMAND:]
        self.player.change(lambda run: run.scramble(module))
        self.host.notify(f"Scrambled module {module + 1}. Press r for the next start.")

    def _offer_kinds(self) -> None:
        point = self.state.probe()
        if point is None:
            raise InputError("nothing has been counted here yet; press , or . to go to a point")
        starts = point.extras["starts"]
        options = []
        for kind in Kind:
            key = "v_g" if kind is Kind.RECALLED else kind.key
            count = round(point.estimates[key].value * starts)
            pick = partial(self._pick, kind, count=count, networks=point.repeats)
            options.append(Option(kind.words, f"{count:,} of {starts:,} starts", pick))
        self.host.choose("Watch a start that ended as", options)

    def _pick(self, kind: Kind, *, count: int, networks: int) -> None:
        """Watch the next of the ``count`` starts that ended in a kind of attractor."""
        if not count:
            raise InputError(f"no counted start at this point ended as {kind.words}")
        skip = (self._last_pick.get(kind, -1) + 1) % count
        self._last_pick[kind] = skip
        near = self.case

        def search(stop: StopFlag) -> Generator[Case, None, None]:
            yield find_case(near, kind, networks=networks, skip=skip, stop=stop)

        self._search.start(search)
        self.host.notify(
            f"Start {skip + 1} of the {count:,} that ended as {kind.words}. Press r to go on."
        )

    def _network_builder(self) -> Callable[[RunContext], Network]:
        case = self.case

        def build(context: RunContext) -> Network:
            from engine.hebbian.instance import Instance  # numba loads on the worker

            return Instance(case.params, case.seed, case.network, context.stop).network

        return build

    def _send_model(self) -> None:
        """With the same settings and seed, Landscape has the first network that is counted here."""
        from engine.landscape.params import LandscapeParams  # it would delay the first frame

        shared = LandscapeParams.declarations()
        values = {
            name: value for name, value in self.state.params.changed().items() if name in shared
        }
        self.host.load(Settings({**values, "seed": self.state.sampling.seed}, lab="landscape"))

    def _send_network(self) -> None:
        case = self.case
        key = unit_key(case.seed, case.params, case.network)
        send_to_modules(self.host, self.name, case.params, key, self._network_builder())


def _generator_facts(params: RecallParams) -> list[tuple[str, str]]:
    if params.r_c is None:
        return []
    crossing = 1 - params.rho_in * (params.module_size - 1) / params.degree
    return [("links that cross", f"{crossing:.0%}"), ("50% cross at r_c", number(params.r_c, 3))]


def _assignments(params: RecallParams, other: RecallParams) -> str:
    """The ``name=value`` words that turn the other parameters into these."""
    words = []
    for name, value in params.effective().items():
        if value != getattr(other, name):
            words.append(f"{name}={format_value(value)}")
    return shlex.join(words)


LAB = RecallLab

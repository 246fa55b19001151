"""The Recall tab: basin curves, beside one run that is watched."""

from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial

from engine.base.errors import InputError, pluralize
from engine.base.parameters import format_value
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams
from engine.network.graph import Network
from engine.recall.frame import TICKS, Case, Frame
from engine.recall.model import RECALL
from engine.recall.presets import PRESETS
from engine.runtime.cancel import StopFlag
from engine.runtime.context import RunContext
from engine.sweeps.plan import Plan
from tui.figures.lines import number
from tui.labkit.command_line import point_flags
from tui.labkit.lab import Host, Key, Option, View, find_view
from tui.labkit.network_input import NetworkLab
from tui.labs.recall.player import Player, find_case
from tui.labs.recall.views import VIEWS, landmarks

_TICKS_PER_SECOND = 3 * TICKS
_REST_SECONDS = 2.0


class RecallLab(NetworkLab):
    """Plays the counted starts one after another, unless the user has picked or disturbed one."""

    name = "recall"
    about = (
        "A network of N spins in equal modules stores p random patterns by the Hebb rule. From "
        "a random start, spins follow their neighbours until none wants to flip. v_g is the "
        "share of starts that end in a stored pattern, and v_m the same for single modules.\n"
        "With few links between modules (small r) each module recalls a pattern of its own: a "
        "chimera. With many, the whole network can fall into a mixture of patterns. Recall is "
        "best in between, near r_c, where half of a node's links leave its module.\n"
        "Each grid is one module, lit where it agrees with its nearest pattern, and labelled "
        "with that pattern, its sign and the overlap.\n"
        "From Pradhan, Dasgupta and Sinha, Modular organization enhances the robustness of "
        "attractor network dynamics."
    )
    views = VIEWS
    presets = PRESETS
    model = RECALL
    command_name = "sweep"
    first_fields = ("r", "rewire", "patterns", "nodes", "modules", "degree")
    landmarks = staticmethod(landmarks)

    @classmethod
    def usual_view(cls, plan: Plan) -> str:
        """Cued starts and other measures have views of their own."""
        if plan.sampling.measure_key != "v_g":
            return "measure"
        return "cue" if all(p.changed().get("start") for p in plan.points) else "basins"

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.case = Case(self.params, self.plan.sampling.seed)
        self.frame: Frame | None = None
        self._player = Player()
        self._live, self._search = self.new_runner(), self.new_runner()
        self._held = False
        self._rested = 0.0
        self._extra_ticks = 0
        self._scrambles: list[int] = []
        self._scrambled: list[int] = []
        self._picks: dict[Kind, int] = {}

    @property
    def params(self) -> RecallParams:
        """The current values."""
        assert isinstance(self.plan.base, RecallParams)
        return self.plan.base

    @property
    def converged(self) -> bool:
        """Whether the watched run is over."""
        waiting = self._scrambles or self._live.busy or self._search.busy
        return bool(self.frame and self.frame.finished and not waiting)

    def plan_changed(self) -> None:
        """Watch the first start of the new point."""
        case = Case(self.params, self.plan.sampling.seed)
        if (case.params, case.seed) != (self.case.params, self.case.seed):
            self._picks.clear()
            self.frame = None
            self._watch(case)

    def wake(self) -> None:
        """Go on with the sweep and the run."""
        super().wake()
        self._live.start(partial(self._player.play, self.case, False, (), 0))

    def tick(self, seconds: float) -> None:
        """Show the newest frame and ask for the next."""
        super().tick(seconds)
        if found := self._search.poll():
            self._watch(found, held=True)
            self.playback.paused = False
        while frame := self._live.poll():
            self.frame = frame
        if self._live.busy or self._live.failure or self.frame is None:
            return
        if self.frame.finished and not self._scrambles:
            self._extra_ticks = 0
            self._rested += 0 if self.playback.paused or self._held else seconds
            if self._rested * self.playback.speed**0.5 >= _REST_SECONDS:
                self._restart()
            return
        ticks = self._extra_ticks + (
            0 if self._scrambles else self.playback.take(seconds * _TICKS_PER_SECOND)
        )
        if ticks or self._scrambles:
            self._live.start(partial(self._player.play, self.case, False, self._scrambles, ticks))
            self._extra_ticks, self._scrambles = 0, []

    def source(self, kind: str) -> object:
        """The frame or the curves."""
        if kind == "frame":
            return self._live.failure or self.frame or "Building the network…"
        return super().source(kind)

    def facts(self) -> list[tuple[str, str]]:
        """What follows from the network's parameters, and which run is shown."""
        generator = [("r_c", number(self.params.r_c, 3)), ("ρ_in", number(self.params.rho_in, 3))]
        watched = ("network:start", f"{self.case.network + 1}:{self.case.start + 1}")
        return [*(super().facts() or generator), watched]

    def status(self) -> list[str]:
        """The measure at the current values, and the speed."""
        point, key = self.probe(), self.plan.sampling.measure_key
        key = "v_cue" if key == "v_g" and self.params.start == "cued" else key
        items = self.sweep_status()
        if point:
            value = f"{RECALL.measures[key].label} {point.estimates[key]}"
            stuck = point.extras["unconverged"]
            items = [
                value,
                *[f"{stuck:,} unconverged"] * bool(stuck),
                pluralize(point.extras["starts"], "starts"),
                *items,
            ]
        if self.progress and self.progress.units_per_second:
            rate = float(f"{self.progress.units_per_second * self.params.trials:.2g}")
            items += [f"{rate:,.0f} starts/s", pluralize(self.progress.threads, "threads")]
        return items

    def keys(self) -> list[Key]:
        """The keys of the live view."""
        return [
            *self.playback.keys(self._step, self._restart),
            Key("g", "generate a new network", self._new_network),
            Key("s", "switch between matching and raw spins", self._switch_spins),
            Key("w", "watch a counted start, by kind of attractor", self._offer_kinds, "watch"),
            Key("k", "scramble a module (or click one), and see it heal", self._scramble_next),
            *super().keys(),
        ]

    def click(self, view: View, value: float) -> None:
        """A click on a module scrambles it."""
        if view.key in ("spins", "raw"):
            self._scramble(int(value))
        else:
            super().click(view, value)

    def command(self, view: View) -> list[str]:
        """For the watched run, the command that plays it to its end."""
        if view.source == "curves":
            return super().command(view)
        x = RECALL.usual_x(self.params)
        plan = self.plan.with_value("networks", 1).with_value("precision", 0)
        alone = (
            [] if x in self.params.changed() else [f"--{x}", format_value(getattr(self.params, x))]
        )
        scrambles = [word for module in self._scrambled for word in ("--scramble", str(module + 1))]
        start = f"{self.case.network + 1}:{self.case.start + 1}"
        return [
            "modtui",
            "sweep",
            *alone,
            *point_flags(plan),
            "--watch",
            start,
            *scrambles,
            "--view",
            view.key,
        ]

    def shown_network(self) -> Callable[[RunContext], Network]:
        """The network that is watched."""
        case = self.case

        def build(context: RunContext) -> Network:
            from engine.hebbian.instance import Instance

            return Instance(case.params, case.seed, case.network, context.stop).network

        return build

    def _watch(self, case: Case, *, held: bool = False) -> None:
        self.case, self._held, self._rested, self._extra_ticks = case, held, 0.0, 0
        self._scrambles, self._scrambled = [], []
        self._search.cancel()
        self._live.start(partial(self._player.play, case, True, (), 0))

    def _restart(self) -> None:
        self._watch(replace(self.case, start=(self.case.start + 1) % self.params.trials))

    def _new_network(self) -> None:
        self._watch(replace(self.case, network=self.case.network + 1, start=0))

    def _step(self) -> None:
        self.playback.paused = True
        ticks = (self.frame.ticks if self.frame and not self._live.busy else 0) + self._extra_ticks
        self._extra_ticks += TICKS - ticks % TICKS

    def _switch_spins(self) -> None:
        self.show(find_view(self.views, "raw" if self.shown["live"].key == "spins" else "spins"))

    def _scramble_next(self) -> None:
        self._scramble(
            (self._scrambled[-1] + 1 if self._scrambled else 0) % self.params.module_count
        )

    def _scramble(self, module: int) -> None:
        self._held = True
        self._scrambles = [*self._scrambles, module]
        self._scrambled = [*self._scrambled[-99:], module]
        self.host.notify(f"Scrambled module {module + 1}. r goes on to the next start.")

    def _offer_kinds(self) -> None:
        point = self.probe()
        if point is None:
            raise InputError("nothing has been counted at this point yet; , and . go to one")
        options = []
        for kind in Kind:
            share = point.estimates["v_g" if kind is Kind.RECALLED else kind.key].value
            count = round(share * point.extras["starts"])
            note = f"{count:,} of {point.extras['starts']:,} starts"
            options.append(
                Option(kind.words, note, partial(self._pick, kind, count, point.repeats))
            )
        self.host.choose("Watch a start that ended as", options)

    def _pick(self, kind: Kind, count: int, networks: int) -> None:
        if not count:
            raise InputError(f"no counted start at this point ended as {kind.words}")
        skip = self._picks[kind] = (self._picks.get(kind, -1) + 1) % count
        near = self.case

        def search(stop: StopFlag) -> Generator[Case, None, None]:
            yield find_case(near, networks, kind, skip, stop)

        self._search.start(search)
        self.host.notify(
            f"Start {skip + 1} of the {count:,} that ended as {kind.words}; r goes on."
        )

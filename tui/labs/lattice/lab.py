"""The Lattice tab: the live lattice, beside its curves against temperature."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from engine.base.errors import pluralize
from engine.lattice.live import Frame, LiveRun
from engine.lattice.model import LATTICE, LatticeSampling
from engine.lattice.params import LatticeParams
from engine.network.graph import Network
from engine.runtime.cancel import StopFlag
from engine.runtime.context import RunContext
from tui.figures.export import to_csv
from tui.figures.lines import number
from tui.labkit.controls import Key, Option
from tui.labkit.host import Host
from tui.labkit.lab import Lab
from tui.labkit.player import Player
from tui.labkit.sending import save_network_option, save_option, send, send_network
from tui.labkit.sources import RunTask, shows_curves
from tui.labkit.sweep_controls import SweepControls
from tui.labkit.sweep_state import SweepState
from tui.labkit.view import AnyView
from tui.labs.lattice.definition import DEFINITION
from tui.labs.lattice.run_views import series_rows
from tui.labs.lattice.sources import Sources, network_task, series_task
from tui.labs.lattice.transition import paper_t_c

_SWEEPS_PER_SECOND = 12


class _Beginning(NamedTuple):
    """What decides a run's first spins. Any other change applies to the running spins."""

    seed: int
    side: int
    start: str


class LatticeLab(Lab[Sources]):
    """Temperature and couplings change under the running spins."""

    definition = DEFINITION
    state: SweepState[LatticeParams, LatticeSampling, Frame]

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.state = SweepState(DEFINITION, host, self.new_runner, on_change=self._plan_changed)
        self.controls = SweepControls(self.state, selected=lambda: self.selected)
        self.player: Player[LiveRun, Frame] = Player(
            self.new_runner(), self.playback, frame_of=LiveRun.frame, waiting="Setting up…"
        )
        self._run_number = 0
        self._quenched = False
        self._beginning: _Beginning | None = None

    def sources(self, run: RunTask) -> Sources:
        return self.state.sources(run, self.player.outcome)

    def wake(self) -> None:
        super().wake()
        self._plan_changed()

    def tick(self, seconds: float) -> None:
        super().tick(seconds)
        self.player.tick(seconds * _SWEEPS_PER_SECOND)

    def facts(self) -> list[tuple[str, str]]:
        """Other values of T_c, to compare with the measured one."""
        params = self.state.params
        facts = []
        if quoted := paper_t_c(params):
            facts.append(("paper's T_c", str(quoted)))
        facts.append(("its eq. 5", number(params.equation_5, 3)))
        facts.append(("mean field", number(params.mean_field_t_c, 3)))
        return facts

    def status(self) -> list[str]:
        items = []
        if point := self.state.probe():
            for key in dict.fromkeys(("abs_magnetisation", self.state.sampling.measure_key)):
                items.append(f"{LATTICE.measures[key].label} {point.estimates[key]}")
            items.append(pluralize(point.repeats, "runs"))
            if LATTICE.too_short(point.params, point.estimates["tau"].value):
                items.append("runs are too short: raise sweeps")
        return [*items, *self.state.status()]

    def keys(self) -> list[Key]:
        restart = partial(self._restart, quench=False)
        quench = partial(self._restart, quench=True)
        return [
            *self.playback.keys(step=self.player.step, restart=restart),
            Key.single("k", "quench: go on from random spins", quench, footer="quench"),
            *self.controls.keys(),
            Key.single(
                ">",
                "send the functional network to Modules",
                self._send_network,
                footer="to Modules",
            ),
            Key.single("<", "send the magnetisation series to Signal", self._send_series),
        ]

    def saves(self) -> list[Option]:
        make_series = self._series_maker()
        series = save_option(
            self.host,
            label="Series",
            note="as CSV: magnetisation and energy of one run",
            name="lattice.csv",
            make=lambda _path, context: make_series(context),
        )
        network = save_network_option(self.host, "lattice", self._network_builder())
        return [self.controls.save_option(), network, series]

    def click(self, view: AnyView[Sources], value: float) -> None:
        if shows_curves(view):
            self.controls.click(self.figure(view.panel), value)

    def _plan_changed(self) -> None:
        params = self.state.params
        beginning = _Beginning(self.state.sampling.seed, params.side, params.start)
        if self.player.frame and beginning == self._beginning:
            self.player.change(lambda run: run.retune(params))
        else:
            self._beginning = beginning
            self._begin()

    def _restart(self, *, quench: bool) -> None:
        self._run_number += 1
        self._quenched = quench
        self.analyses.retry()
        self._begin()

    def _begin(self) -> None:
        params = self.state.params
        make_run = partial(
            LiveRun, params, self.state.sampling.seed, self._run_number, quench=self._quenched
        )

        def build(_previous: LiveRun | None, _stop: StopFlag) -> LiveRun:
            return make_run()

        frame = self.player.frame
        self.player.begin(build, keep_frame=frame is not None and frame.params.side == params.side)

    def _network_builder(self) -> Callable[[RunContext], Network]:
        build = network_task(self.state.params, self.state.sampling)
        return lambda context: build(context).network

    def _series_maker(self) -> Callable[[RunContext], bytes]:
        record = series_task(self.state.params, self.state.sampling)
        return lambda context: to_csv(series_rows(record(context))).encode()

    def _file_stem(self) -> str:
        params = self.state.params
        return f"lattice-n{params.exponent:g}-T{params.temperature:g}"

    def _send_network(self) -> None:
        send_network(self.host, "modules", self._file_stem(), self._network_builder())

    def _send_series(self) -> None:
        send(self.host, "signal", f"{self._file_stem()}.csv", self._series_maker())


LAB = LatticeLab

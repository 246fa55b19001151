"""The Lattice tab: the live lattice, beside its curves against temperature."""

from collections.abc import Callable
from functools import partial
from typing import Any

from engine.base.errors import pluralize
from engine.lattice.live import Frame, LiveRun
from engine.lattice.model import LATTICE, LatticeSampling
from engine.lattice.params import PAPER_T_C, LatticeParams
from engine.lattice.presets import PRESETS
from engine.network.graph import Network
from engine.runtime.cancel import StopFlag
from engine.runtime.context import RunContext, Task
from engine.sweeps.plan import Plan
from tui.figures.export import to_csv
from tui.figures.lines import number
from tui.labkit.lab import Host, Key, Option
from tui.labkit.player import Playing
from tui.labkit.sending import save_network_option, save_option, send, send_network
from tui.labkit.sweep_state import SweepLab
from tui.labs.lattice.sources import analysis
from tui.labs.lattice.views import VIEWS, landmarks, series_rows

_SWEEPS_A_SECOND = 12
_VIEWS = {
    "abs_magnetisation": "magnetisation",
    "energy_per_spin": "energy",
    "specific_heat": "heat",
}


class _Player:
    """Holds the run between frames. Only the live channel's jobs touch it."""

    def __init__(self) -> None:
        self._watch: LiveRun | None = None
        self._run: object = None

    def play(
        self, params: LatticeParams, run: tuple[int, int, bool], sweeps: int, stop: StopFlag
    ) -> Frame:
        if self._watch is None or (run, params.side, params.start) != self._run:
            self._watch = LiveRun(params, run[0], run[1], quench=run[2])
            self._run = (run, params.side, params.start)
        self._watch.retune(params)
        self._watch.advance(sweeps, stop)
        return self._watch.frame()


class LatticeLab(SweepLab):
    """Temperature and couplings change under the running spins."""

    name = "lattice"
    about = (
        "Spins on a square lattice stand for neurons that fire or rest. Every pair is coupled, "
        "by J/r^n at distance r, and the temperature T flips spins against their neighbours. "
        "Below a critical temperature the lattice orders; there the susceptibility χ peaks.\n"
        "The functional network links spins whose series, averaged over an ensemble of runs, "
        "are correlated. The measured T_c is far from the paper's, and both are shown.\n"
        "From Gund and Singh, Emergence of functional cortical patterns of neurons characterize "
        "the self-organizing way to cognition in brain."
    )
    views = VIEWS
    presets = PRESETS
    model = LATTICE
    command_name = "lattice"
    landmarks = staticmethod(landmarks)
    live_share = 0.52
    square_live = True

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.playing: Playing[Frame] = Playing(self.new_runner(), self.playback)
        self._player, self._index, self._quench = _Player(), 0, False

    @classmethod
    def usual_view(cls, plan: Plan) -> str:
        """That of the chosen measure."""
        return _VIEWS.get(plan.sampling.measure_key, plan.sampling.measure_key)

    @property
    def params(self) -> LatticeParams:
        """The current values."""
        assert isinstance(self.plan.base, LatticeParams)
        return self.plan.base

    def call(self, kind: str) -> Task[Any] | None:
        """The functional network, and what is made of several."""
        return None if kind in ("frame", "curves") else self._analysis(kind)

    def plan_changed(self) -> None:
        """Go on under the new values."""
        frame, run = self.playing.frame, (self.plan.sampling.seed, self._index, self._quench)
        keep = bool(frame and frame.params.side == self.params.side)
        self.playing.begin(partial(self._player.play, self.params, run), keep=keep)

    def wake(self) -> None:
        """Go on with the sweep and the run."""
        super().wake()
        self.plan_changed()

    def tick(self, seconds: float) -> None:
        """Show the newest frame and ask for the next."""
        super().tick(seconds)
        self.playing.tick(seconds * _SWEEPS_A_SECOND)

    def source(self, kind: str) -> object:
        """The frame, the curves or an analysis."""
        return self.playing.source("Setting up…") if kind == "frame" else super().source(kind)

    def facts(self) -> list[tuple[str, str]]:
        """Values of T_c to hold against the measured one."""
        params = self.params
        quoted = [("paper's T_c", str(t)) for n, t in PAPER_T_C.items() if n == params.exponent]
        return [
            *quoted,
            ("its eq. 5", number(params.equation_5, 3)),
            ("mean field", number(params.mean_field_t_c, 3)),
        ]

    def status(self) -> list[str]:
        """The measures at the current values."""
        items = []
        if point := self.probe():
            keys = dict.fromkeys(("abs_magnetisation", self.plan.sampling.measure_key))
            items = [f"{LATTICE.measures[key].label} {point.estimates[key]}" for key in keys]
            items += [pluralize(point.repeats, "runs")]
            items += ["short for its τ: raise sweeps"] * LATTICE.too_short(
                point.params, point.estimates["tau"].value
            )
        return [*items, *self.sweep_status()]

    def keys(self) -> list[Key]:
        """The keys of the live view, and those that send results on."""
        return [
            *self.playback.keys(self.playing.step, partial(self._restart, False)),
            Key("k", "quench: go on from random spins", partial(self._restart, True), "quench"),
            *super().keys(),
            Key(">", "send the functional network to Modules", self._send_network, "to Modules"),
            Key("<", "send the magnetisation series to Signal", self._send_series),
        ]

    def saves(self) -> list[Option]:
        """The sweep, the functional network, and a run's series."""
        series = self._series()
        note = "as CSV: magnetisation and energy of one run"
        return [
            *super().saves(),
            save_network_option(self.host, "lattice", self._network()),
            save_option(
                self.host, "Series", note, "lattice.csv", lambda _, context: series(context)
            ),
        ]

    def _analysis(self, kind: str) -> Task[Any]:
        assert isinstance(self.plan.sampling, LatticeSampling)
        return analysis(kind, self.params, self.plan.sampling)

    def _restart(self, quench: bool) -> None:
        self._index, self._quench = self._index + 1, quench
        self.analyses.retry()
        self.plan_changed()

    def _network(self) -> Callable[[RunContext], Network]:
        call = self._analysis("network")
        return lambda context: call(context).network

    def _series(self) -> Callable[[RunContext], bytes]:
        call = self._analysis("series")
        return lambda context: to_csv(series_rows(call(context))).encode()

    def _file_name(self) -> str:
        return f"lattice-n{self.params.exponent:g}-T{self.params.temperature:g}"

    def _send_network(self) -> None:
        send_network(self.host, "modules", self._file_name(), self._network())

    def _send_series(self) -> None:
        send(self.host, "signal", f"{self._file_name()}.csv", self._series())

"""The Signal tab."""

from functools import partial
from typing import Any

from engine.base.errors import InputError, pluralize
from engine.base.settings import Preset
from engine.files.options import AnyOptions, short_name
from engine.signal.analyses import LoadedSeries, SeriesAnalysis
from engine.signal.params import SignalParams
from tui.labkit.file_state import FileLab
from tui.labkit.lab import Key, Option, View
from tui.labkit.sending import save_network_option, send_network
from tui.labs.signal.sources import analysis
from tui.labs.signal.views import VIEWS

_CHOOSERS = {"channel": "name", "trials": "trial", "condition": "condition"}


class SignalLab(FileLab):
    """One of the chosen series is drawn; the tables cover them all."""

    name = "signal"
    about = (
        "The visibility graph of a series links two samples if none between them reaches their "
        "line of sight. Its measures against degree can be held against the lattice's.\n"
        "MFDFA measures how the fluctuations F_q of a series grow with the scale s: large ones "
        "at q > 0, small ones at q < 0. If the slope H_q changes with q the series is "
        "multifractal, and its spectrum f(α) is wide.\n"
        "o opens EEG trials, EDF, or any table of series; a folder opens all that is in it.\n"
        "From Gund and Singh, Emergence of functional cortical patterns of neurons characterize "
        "the self-organizing way to cognition in brain."
    )
    views = VIEWS
    presets = (
        Preset("cascade", "synthetic multifractal noise", {"files": ()}),
        Preset("binomial", "the exact binomial cascade", {"files": (), "example": "binomial"}),
        Preset("noise", "white noise: H_q is 1/2 throughout", {"files": (), "example": "noise"}),
        Preset("quadratic", "what is open, with parabolas taken out", {"detrend": 2}),
        Preset(
            "beside-lattice", "what is open, in the paper's Table I", {"side": 32}, view="table-one"
        ),
    )
    opens = "EEG trials, EDF or a table of series; a folder or a pattern opens several."
    always = ("chosen", "one")
    params_type = SignalParams
    first_fields = ("shown", "channel", "trials", "condition", "example", "scales", "q", "detrend")
    lasting = ("seed", "q", "detrend", "side")
    analysis = staticmethod(analysis)

    @property
    def drawn(self) -> SeriesAnalysis | None:
        """The series that is drawn, once it has been analysed."""
        outcome = self.analyses.outcome(self.call("one"))
        return outcome if isinstance(outcome, SeriesAnalysis) else None

    def relevant(self, name: str) -> bool:
        """Choosing and reading concern files; the example, their absence."""
        if name in ("shown", *_CHOOSERS, *AnyOptions.declarations()):
            return bool(self.state.files)
        return name != "example" or not self.state.files

    def understood(self, result: LoadedSeries) -> str:
        """The files and their series."""
        first = next(iter(result.recordings.values()))
        series = f"{len(result.items):,} series of {len(result.items[0].channel.values):,} samples"
        return "; ".join(
            (
                f"{pluralize(len(result.recordings), 'files')}, {first.format}: {series}",
                *first.notes,
            )
        )

    def set(self, name: str, value: Any) -> None:
        """Another choice of series begins with its first."""
        if name == "shown" and self.result:
            self.result.pick(value)
        self.change(
            **{
                **({"shown": 1} if name in (*_CHOOSERS, *AnyOptions.declarations()) else {}),
                name: value,
            }
        )

    def nudge(self, name: str, direction: int) -> None:
        """Channels, trials and conditions go through those that the files have, and all."""
        chosen: LoadedSeries | None = self.result
        if name == "shown":
            self.set(
                name, (self.state.params.shown - 1 + direction) % len(self._chosen().items) + 1
            )
        elif name in _CHOOSERS and chosen:
            channels = (c for recording in chosen.recordings.values() for c in recording.channels)
            held = dict.fromkeys(getattr(channel, _CHOOSERS[name]) for channel in channels)
            values = ["", *(str(value) for value in held if value not in (None, ""))]
            now = getattr(self.state.params, name)
            self.set(
                name,
                values[((values.index(now) if now in values else 0) + direction) % len(values)],
            )
        else:
            super().nudge(name, direction)

    def click(self, view: View, value: float) -> None:
        """Draw the series whose row was clicked."""
        if view.key == "table":
            self.set("shown", int(value) + 1)

    def status(self) -> list[str]:
        """Which series is drawn, and any problem with it."""
        if not (self.drawn and self.result):
            return []
        one, held = self.drawn, self.drawn.fluctuation
        items = [
            f"series {self.state.params.shown:,} of {len(self.result.items):,}",
            short_name(one.item.file),
        ]
        items += (
            [f"left out {pluralize(held.flat_segments, 'flat segments')}"]
            if held and held.flat_segments
            else []
        )
        return [*filter(None, [one.problem]), *items]

    def keys(self) -> list[Key]:
        """Keys for the series."""
        return [
            Key(", .", "previous, next series", partial(self.nudge, "shown"), "series"),
            Key(">", "send the visibility graph to Modules", self._send, "to Modules"),
            *super().keys(),
        ]

    def saves(self) -> list[Option]:
        """The visibility graph."""
        one = self.drawn
        return (
            [save_network_option(self.host, "visibility", lambda _: one.network())] if one else []
        )

    def _chosen(self) -> LoadedSeries:
        if not self.result:
            raise InputError("the series are not there yet")
        return self.result

    def _send(self) -> None:
        if not (one := self.drawn):
            raise InputError("the graph is not there yet")
        send_network(self.host, "modules", f"visibility-{one.item.label}", lambda _: one.network())

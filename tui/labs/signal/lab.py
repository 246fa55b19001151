"""The Signal tab."""

from collections.abc import Callable
from typing import Any

from engine.base.errors import InputError, pluralize
from engine.files.options import AnyOptions, short_name
from engine.files.series.recording import Channel
from engine.signal.analyses import LoadedSeries, SeriesAnalysis
from engine.signal.params import SignalParams
from tui.labkit.controls import Field, Key, Option
from tui.labkit.file_state import FileState
from tui.labkit.host import Host
from tui.labkit.lab import Lab
from tui.labkit.outcome import Outcome, require, value_or_none
from tui.labkit.sending import save_network_option, send_network
from tui.labkit.sources import RunTask
from tui.labkit.view import AnyView
from tui.labs.signal.definition import DEFINITION
from tui.labs.signal.sources import Sources, loaded_series, shown_series

_FILTERS: dict[str, Callable[[Channel], object]] = {
    "channel": lambda channel: channel.name,
    "trials": lambda channel: channel.trial,
    "condition": lambda channel: channel.condition,
}
"""The parameters that choose among a file's series, and what each of them looks at."""

_DECIDE_THE_SERIES = {*_FILTERS, *AnyOptions.declarations()}


class SignalLab(Lab[Sources]):
    """One of the chosen series is drawn, and the tables cover them all."""

    definition = DEFINITION
    state: FileState[SignalParams]

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.state = FileState(DEFINITION, self)

    @property
    def loaded(self) -> LoadedSeries | None:
        """The chosen series, once the files have been read."""
        return value_or_none(self.reading())

    @property
    def drawn(self) -> SeriesAnalysis | None:
        """The series that is drawn, once it has been analysed."""
        return value_or_none(self.outcome(shown_series))

    def sources(self, run: RunTask) -> Sources:
        return self.state.choice.sources(run)

    def needs(self) -> list[Callable[[Sources], object]]:
        return [loaded_series, shown_series, *super().needs()]

    def reading(self) -> Outcome[LoadedSeries]:
        return self.outcome(loaded_series)

    def understood(self) -> str:
        loaded = require(self.reading())
        recording = next(iter(loaded.recordings.values()))
        files = pluralize(len(loaded.recordings), "files")
        series = f"{len(loaded.items):,} series of {len(loaded.items[0].channel.values):,} samples"
        return "; ".join((f"{files}, {recording.format}: {series}", *recording.notes))

    def changes_for(self, name: str, value: Any) -> dict[str, Any]:
        if name == "shown" and self.loaded:
            self.loaded.pick(value)  # refuses a series that is not there
        if name in _DECIDE_THE_SERIES:
            return {"shown": 1, name: value}
        return {name: value}

    def fields(self) -> list[Field]:
        hidden = {"example"} if self.state.files else {"shown", *_DECIDE_THE_SERIES}
        return [field for field in super().fields() if field.parameter.name not in hidden]

    def nudge(self, name: str, direction: int) -> None:
        if name == "shown":
            self._move_to_series(direction)
        elif name in _FILTERS and self.loaded:
            self._move_filter(name, direction, self.loaded)
        else:
            super().nudge(name, direction)

    def click(self, view: AnyView[Sources], value: float) -> None:
        if view.key in ("table", "overview"):
            self.state.set("shown", int(value) + 1)

    def status(self) -> list[str]:
        drawn = self.drawn
        loaded = self.loaded
        if drawn is None or loaded is None:
            return []
        items = []
        if drawn.problem:
            items.append(drawn.problem)
        items.append(f"series {self.state.params.shown:,} of {len(loaded.items):,}")
        items.append(short_name(drawn.item.file))
        if drawn.fluctuation and drawn.fluctuation.flat_segments:
            items.append(f"left out {pluralize(drawn.fluctuation.flat_segments, 'flat segments')}")
        return items

    def keys(self) -> list[Key]:
        return [
            Key.pair((",", "."), "previous, next series", self._move_to_series, footer="series"),
            Key.single(
                ">", "send the visibility graph to Modules", self._send_graph, footer="to Modules"
            ),
            *self.state.keys(),
        ]

    def saves(self) -> list[Option]:
        drawn = self.drawn
        if drawn is None:
            return []
        return [save_network_option(self.host, "visibility", lambda _context: drawn.network())]

    def _move_to_series(self, direction: int) -> None:
        loaded = self.loaded
        if loaded is None:
            raise InputError("the series are not there yet")
        index = (self.state.params.shown - 1 + direction) % len(loaded.items)
        self.state.set("shown", index + 1)

    def _move_filter(self, name: str, direction: int, loaded: LoadedSeries) -> None:
        """Go through the values that the files have. The first, which is empty, keeps them all."""
        values = {"": None}
        for recording in loaded.recordings.values():
            for value in map(_FILTERS[name], recording.channels):
                if value is not None:
                    values[str(value)] = None
        choices = list(values)
        current = getattr(self.state.params, name)
        index = choices.index(current) if current in choices else 0
        self.state.set(name, choices[(index + direction) % len(choices)])

    def _send_graph(self) -> None:
        drawn = self.drawn
        if drawn is None:
            raise InputError("the graph is not there yet")
        name = f"visibility-{drawn.item.label}"
        send_network(self.host, "modules", name, lambda _context: drawn.network())


LAB = SignalLab

"""The analyses that the Signal tab and ``modtui signal`` ask for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.analysis.measures import DegreeProfile, measure_network, profile_of
from engine.base.arrays import Floats
from engine.base.errors import InputError, pluralize, quoted_list, unknown_name_error
from engine.files.options import SeriesOptions, short_name
from engine.files.series.reading import read_series_file
from engine.files.series.recording import Channel, Recording
from engine.network.graph import Links, Network, from_links
from engine.runtime.cancel import Stop
from engine.runtime.context import RunContext, cache_last_result
from engine.signal.examples import example_series
from engine.signal.fluctuation import Fluctuation, analyse
from engine.signal.params import FluctuationParams, Selection


@dataclass(frozen=True)
class SeriesRequest:
    """What decides the series."""

    files: tuple[str, ...]
    selection: Selection
    example: str = "cascade"
    seed: int = 1


@dataclass(frozen=True, eq=False)
class SelectedSeries:
    """A chosen series."""

    file: str
    channel: Channel

    @property
    def label(self) -> str:
        """What tells it from the others."""
        channel = self.channel
        trial = "" if channel.trial is None else f"trial {channel.trial}"
        return " · ".join(filter(None, (channel.name, trial, channel.condition)))


@dataclass(frozen=True, eq=False)
class LoadedSeries:
    """The series that are used, and what was understood of each file."""

    items: tuple[SelectedSeries, ...]
    recordings: dict[str, Recording]

    def pick(self, number: int) -> SelectedSeries:
        """A series by its number from 1."""
        if number > len(self.items):
            raise InputError(f"shown must be from 1 to {len(self.items)}, not {number}")
        return self.items[number - 1]


@dataclass(frozen=True, eq=False)
class SeriesAnalysis:
    """One series. What could not be computed is None, and `problem` says why."""

    item: SelectedSeries
    edges: int | None
    fluctuation: Fluctuation | None
    problem: str
    links: Links | None = None

    def network(self) -> Network:
        """The visibility graph, whose nodes are the samples."""
        if self.links is None:
            raise InputError(self.problem)
        return from_links(self.links, len(self.item.channel.values))


@cache_last_result
def _read(
    context: RunContext, files: tuple[str, ...], options: SeriesOptions
) -> dict[str, Recording]:
    read = context.map(
        "files", lambda inner, file: read_series_file(file, options, inner.stop), files
    )
    return dict(zip(files, read, strict=True))


@cache_last_result
def choose(context: RunContext, request: SeriesRequest) -> LoadedSeries:
    """Read the files, and keep the channels, trials and conditions that are asked for."""
    wanted = request.selection
    if request.files:
        recordings = _read(context, request.files, wanted.part(SeriesOptions))
    else:
        channel = Channel(request.example, example_series(request.example, request.seed))
        recordings = {"synthetic": Recording((channel,), "synthetic series")}
    items = [
        SelectedSeries(file, channel)
        for file, held in recordings.items()
        for channel in held.channels
    ]
    for kind, text in (("channel", wanted.channel), ("condition", wanted.condition)):
        names = [
            item.channel.name if kind == "channel" else item.channel.condition for item in items
        ]
        kept = _matching(kind, text, list(dict.fromkeys(names))) if text else set(names)
        items = [item for item, name in zip(items, names, strict=True) if name in kept]
    if trials := wanted.trial_numbers:
        held = sorted({item.channel.trial for item in items if item.channel.trial is not None})
        items = [item for item in items if item.channel.trial in trials]
        if not items:
            raise InputError(
                f"none of those trials is there; the files have {quoted_list(held) or 'no trials'}"
            )
    return LoadedSeries(tuple(items), recordings)


def _matching(kind: str, text: str, names: list[str]) -> set[str]:
    """Exactly; else in any case; else, for a condition, by its start."""
    kept = set()
    for part in [text] if text in names else filter(None, map(str.strip, text.split(","))):
        loose = part.lower().replace("_", " ")
        found = (
            [name for name in names if name == part]
            or [name for name in names if name.lower().replace("_", " ").rstrip(".") == loose]
            or [name for name in names if kind == "condition" and name.lower().startswith(loose)]
        )
        if not found:
            raise unknown_name_error(kind, part, list(filter(None, names)))
        kept.update(found)
    return kept or set(names)


def usable(values: Floats) -> Floats:
    """The series, unless it has nothing to analyse. Empty cells at its end are no gap."""
    known = np.isfinite(values)
    if not known.any():
        raise InputError("it has no values")
    values = values[: len(known) - known[::-1].argmax()]
    if gaps := int((~known[: len(values)]).sum()):
        raise InputError(
            f"it has {pluralize(gaps, 'missing values')}, first at sample {known.argmin() + 1}"
        )
    if values.min() == values.max():
        raise InputError("it is flat")
    return values


def analyse_item(
    item: SelectedSeries, params: FluctuationParams | None, stop: Stop, *, keep: bool
) -> SeriesAnalysis:
    """The graph and, given parameters, the fluctuations: whichever of them can be had."""
    from engine.signal.visibility import visible_pairs

    links, fluctuation, problems = None, None, []
    try:
        values = usable(item.channel.values)
    except InputError as error:
        return SeriesAnalysis(item, None, None, str(error))
    try:
        links = visible_pairs(values, stop)
    except InputError as error:
        problems.append(str(error))
    try:
        fluctuation = analyse(values, params, stop) if params else None
    except InputError as error:
        problems.append(str(error))
    edges = None if links is None else len(links.sources)
    return SeriesAnalysis(item, edges, fluctuation, "; ".join(problems), links if keep else None)


def one(
    context: RunContext, request: SeriesRequest, shown: int, params: FluctuationParams | None
) -> SeriesAnalysis:
    """The series that is drawn."""
    return analyse_item(choose(context, request).pick(shown), params, context.stop, keep=True)


def everything(
    context: RunContext, request: SeriesRequest, params: FluctuationParams
) -> Sequence[SeriesAnalysis]:
    """Every chosen series."""
    items = choose(context, request).items
    return context.map(
        "series", lambda inner, item: analyse_item(item, params, inner.stop, keep=False), items
    )


def graph_profile(context: RunContext, request: SeriesRequest, shown: int) -> DegreeProfile:
    """The measures of the drawn series' visibility graph."""
    analysed = one(context, request, shown, None)
    if analysed.links is None:
        raise InputError(
            f"{short_name(analysed.item.file)}, {analysed.item.label}: {analysed.problem}"
        )
    return profile_of(measure_network(analysed.network(), request.seed, context.stop), context.stop)

"""The analyses that the Signal tab and ``modtui signal`` ask for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.analysis.measures import Profile, measure_network, profile_of
from engine.base.arrays import Floats
from engine.base.errors import InputError, counted, listed, not_among
from engine.files.options import SeriesOptions, short_name
from engine.files.series.reading import read_series_file
from engine.files.series.recording import Channel, Recording
from engine.network.graph import Links, Network, from_links
from engine.runtime.cancel import Stop
from engine.runtime.context import Work, remembered
from engine.signal.examples import example_series
from engine.signal.fluctuation import Fluctuation, analyse
from engine.signal.params import FluctuationParams, Selection


@dataclass(frozen=True)
class Study:
    """What decides the series."""

    files: tuple[str, ...]
    selection: Selection
    example: str = "cascade"
    seed: int = 1


@dataclass(frozen=True, eq=False)
class Item:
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
class Chosen:
    """The series that are used, and what was understood of each file."""

    items: tuple[Item, ...]
    recordings: dict[str, Recording]

    def pick(self, number: int) -> Item:
        """A series by its number from 1."""
        if number > len(self.items):
            raise InputError(f"shown must be from 1 to {len(self.items)}, not {number}")
        return self.items[number - 1]


@dataclass(frozen=True, eq=False)
class Analysed:
    """One series. What could not be computed is None, and `problem` says why."""

    item: Item
    edges: int | None
    fluctuation: Fluctuation | None
    problem: str
    links: Links | None = None

    def network(self) -> Network:
        """The visibility graph, whose nodes are the samples."""
        if self.links is None:
            raise InputError(self.problem)
        return from_links(self.links, len(self.item.channel.values))


@remembered
def _read(work: Work, files: tuple[str, ...], options: SeriesOptions) -> dict[str, Recording]:
    read = work.map("files", lambda inner, file: read_series_file(file, options, inner.stop), files)
    return dict(zip(files, read, strict=True))


@remembered
def choose(work: Work, study: Study) -> Chosen:
    """Read the files, and keep the channels, trials and conditions that are asked for."""
    wanted = study.selection
    if study.files:
        recordings = _read(work, study.files, wanted.part(SeriesOptions))
    else:
        channel = Channel(study.example, example_series(study.example, study.seed))
        recordings = {"synthetic": Recording((channel,), "synthetic series")}
    items = [Item(file, channel) for file, held in recordings.items() for channel in held.channels]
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
                f"none of those trials is there; the files have {listed(held) or 'no trials'}"
            )
    return Chosen(tuple(items), recordings)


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
            raise not_among(kind, part, list(filter(None, names)))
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
            f"it has {counted(gaps, 'missing values')}, first at sample {known.argmin() + 1}"
        )
    if values.min() == values.max():
        raise InputError("it is flat")
    return values


def analyse_item(
    item: Item, params: FluctuationParams | None, stop: Stop, *, keep: bool
) -> Analysed:
    """The graph and, given parameters, the fluctuations: whichever of them can be had."""
    from engine.signal.visibility import visible_pairs

    links, fluctuation, problems = None, None, []
    try:
        values = usable(item.channel.values)
    except InputError as error:
        return Analysed(item, None, None, str(error))
    try:
        links = visible_pairs(values, stop)
    except InputError as error:
        problems.append(str(error))
    try:
        fluctuation = analyse(values, params, stop) if params else None
    except InputError as error:
        problems.append(str(error))
    edges = None if links is None else len(links.sources)
    return Analysed(item, edges, fluctuation, "; ".join(problems), links if keep else None)


def one(work: Work, study: Study, shown: int, params: FluctuationParams | None) -> Analysed:
    """The series that is drawn."""
    return analyse_item(choose(work, study).pick(shown), params, work.stop, keep=True)


def everything(work: Work, study: Study, params: FluctuationParams) -> Sequence[Analysed]:
    """Every chosen series."""
    items = choose(work, study).items
    return work.map(
        "series", lambda inner, item: analyse_item(item, params, inner.stop, keep=False), items
    )


def graph_profile(work: Work, study: Study, shown: int) -> Profile:
    """The measures of the drawn series' visibility graph."""
    analysed = one(work, study, shown, None)
    if analysed.links is None:
        raise InputError(
            f"{short_name(analysed.item.file)}, {analysed.item.label}: {analysed.problem}"
        )
    return profile_of(measure_network(analysed.network(), study.seed, work.stop), work.stop)

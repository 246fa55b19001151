"""The analyses that the Signal tab and ``modtui signal`` ask for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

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
from engine.runtime.memory import NotEnoughMemory
from engine.signal.examples import example_series
from engine.signal.fluctuation import Fluctuation, analyse
from engine.signal.params import FluctuationParams, Selection
from engine.signal.surrogates import MAX_SAMPLES, ChanceWidths, chance_widths


@dataclass(frozen=True)
class SeriesRequest:
    """Which series to load: a selection from files, or a synthetic example if there are none."""

    files: tuple[str, ...]
    selection: Selection
    example: str = "cascade"
    seed: int = 1


@dataclass(frozen=True, eq=False)
class SelectedSeries:
    """One series, with the file that it came from."""

    file: str
    channel: Channel

    @property
    def label(self) -> str:
        """Its channel, trial and condition, as far as they are known."""
        channel = self.channel
        trial = "" if channel.trial is None else f"trial {channel.trial}"
        return " · ".join(part for part in (channel.name, trial, channel.condition) if part)


@dataclass(frozen=True, eq=False)
class LoadedSeries:
    """The selected series, and everything that was read from each file."""

    items: tuple[SelectedSeries, ...]
    recordings: dict[str, Recording]

    @property
    def notes(self) -> list[str]:
        """The notes from reading the files, each once."""
        notes = chain.from_iterable(recording.notes for recording in self.recordings.values())
        return list(dict.fromkeys(notes))

    def pick(self, number: int) -> SelectedSeries:
        """The series with this number, counted from 1."""
        if number > len(self.items):
            raise InputError(f"shown must be from 1 to {len(self.items)}, not {number}")
        return self.items[number - 1]


@dataclass(frozen=True, eq=False)
class SeriesAnalysis:
    """The results for one series. What could not be computed is None, and ``problem`` says why."""

    item: SelectedSeries
    edges: int | None
    """The number of edges in the visibility graph."""
    fluctuation: Fluctuation | None
    problem: str
    links: Links | None = None
    """The edges themselves. They take much memory, so they are kept only on request."""

    def network(self) -> Network:
        """The visibility graph, whose nodes are the samples."""
        if self.links is None:
            raise InputError(self.problem)
        return from_links(self.links, len(self.item.channel.values))


@dataclass(frozen=True, eq=False)
class Verdict:
    """What is needed to say whether one series is multifractal."""

    is_synthetic: bool
    fluctuation: Fluctuation | None = None
    problem: str = ""
    """Why there is no ``fluctuation``."""
    chance: ChanceWidths | None = None
    """None if the series is too long to be tested, or has no MFDFA."""


@cache_last_result
def choose(context: RunContext, request: SeriesRequest) -> LoadedSeries:
    """Read the files, and keep the channels, conditions and trials that are asked for."""
    selection = request.selection
    if request.files:
        recordings = _read_files(context, request.files, selection.part(SeriesOptions))
    else:
        example = Channel(request.example, example_series(request.example, request.seed))
        recordings = {"synthetic": Recording((example,), "synthetic series")}

    items = []
    for file, recording in recordings.items():
        items += [SelectedSeries(file, channel) for channel in recording.channels]

    if selection.channel:
        names = [item.channel.name for item in items]
        wanted = _match_names("channel", selection.channel, names, allow_prefix=False)
        items = [item for item in items if item.channel.name in wanted]
    if selection.condition:
        names = [item.channel.condition for item in items]
        wanted = _match_names("condition", selection.condition, names, allow_prefix=True)
        items = [item for item in items if item.channel.condition in wanted]
    if selection.trial_numbers:
        items = _keep_trials(items, selection.trial_numbers)
    return LoadedSeries(tuple(items), recordings)


@cache_last_result
def _read_files(
    context: RunContext, files: tuple[str, ...], options: SeriesOptions
) -> dict[str, Recording]:
    """Cached apart from the selection, so that choosing another channel reads nothing again."""

    def read(task: RunContext, file: str) -> Recording:
        return read_series_file(file, options, task.stop)

    return dict(zip(files, context.map("files", read, files), strict=True))


def _match_names(kind: str, text: str, names: list[str], *, allow_prefix: bool) -> set[str]:
    """The names that a user's comma-separated list stands for; all of them if it is empty."""
    names = list(dict.fromkeys(names))
    if text in names:  # a name may itself contain a comma
        return {text}

    wanted = set()
    for part in text.split(","):
        typed = part.strip()
        if not typed:
            continue
        matches = _match_name(typed, names, allow_prefix)
        if not matches:
            raise unknown_name_error(kind, typed, [name for name in names if name])
        wanted.update(matches)
    return wanted or set(names)


def _match_name(typed: str, names: list[str], allow_prefix: bool) -> list[str]:
    """Try an exact match, then one that ignores spelling details, then a prefix."""
    if typed in names:
        return [typed]
    loose = typed.lower().replace("_", " ")
    # Some EDF files pad their channel names with dots, as in "Cz..".
    matches = [name for name in names if name.lower().replace("_", " ").rstrip(".") == loose]
    if matches or not allow_prefix:
        return matches
    return [name for name in names if name.lower().startswith(loose)]


def _keep_trials(items: list[SelectedSeries], trials: tuple[int, ...]) -> list[SelectedSeries]:
    kept = [item for item in items if item.channel.trial in trials]
    if kept:
        return kept
    available = sorted({item.channel.trial for item in items if item.channel.trial is not None})
    if not available:
        raise InputError("these series have no trial numbers; leave out --trials")
    raise InputError(f"none of those trials was found; the files have {quoted_list(available)}")


def usable(values: Floats) -> Floats:
    """Drop the missing values at the end of a series, and check that the rest can be analysed.

    Those at the end are no gap: a table pads its shorter columns with empty cells.
    """
    present = np.isfinite(values)
    if not present.any():
        raise InputError("it has no values")
    length = len(values) - present[::-1].argmax()
    values = values[:length]

    gaps = np.flatnonzero(~present[:length])
    if len(gaps):
        raise InputError(
            f"it has {pluralize(len(gaps), 'missing values')}, first at sample {gaps[0] + 1}"
        )
    if values.min() == values.max():
        raise InputError("it is flat")
    return values


def analyse_item(
    item: SelectedSeries, params: FluctuationParams | None, stop: Stop, *, keep_links: bool
) -> SeriesAnalysis:
    """Build the visibility graph and, if ``params`` is given, run MFDFA.

    A problem is recorded instead of raised, so that one bad series does not stop the others.
    """
    from engine.signal.visibility import visible_pairs  # numba loads only when there is work

    try:
        values = usable(item.channel.values)
    except InputError as error:
        return SeriesAnalysis(item, edges=None, fluctuation=None, problem=str(error))

    problems = []
    links = None
    edges = None
    try:
        links = visible_pairs(values, stop)
        edges = len(links.sources)
    except NotEnoughMemory:
        raise  # the series is not at fault
    except InputError as error:
        problems.append(str(error))

    fluctuation = None
    if params is not None:
        try:
            fluctuation = analyse(values, params, stop)
        except NotEnoughMemory:
            raise
        except InputError as error:
            problems.append(str(error))

    if not keep_links:
        links = None
    return SeriesAnalysis(item, edges, fluctuation, problem="; ".join(problems), links=links)


def analyse_shown(
    context: RunContext, request: SeriesRequest, shown: int, params: FluctuationParams | None
) -> SeriesAnalysis:
    """Analyse the series that is drawn: number ``shown`` of the selection, counted from 1."""
    item = choose(context, request).pick(shown)
    return analyse_item(item, params, context.stop, keep_links=True)


def judge_shown(
    context: RunContext, request: SeriesRequest, shown: int, params: FluctuationParams
) -> Verdict:
    """Run MFDFA on the series that is drawn, and on its surrogates."""
    item = choose(context, request).pick(shown)
    is_synthetic = not request.files
    chance = None
    try:
        values = usable(item.channel.values)
        fluctuation = analyse(values, params, context.stop)
        if len(values) <= MAX_SAMPLES:
            chance = chance_widths(values, params, request.seed, context.stop)
    except NotEnoughMemory:
        raise
    except InputError as error:
        return Verdict(is_synthetic, problem=str(error))
    return Verdict(is_synthetic, fluctuation, chance=chance)


def analyse_all(
    context: RunContext, request: SeriesRequest, params: FluctuationParams
) -> Sequence[SeriesAnalysis]:
    """Analyse every selected series."""

    def analyse_one(task: RunContext, item: SelectedSeries) -> SeriesAnalysis:
        return analyse_item(item, params, task.stop, keep_links=False)

    return context.map("series", analyse_one, choose(context, request).items)


def graph_profile(context: RunContext, request: SeriesRequest, shown: int) -> DegreeProfile:
    """The measures against degree of the visibility graph of the series that is drawn."""
    analysis = analyse_shown(context, request, shown, params=None)
    if analysis.links is None:
        item = analysis.item
        raise InputError(f"{short_name(item.file)}, {item.label}: {analysis.problem}")
    measures = measure_network(analysis.network(), request.seed, context.stop)
    return profile_of(measures, context.stop)

"""An account of how a file is read, with no analysis. ``modtui inspect`` prints it."""

from dataclasses import dataclass, replace

import numpy as np

from engine.base.errors import pluralize
from engine.files.any_data import data_in, series_instead
from engine.files.content import Content, guarded
from engine.files.networks.reading import Reading
from engine.files.networks.tables import NotANetwork
from engine.files.options import AnyOptions, resolve
from engine.files.preview import Preview
from engine.files.series.reading import series_in
from engine.files.series.recording import Recording, by_trial
from engine.runtime.cancel import Stop


@dataclass(frozen=True)
class NetworkCounts:
    """One network of a file. The fields are named as in `Reading`."""

    part: str
    summary: str
    nodes: int
    edges: int
    directed: bool
    weighted: bool
    stored_edges: int
    self_loops: int
    repeated_edges: int
    negative_edges: int
    known_modules: int
    notes: tuple[str, ...]
    """Only those that do not hold for every network of the file."""


@dataclass(frozen=True)
class SeriesCounts:
    """The series of a file."""

    count: int
    """Each trial of each channel counts as one."""
    trials: int
    min_samples: int
    max_samples: int
    missing_values: int
    rates: tuple[float, ...]
    conditions: tuple[str, ...]
    subjects: tuple[str, ...]

    @property
    def summary(self) -> str:
        """The number, the length and the rate of the series, in one line."""
        length = pluralize(self.max_samples, "samples")
        if self.min_samples != self.max_samples:
            length = f"{self.min_samples:,} to {length}"
        words = [f"{self.count:,} series of {length}"]
        if self.trials > 1:
            words.append(f"in {self.trials:,} trials")
        if self.rates:
            words.append(f"at {' or '.join(f'{rate:g}' for rate in self.rates)} Hz")
        if self.missing_values:
            words.append(f"with {pluralize(self.missing_values, 'missing values')}")
        return ", ".join(words)


@dataclass(frozen=True)
class FileAccount:
    """What was understood of a file. It has either `networks` or `series`."""

    format: str
    names: tuple[str, ...]
    """Of the first network's nodes, or of the channels. Empty if nodes have only numbers."""
    notes: tuple[str, ...]
    preview: Preview | None
    networks: tuple[NetworkCounts, ...] = ()
    series: SeriesCounts | None = None


def inspect_file(
    file: str, options: AnyOptions, *, series: bool = False, stop: Stop = None
) -> FileAccount:
    """Read a file as the Modules lab would, or as the Signal lab would if ``series`` is set.

    Raises:
        AmbiguousInput: It can be read in several ways.
        InputError: It cannot be read.
    """
    path, options = resolve(file, options)
    return guarded(_account_of_series if series else _account, path, options, stop)


def _account_of_series(content: Content, options: AnyOptions) -> FileAccount:
    return _recording_account(series_in(content, options))


def _account(content: Content, options: AnyOptions) -> FileAccount:
    try:
        data = data_in(content, options, series=False)
    except NotANetwork as not_a_network:
        # The Modules lab would stop here, but the file may be meant for the Signal lab.
        recording = series_instead(content, options, not_a_network)
        note = f"read as series, because {not_a_network}"
        data = replace(recording, notes=(note, *recording.notes))
    if isinstance(data, Recording):
        return _recording_account(data)
    return _networks_account(data)


def _networks_account(readings: list[Reading]) -> FileAccount:
    first = readings[0]
    shared_notes = [note for note in first.notes if all(note in each.notes for each in readings)]
    return FileAccount(
        format=first.format,
        names=tuple(first.network.names or ()),
        notes=tuple(shared_notes),
        preview=first.preview,
        networks=tuple(_network_counts(reading, shared_notes) for reading in readings),
    )


def _network_counts(reading: Reading, shared_notes: list[str]) -> NetworkCounts:
    network = reading.network
    return NetworkCounts(
        part=reading.part,
        summary=reading.summary,
        nodes=network.nodes,
        edges=network.edges,
        directed=network.directed,
        weighted=network.weights is not None,
        stored_edges=reading.stored_edges,
        self_loops=reading.self_loops,
        repeated_edges=reading.repeated_edges,
        negative_edges=reading.negative_edges,
        known_modules=len(reading.groups),
        notes=tuple(note for note in reading.notes if note not in shared_notes),
    )


def _recording_account(recording: Recording) -> FileAccount:
    channels = recording.channels
    lengths = [len(channel.values) for channel in channels]
    counts = SeriesCounts(
        count=len(channels),
        trials=len(by_trial(recording)),
        min_samples=min(lengths),
        max_samples=max(lengths),
        missing_values=sum(int(np.isnan(channel.values).sum()) for channel in channels),
        rates=tuple(sorted({channel.rate for channel in channels if channel.rate})),
        conditions=_distinct([channel.condition for channel in channels]),
        subjects=_distinct([channel.subject for channel in channels]),
    )
    return FileAccount(
        format=recording.format,
        names=_distinct([channel.name for channel in channels]),
        notes=recording.notes,
        preview=recording.preview,
        series=counts,
    )


def _distinct(texts: list[str]) -> tuple[str, ...]:
    return tuple(text for text in dict.fromkeys(texts) if text)

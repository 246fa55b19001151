"""The subjects of the Modules lab: read from files, or taken from the built-in examples."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, quoted
from engine.files.any_data import data_in
from engine.files.content import Content, guarded
from engine.files.networks.reading import Reading, labelled
from engine.files.options import join_name, resolve, short_name
from engine.files.series.gaps import missing_values_error
from engine.files.series.recording import Recording, by_trial
from engine.modules.examples import benchmark_network, synthetic_scan
from engine.modules.params import InputParams
from engine.network.graph import Links, Network, from_links
from engine.runtime.cancel import Stop

_EXAMPLE_SUBJECTS = 5
LARGEST_SAMPLE = 1e150
"""Larger values cannot be squared, and count as missing."""


@dataclass(frozen=True, eq=False)
class Subject:
    """One network, or one set of regional time series.

    A subject with series has nodes but no links, until `link_subject` makes them.
    """

    file: str
    reading: Reading
    series: Floats | None = None
    """A row for each region, and a column for each time point."""
    threshold: float | None = None
    """The smallest |r| or weight that was kept, if links were chosen by strength."""
    changes: tuple[str, ...] = ()
    """How the network that is analysed differs from the file, for a lab that it is sent to."""

    @property
    def name(self) -> str:
        """The name of the file, without its folders, and the subject's own name within it."""
        return f"{short_name(self.file)} {self.reading.part}".strip()

    @property
    def source(self) -> str:
        """The file, and the trial if its name does not tell this subject from the others in it."""
        if self.reading.variable:
            return self.file
        return f"{self.file} {self.reading.part}" if self.reading.part else self.file


def read_subjects(file: str, params: InputParams, stop: Stop = None) -> list[Subject]:
    """Read a file as networks or as regional series: one subject, or each of a group."""
    path, options = resolve(file, params)
    subjects = []
    for subject in guarded(_subjects_in, path, options, stop):
        # With its variable, the file's name opens this subject alone, in any lab.
        variable = subject.reading.variable
        own_file = join_name(file, {"variable": variable}) if variable else file
        subjects.append(replace(subject, file=own_file))
    return subjects


def series_subject(file: str, series: Floats, format: str, notes: tuple[str, ...] = ()) -> Subject:
    """A subject from an array with a row for each region."""
    no_nodes = np.empty(0, np.int32)
    unlinked = from_links(Links(no_nodes, no_nodes), nodes=len(series))
    return Subject(file, Reading(unlinked, format, notes), series)


def example_subjects(example: str) -> tuple[Subject, ...]:
    """The subjects that are shown when no file is open."""
    if example == "benchmark":
        return (_benchmark_subject(),)
    return tuple(_synthetic_subject(number) for number in range(1, _EXAMPLE_SUBJECTS + 1))


def _benchmark_subject() -> Subject:
    network = benchmark_network(rho=1.0, seed=1)
    reading = Reading(network, "synthetic network", (), _module_numbers(network), network.edges)
    return Subject("synthetic benchmark", reading)


def _synthetic_subject(number: int) -> Subject:
    series, planted_modules = synthetic_scan(number)
    subject = series_subject(f"synthetic {number}", series, "synthetic series")
    network = subject.reading.network.with_modules(planted_modules)
    reading = replace(subject.reading, network=network, groups=_module_numbers(network))
    return replace(subject, reading=reading)


def _module_numbers(network: Network) -> tuple[str, ...]:
    return tuple(str(module + 1) for module in range(network.modules))


def _subjects_in(content: Content, params: InputParams) -> list[Subject]:
    data = data_in(content, params, series=params.series)
    if not isinstance(data, Recording):
        return [Subject("", reading) for reading in data]
    subjects = []
    for part, channels in by_trial(data).items():
        trial = replace(data, channels=tuple(channels))
        subjects.append(_regional_series(trial, part, params, content.name))
    return subjects


def _regional_series(
    recording: Recording, part: str, params: InputParams, file_name: str
) -> Subject:
    if part:
        file_name += f", {quoted(part)}"
    names = [channel.name for channel in recording.channels]
    lengths = {len(channel.values) for channel in recording.channels}
    if len(lengths) > 1:
        raise InputError(
            f"{file_name}: the series differ in length; leave some out with --drop NAMES"
        )
    series = np.array([channel.values for channel in recording.channels])
    _refuse_missing_values(series, names, file_name)
    subject = series_subject("", series, recording.format, recording.notes)
    reading = replace(subject.reading, part=part, preview=recording.preview)
    return replace(subject, reading=labelled(reading, names, {}, params, file_name))


def _refuse_missing_values(series: Floats, names: list[str], file_name: str) -> None:
    usable = np.abs(series) < LARGEST_SAMPLE  # false for NaN too
    if not usable.all():
        raise missing_values_error(~usable, names, file_name)

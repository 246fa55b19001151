"""Reads a table with a time series in each column, or in each row."""

import re
from dataclasses import replace

import numpy as np

from engine.base.errors import InputError, quoted, quoted_list
from engine.files.column_names import CLOCK, plain
from engine.files.series.recording import Channel, Recording
from engine.files.series.time_axis import find_time_axis, is_clock
from engine.files.table import Table

_SECONDS = re.compile(r"(time)?(s|secs?|seconds)")
_MILLISECONDS = re.compile(r"(time)?(ms|msec|milliseconds)")


def from_table(table: Table, time: str, format: str, names: list[str] | None = None) -> Recording:
    """The series in a table.

    ``time`` is the option of that name. ``names`` is for an array, whose table has no header.
    """
    if time == "auto":
        time = find_time_axis(table)
    notes = [*table.notes, f"{time} are time points"]
    if time == "rows":
        channels = _series_in_columns(table, notes)
    else:
        channels = _series_in_rows(table)
    if not channels:
        table.require_numbers(range(table.width))
        raise InputError(f"{table.name} holds no series of numbers")
    if names and len(names) == len(channels):
        pairs = zip(channels, names, strict=True)
        channels = [replace(channel, name=name, rate=None) for channel, name in pairs]
    return Recording(tuple(channels), format, tuple(notes))


def _series_in_columns(table: Table, notes: list[str]) -> list[Channel]:
    """A series for each column that holds neither time, an index nor text. Adds to ``notes``."""
    clocks = [column for column in range(table.width) if is_clock(table, column)]
    skipped = {*clocks, *filter(table.is_words, table.first_text)}
    if table.has_index():
        skipped.add(0)
    if skipped:
        titles = [table.title(column) for column in sorted(skipped)]
        notes.append(f"not a series: column {quoted_list(titles)}")
    kept = [column for column in range(table.width) if column not in skipped]
    series = np.ascontiguousarray(table.require_numbers(kept).T)

    rate = None
    for column in clocks:
        steps = np.diff(table.numbers[:, column])
        if np.ptp(steps) <= np.median(steps) / 2:
            rate = _sampling_rate(table.title(column), float(steps.mean())) or rate
        else:
            notes.append(f"{quoted(table.title(column))} has uneven steps; they are taken as even")

    names = [str(number + 1) for number in range(len(kept))]
    if table.header:
        names = [table.title(column) for column in kept]
    return [Channel(name, values, rate) for name, values in zip(names, series, strict=True)]


def _sampling_rate(title: str, step: float) -> float | None:
    """Samples per second, if the title of the time column gives its unit.

    >>> _sampling_rate("Time (ms)", 4.0), _sampling_rate("time", 4.0)
    (250.0, None)
    """
    if _MILLISECONDS.fullmatch(plain(title)):
        return 1000 / step
    if _SECONDS.fullmatch(plain(title)):
        return 1 / step
    return None


def _series_in_rows(table: Table) -> list[Channel]:
    """A series for each row but that of time."""
    names = [str(row + 1) for row in range(len(table))]
    first_column = 0
    if table.has_row_labels():
        names = list(table.text(0))
        first_column = 1
    series = np.ascontiguousarray(table.require_numbers(range(first_column, table.width)))
    pairs = zip(names, series, strict=True)
    return [Channel(name, values) for name, values in pairs if not CLOCK.fullmatch(plain(name))]

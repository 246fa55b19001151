"""A table with a series in each column, or in each row."""

import re

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import AmbiguousInput, InputError, quoted, quoted_list
from engine.files.heading import plain
from engine.files.series.recording import Channel, Recording
from engine.files.table import Table

_CLOCK = re.compile(r"(t|time\w*|seconds?|secs?|ms|samples?\w*|frames?|volumes?|scans?|steps?|tr)")
_MILLISECONDS = re.compile(r"(time)?(ms|msec|milliseconds)")


def from_table(table: Table, time: str, format: str, names: list[str] | None = None) -> Recording:
    """The series. ``names`` serves an array, whose table has no header."""
    if time == "auto":
        time = _time_axis(table)
    channels, notes = _by_column(table) if time == "rows" else _by_row(table)
    if names and len(names) == len(channels):
        channels = [Channel(name, c.values) for name, c in zip(names, channels, strict=True)]
    if not channels:
        table.require_numbers(range(table.width))
        raise InputError(f"{table.name} holds no series of numbers")
    return Recording(tuple(channels), format, (*table.notes, f"{time} are time points", *notes))


def _time_axis(table: Table) -> str:
    rows, width = table.numbers.shape
    if rows == 1 or width == 1:
        return "rows" if width == 1 else "columns"
    named_columns = bool(table.header) and not _is_numbered(table.header or [])
    named_rows = table.is_words(0) and not re.match(r"\d", table.text(0)[0])
    if named_rows and not named_columns:
        return "columns"
    if not named_rows and (named_columns or _is_clock(table, 0)):
        return "rows"
    values = table.numbers[:2000, int(table.is_words(0) or table.has_index()) :][:, :2000]
    # A tall table is doubted only if it is smooth along its rows and not down its columns.
    across, down = _smoothness(values.T), _smoothness(values)
    commented = table.header is not None and table.comments.count("#") > width / 2  # AFNI
    if commented or (
        rows > width and not named_rows and (width < 32 or across < 0.5 or down > 0.2)
    ):
        return "rows"
    cause = (
        f"{table.name} has {rows:,} rows and {width:,} columns, and either may be the time points"
    )
    raise AmbiguousInput(cause, "time", ("rows", "columns"))


def _is_numbered(header: list[str]) -> bool:
    """Whether a header only counts its columns, which time points and regions both may."""
    return all(re.fullmatch(r"(t|v|x|var)?\d+", plain(title)) for title in header[1:])


def _smoothness(values: Floats) -> float:
    """The correlation of each row with the next, once the means of both axes are taken out."""
    held = np.where(np.isfinite(values), values, 0.0)
    held = held / (np.abs(held).max(initial=0) or 1)
    held = held - held.mean(axis=0) - held.mean(axis=1, keepdims=True) + held.mean()
    return float((held[1:] * held[:-1]).sum() / ((held**2).sum() or 1))


def _is_clock(table: Table, column: int) -> bool:
    """A column that counts time: it is named so and rises, or it is first and rises evenly."""
    values = table.numbers[:, column]
    values = values[np.isfinite(values)]
    if table.width < 2 or len(values) < max(3, 0.9 * len(table)):
        return False
    steps = np.diff(values)
    if table.header and _CLOCK.fullmatch(plain(table.header[column])):
        return bool((steps >= 0).all() and steps.any())
    unnamed = column == 0 and (not table.header or table.has_index() or table.counts_rows(0))
    return unnamed and bool(steps.min() > 0 and np.ptp(steps) <= 0.01 * steps.min())


def _by_column(table: Table) -> tuple[list[Channel], list[str]]:
    clocks = [c for c in range(table.width if table.header else 1) if _is_clock(table, c)]
    index = [0] * table.has_index()
    skipped = sorted({*clocks, *index, *filter(table.is_words, table.first_text)})
    kept = [column for column in range(table.width) if column not in skipped]
    values, rate = np.ascontiguousarray(table.require_numbers(kept).T), None
    notes = [f"not a series: column {quoted_list([table.title(c) for c in skipped])}"] * bool(
        skipped
    )
    for column in clocks:
        name, steps = plain(table.title(column)), np.diff(table.numbers[:, column])
        if not np.ptp(steps) <= np.median(steps) / 2:
            notes.append(f"{quoted(table.title(column))} has uneven steps; they are taken as even")
        elif _MILLISECONDS.fullmatch(name) or re.fullmatch(r"(time)?(s|secs?|seconds)", name):
            rate = float((1000 if _MILLISECONDS.fullmatch(name) else 1) / steps.mean())
    names = [table.title(c) if table.header else str(at) for at, c in enumerate(kept, 1)]
    return [Channel(name, row, rate) for name, row in zip(names, values, strict=True)], notes


def _by_row(table: Table) -> tuple[list[Channel], list[str]]:
    first = int(table.is_words(0) or table.has_index() or (len(table) > 3 and table.counts_rows(0)))
    values = table.require_numbers(range(first, table.width))
    names = table.text(0) if first else [str(row + 1) for row in range(len(table))]
    pairs = zip(names, np.ascontiguousarray(values), strict=True)
    return [Channel(name, row) for name, row in pairs if not _CLOCK.fullmatch(plain(name))], []

"""Reads a table with a time series in each column, or in each row."""

import re
from dataclasses import replace

import numpy as np

from engine.base.errors import InputError, quoted, quoted_list
from engine.files.column_names import CLOCK, plain
from engine.files.sample import are_distinct
from engine.files.series.recording import Channel, Recording
from engine.files.series.time_axis import find_time_axis, is_clock, wraps_around
from engine.files.series.trials import find_trials
from engine.files.table import Table, are_integers

_SECONDS = re.compile(r"(time)?(s|secs?|seconds)")
_MILLISECONDS = re.compile(r"(time)?(ms|msec|milliseconds)")
_RATE_DECIMALS = 9
_INSPECTED_SAMPLES = 200
_NEARLY_ALL = 0.9
_STATED_RATE = re.compile(
    r"\b(sampl(e|ing)[ _]?(rate|freq(uency)?)|srate|sfreq|fs)\b( ?\(hz\))?[ \t:=,;]{1,9}"
    r"(?P<number>\d{1,9}(\.\d{1,9})?)(?![\d.]|,\d|e[-+\d]) ?(?P<kilo>khz)?",
    re.IGNORECASE,
)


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
    """For each trial, a series for each column that is not time, an index or text.

    Adds to ``notes``.
    """
    trials, trial_columns = find_trials(table)
    first_trial = table
    if len(trials) > 1:
        first_trial = table.rows_where(np.isin(np.arange(len(table)), trials[0].rows))
        notes.append(f"{len(trials):,} trials, which are not joined")
    clocks = [column for column in range(table.width) if is_clock(first_trial, column)]
    skipped = {*clocks, *trial_columns, *filter(table.is_words, table.first_text)}
    skipped.update(_index_columns(table))
    if skipped:
        titles = [table.title(column) for column in sorted(skipped)]
        notes.append(f"not a series: column {quoted_list(titles)}")
    kept = [column for column in range(table.width) if column not in skipped]
    series = np.ascontiguousarray(table.require_numbers(kept).T)
    rate = _rate_of_clocks(first_trial, clocks, notes) or _stated_rate(table)

    names = [str(number + 1) for number in range(len(kept))]
    if table.header:
        names = [table.title(column) for column in kept]
    channels = []
    for trial in trials:
        for name, values in zip(names, series, strict=True):
            channel = Channel(
                name=name,
                values=values[trial.rows],
                rate=rate,
                trial=trial.number,
                condition=trial.condition,
                subject=trial.subject,
            )
            channels.append(channel)
    return channels


def _index_columns(table: Table) -> list[int]:
    """A column without a title is an index if it counts the rows, or if it is first and may be one.

    >>> _index_columns(table("Fz,,Cz", ".5,0,.1", ".2,1,.3", ".7,2,.4"))
    [1]
    >>> _index_columns(table(",Cz,Pz", ".5,.3,.1", ".2,.1,.3", ".7,.2,.4"))
    []
    """
    untitled = [column for column, title in enumerate(table.header or ()) if not title]
    columns = list(filter(table.counts_rows, untitled))
    if table.has_index():
        values = table.numbers[:, 0]
        values = values[np.isfinite(values)]
        # Times rise, except where a trial begins. Anything else is a series that lost its name.
        falls = np.count_nonzero(np.diff(values) < 0)
        if are_integers(values) or falls <= len(values) / 4:
            columns.append(0)
    return columns


def _rate_of_clocks(table: Table, clocks: list[int], notes: list[str]) -> float | None:
    rate = None
    for column in clocks:
        steps = np.diff(table.numbers[:, column])
        if np.ptp(steps) <= np.median(steps) / 2:
            rate = _sampling_rate(_title_with_unit(table, column), float(steps.mean())) or rate
        elif not wraps_around(steps):
            notes.append(f"{quoted(table.title(column))} has uneven steps; they are taken as even")
    return rate


def _title_with_unit(table: Table, column: int) -> str:
    """MNE, whose tables have a column of epochs, writes its times in seconds."""
    title = table.title(column)
    if title == "time" and table.named("epoch") is not None and not table.is_whole(column):
        return "time (s)"
    return title


def _stated_rate(table: Table) -> float | None:
    """The sampling rate that a comment or a title states, in hertz.

    >>> _stated_rate(table("%Sample Rate = 250 Hz", "Fz,Cz", "1,2"))
    250.0
    """
    statement = _STATED_RATE.search(f"{table.comments}\n{table.titles}")
    if statement is None:
        return None
    rate = float(statement["number"])
    if statement["kilo"]:
        rate *= 1000
    return rate or None


def _sampling_rate(title: str, step: float) -> float | None:
    """Samples per second, if the title of the time column gives its unit.

    >>> _sampling_rate("Time (ms)", 4.0), _sampling_rate("time", 4.0)
    (250.0, None)
    """
    if _MILLISECONDS.fullmatch(plain(title)):
        return 1000 / step
    if _SECONDS.fullmatch(plain(title)):
        return round(1 / step, _RATE_DECIMALS)
    return None


def _has_codes_of_rows(table: Table) -> bool:
    """Distinct integers before rows of fractions name the series.

    >>> _has_codes_of_rows(table("17,.1,.2", "53,.3,.4", "18,.5,.6"))
    True
    """
    if not table.header and table.width > 2 and len(table) > 2 and table.is_whole(0):
        samples = table.numbers[:, 1:_INSPECTED_SAMPLES]
        samples = samples[np.isfinite(samples)]
        are_fractions = np.count_nonzero(samples % 1) > _NEARLY_ALL * len(samples)
        return bool(are_fractions) and are_distinct(table.text(0))
    return False


def _series_in_rows(table: Table) -> list[Channel]:
    """A series for each row but that of time."""
    names = [str(row + 1) for row in range(len(table))]
    first_column = 0
    if table.has_row_labels() or _has_codes_of_rows(table):
        names = list(table.text(0))
        first_column = 1
    series = np.ascontiguousarray(table.require_numbers(range(first_column, table.width)))
    pairs = zip(names, series, strict=True)
    return [Channel(name, values) for name, values in pairs if not CLOCK.fullmatch(plain(name))]

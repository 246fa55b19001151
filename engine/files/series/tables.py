"""Reads a table with a time series in each column, or in each row."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, pluralize, quoted, quoted_list
from engine.files.column_names import CLOCK, plain
from engine.files.sample import are_distinct
from engine.files.series.recording import Channel, Recording
from engine.files.series.time_axis import find_time_axis, is_clock, rises_evenly, wraps_around
from engine.files.series.trials import find_trials
from engine.files.table import Table, are_integers, number_text

_SECONDS = re.compile(r"(time)?(s|secs?|seconds)")
_MILLISECONDS = re.compile(r"(time)?(ms|msec|milliseconds)")
_RATE_DECIMALS = 9
_INSPECTED_SAMPLES = 200
_MIN_RISING_SAMPLES = 20
_NEARLY_ALL = 0.9
_STATED_RATE = re.compile(
    r"\b(sampl(e|ing)[ _]?(rate|freq(uency)?)|srate|sfreq|fs)\b( ?\(hz\))?[ \t:=,;]{1,9}"
    r"(?P<number>\d{1,9}(\.\d{1,9})?)(?![\d.]|,\d|e[-+\d]) ?(?P<kilo>khz)?",
    re.IGNORECASE,
)


def from_table(
    table: Table,
    time: str,
    format: str,
    names: list[str] | None = None,
    ignored: Collection[str] = (),
) -> Recording:
    """The series in a table.

    ``time`` is the option of that name. ``names`` is for an array, whose table has no header.
    Columns whose titles are ``ignored`` do not divide the table into trials.
    """
    if time == "auto":
        time = find_time_axis(table)
    notes = [*table.notes, f"{time} are time points"]
    if time == "rows":
        channels = _series_in_columns(table, notes, ignored)
    else:
        channels = _series_in_rows(table)
        if not names and _is_row_of_times(channels):
            notes.append("not a series: the first row, which rises evenly like time")
            channels = [
                replace(channel, name=str(row)) for row, channel in enumerate(channels[1:], 1)
            ]
    if not channels:
        table.require_numbers(range(table.width))
        raise InputError(f"{table.name} holds no series of numbers")
    if names and len(names) == len(channels):
        pairs = zip(channels, names, strict=True)
        channels = [replace(channel, name=name, rate=None) for channel, name in pairs]
    if rising := _rising_series(channels):
        notes.append(f"kept as a series, but rises like time: {quoted_list(rising)} (see --drop)")
    return Recording(tuple(channels), format, tuple(notes))


def _is_row_of_times(channels: list[Channel]) -> bool:
    """Whether the first of several rows without names is a clock."""
    if len(channels) < 2 or len(channels[0].values) < _MIN_RISING_SAMPLES:
        return False
    if any(channel.name != str(row) for row, channel in enumerate(channels, 1)):
        return False
    return rises_evenly(channels[0].values) and not rises_evenly(channels[1].values)


def _rising_series(channels: list[Channel]) -> list[str]:
    """The names of the series that never fall, if they stand among others that do."""
    rising = []
    for channel in channels:
        values = channel.values
        start = values[:_MIN_RISING_SAMPLES]
        # Nearly every series is ruled out by its start, which is quick.
        if len(start) < _MIN_RISING_SAMPLES or not start[-1] > start[0]:
            continue
        if (values[1:] >= values[:-1]).all():
            rising.append(channel.name)
    if len(rising) == len(channels):
        return []
    return list(dict.fromkeys(rising))


def _series_in_columns(table: Table, notes: list[str], ignored: Collection[str]) -> list[Channel]:
    """For each trial, a series for each column that is not time, an index or text.

    Adds to ``notes``.
    """
    trials, trial_columns, trial_notes = find_trials(table, ignored)
    first_trial = table
    if len(trials) > 1:
        first_trial = table.rows_where(np.isin(np.arange(len(table)), trials[0].rows))
        notes.append(f"{len(trials):,} trials, which are not joined")
    else:
        notes += _breaks_between_rows(table)
    notes += trial_notes
    clocks = [column for column in range(table.width) if is_clock(first_trial, column)]
    skipped = {*clocks, *trial_columns, *filter(table.is_words, table.first_text)}
    skipped.update(_index_columns(table))
    if skipped:
        titles = [table.title(column) for column in sorted(skipped)]
        notes.append(f"not a series: column {quoted_list(titles)}")
    kept = [column for column in range(table.width) if column not in skipped]
    series = np.ascontiguousarray(table.require_numbers(kept).T)
    rate = stated_rate(table)
    for column in clocks:
        rate = rate_of_clock(first_trial, column, first_trial.numbers[:, column], notes) or rate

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


def _breaks_between_rows(table: Table) -> list[str]:
    """An empty row may be a scrubbed volume, and a repeated header may begin another recording.

    >>> _breaks_between_rows(table("a,b", "1,2", "3,4", ",", "5,6", "7,8"))
    ['the samples are joined across 1 break in the table, first at line 4']
    """
    if table.lines is None:
        return []
    breaks = np.flatnonzero(np.diff(table.lines) > 1)
    # In some files, every other line is empty.
    if not 0 < len(breaks) < len(table) / 2:
        return []
    count = pluralize(len(breaks), "breaks")
    line = table.lines[breaks[0]] + 1
    return [f"the samples are joined across {count} in the table, first at line {line}"]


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


def rate_of_clock(table: Table, column: int, times: Floats, notes: list[str]) -> float | None:
    """The sampling rate that the times of one trial show, if any. Adds to ``notes``."""
    steps = np.diff(times)
    if np.ptp(steps) <= np.median(steps) / 2:
        return _sampling_rate(_title_with_unit(table, column), float(steps.mean()))
    if wraps_around(steps):
        notes.append(f"{quoted(table.title(column))} starts again, but the samples are joined")
    else:
        notes.append(f"{quoted(table.title(column))} has uneven steps; they are taken as even")
    return None


def _title_with_unit(table: Table, column: int) -> str:
    """MNE, whose tables have a column of epochs, writes its times in seconds."""
    title = table.title(column)
    if title == "time" and table.named("epoch") is not None and not table.is_whole(column):
        return "time (s)"
    return title


def stated_rate(table: Table) -> float | None:
    """The sampling rate that a comment or a title states, in hertz.

    >>> stated_rate(table("%Sample Rate = 250 Hz", "Fz,Cz", "1,2"))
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
        # numpy and AFNI write the number of a region as they do its samples: 1.000000e+00.
        if table.is_whole(0) and not all(map(str.isdecimal, names)):
            names = [number_text(number) for number in table.numbers[:, 0].tolist()]
        first_column = 1
    series = np.ascontiguousarray(table.require_numbers(range(first_column, table.width)))
    pairs = zip(names, series, strict=True)
    return [Channel(name, values) for name, values in pairs if not CLOCK.fullmatch(plain(name))]

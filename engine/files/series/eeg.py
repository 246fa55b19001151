"""Reads EEG tables: with one sample in each row, and those of the UCI EEG Database."""

import re
from collections.abc import Sequence

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, quoted
from engine.files.column_names import plain
from engine.files.content import Content
from engine.files.series.recording import Channel, Recording
from engine.files.series.trials import rows_by_key
from engine.files.table import Table, are_integers
from engine.files.text_table import parse_table

# What the columns of a long table may be called, the likeliest first.
_CHANNEL_TITLES = ("sensorposition", "electrode", "channelname", "sensor", "channel")
_VALUE_TITLES = ("sensorvalue", "value", "voltage", "amplitude")
_SAMPLE_TITLES = ("samplenum", "sample", "samplenumber", "time")
_TRIAL_TITLES = ("trialnumber", "trial", "epoch", "epochnumber")
_CONDITION_TITLES = ("matchingcondition", "condition")
_SUBJECT_TITLES = ("name", "subject", "subjectid")

_MAX_HEADER_LENGTH = 2000

# The comments of a UCI trial: "# co2c0000337.rd", "# 3.906 msecs uV", "# S1 obj , trial 0".
_UCI_SUBJECT = re.compile(r"\s*#\s*(\S+?)\.rd")
_UCI_PERIOD = re.compile(r"^#\s*(\d+\.?\d*) msecs", re.MULTILINE)
_UCI_CONDITION = re.compile(r"^#\s*(\S[^,\n]*),\s*trial\s+(\d{1,9})", re.MULTILINE)


def read_uci(content: Content) -> Recording:
    """Read lines of trial, channel, sample and value, under comments that describe them."""
    text = content.text
    table = parse_table(text, content.name, content.options.replace(header="no"))
    if table.width != 4:
        raise InputError(f"{content.name} must have trial, channel, sample and value on each line")
    conditions = {int(trial): words for words, trial in _UCI_CONDITION.findall(text)}
    subject_comment = _UCI_SUBJECT.match(text)
    subject = subject_comment[1] if subject_comment else ""
    rate = _uci_rate(text)

    trials = table.require_numbers([0])[:, 0]
    names = table.text(1)
    channels = []
    for rows in rows_by_key([table.text(0), names]):
        trial = int(trials[rows[0]])
        channel = Channel(
            name=names[rows[0]],
            values=_values_in_order(table, rows, sample_column=2, value_column=3),
            rate=rate,
            trial=trial,
            condition=_tidy_condition(conditions.get(trial, "")),
            subject=subject,
        )
        channels.append(channel)
    return Recording(tuple(channels), "UCI EEG")


def _uci_rate(text: str) -> float | None:
    comment = _UCI_PERIOD.search(text)
    if comment is None or float(comment[1]) == 0:
        return None
    # The period is itself rounded: 3.906 ms stands for 256 Hz.
    return round(1000 / float(comment[1]), 1)


def has_eeg_header(text: str) -> bool:
    """Whether the first line is the header of a long table, or of a table of epochs."""
    first_line = text[:_MAX_HEADER_LENGTH].partition("\n")[0]
    titles = {plain(title) for title in re.split(r"[,;\t]", first_line)}
    if titles.isdisjoint(_SAMPLE_TITLES) or titles & {"source", "from"}:
        return False
    is_long_header = titles & set(_CHANNEL_TITLES) and titles & set(_VALUE_TITLES)
    return bool(is_long_header or titles & set(_TRIAL_TITLES))


def is_long(table: Table) -> bool:
    """Whether a table has one sample in each row, with the name of its channel beside it."""
    channel_column = table.named(*_CHANNEL_TITLES)
    if channel_column is None or table.named(*_VALUE_TITLES) is None:
        return False
    return len(set(table.text(channel_column))) <= len(table) / 2


def knows_columns(table: Table, columns: list[int]) -> bool:
    """Whether `read_long` would keep apart the recordings that these columns label."""
    known = (_TRIAL_TITLES, _CONDITION_TITLES, _SUBJECT_TITLES)
    return set(columns) <= {table.named(*titles) for titles in known}


def read_long(table: Table) -> Recording:
    """Read a table for which `is_long` holds, such as a CSV copy of the UCI database."""
    value_column = table.named(*_VALUE_TITLES)
    assert value_column is not None
    sample_column = table.named(*_SAMPLE_TITLES)
    names = _cells_under(table, _CHANNEL_TITLES)
    trials = _cells_under(table, _TRIAL_TITLES)
    conditions = _cells_under(table, _CONDITION_TITLES)
    subjects = _cells_under(table, _SUBJECT_TITLES)

    channels = []
    for rows in rows_by_key([names, trials, conditions, subjects]):
        first_row = rows[0]
        values = _values_in_order(table, rows, sample_column, value_column)
        channel = Channel(
            name=names[first_row],
            values=values,
            rate=_rate_from_times(table, rows, samples=len(values)),
            trial=_trial_number(trials[first_row]),
            condition=_tidy_condition(conditions[first_row]),
            subject=subjects[first_row],
        )
        channels.append(channel)
    return Recording(tuple(channels), "table with one sample a row", table.notes)


def _cells_under(table: Table, titles: tuple[str, ...]) -> Sequence[str]:
    """The cells of the column with one of these titles; empty cells if there is no such column."""
    column = table.named(*titles)
    if column is None:
        return [""] * len(table)
    return table.text(column)


def _rate_from_times(table: Table, rows: Ints, samples: int) -> float | None:
    time_column = table.named("time")
    if time_column is None:
        return None
    times = table.numbers[rows, time_column]
    # With no other column that numbers the samples, "time" may only be counting them, or be in
    # milliseconds. But MNE, whose tables have these other columns, writes seconds.
    is_from_mne = table.named("epoch", "chtype") is not None and not are_integers(times)
    if time_column == table.named(*_SAMPLE_TITLES) and not is_from_mne:
        return None
    seconds = float(np.ptp(times))
    if seconds > 0:
        return round((samples - 1) / seconds, 3)
    return None


def _trial_number(cell: str) -> int | None:
    integer = re.fullmatch(r"([0-9]{1,9})([.,]0+)?", cell)
    return int(integer[1]) if integer else None


def _tidy_condition(words: str) -> str:
    """The database spells conditions with stray commas and spaces: "S2 nomatch,"."""
    return " ".join(words.replace(",", " ").split())


def _values_in_order(
    table: Table, rows: Ints, sample_column: int | None, value_column: int
) -> Floats:
    """One series, sorted by sample. Where numbered samples are absent, it has missing values."""
    columns = [column for column in (sample_column, value_column) if column is not None]
    # The check copies whole columns, so it is made only when it will fail.
    if any(column in table.first_text for column in columns):
        table.require_numbers(columns)
    values = table.numbers[rows, value_column]
    if sample_column is None:
        return values

    samples = table.numbers[rows, sample_column]
    order = np.argsort(samples, kind="stable")
    steps = np.diff(samples[order])
    bad_steps = np.flatnonzero(~(steps > 0))  # NaN, too
    if len(bad_steps):
        row = int(rows[order[bad_steps[0] + 1]])
        title = quoted(table.title(sample_column))
        raise InputError(f"{table.place(row)}: {title} is missing, or repeats an earlier row's")
    if not _counts_with_gaps(steps):
        return values[order]
    positions = (samples - samples.min()).astype(int)
    with_gaps = np.full(positions.max() + 1, np.nan)
    with_gaps[positions] = values
    return with_gaps


def _counts_with_gaps(steps: Floats) -> bool:
    """Whether samples are numbered 0, 1, 2... with some left out, but no gap is huge."""
    if len(steps) == 0 or (steps % 1 != 0).any():
        return False
    return bool(steps.min() == 1 and 1 < steps.max() <= len(steps) + 1)

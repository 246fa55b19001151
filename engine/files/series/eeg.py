"""The trial files of the UCI EEG Database, tables with one sample a row, and EDF."""

import re
from collections.abc import Sequence

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, quoted
from engine.files.content import Content
from engine.files.series.recording import Channel, Recording
from engine.files.table import MAX_CELLS, Table, parse_table

_CHANNEL = ("sensorposition", "electrode", "channelname", "sensor", "channel")
_VALUE = ("sensorvalue", "value", "voltage", "amplitude")
_SAMPLE = ("samplenum", "sample", "samplenumber", "time")
_TRIAL = ("trialnumber", "trial")
_CONDITION = ("matchingcondition", "condition")
_SUBJECT = ("name", "subject", "subjectid")


def read_uci(content: Content) -> Recording:
    """Lines of trial, channel, sample and value, under comments that give the condition."""
    text = content.text
    table = parse_table(text, content.name, content.options.replace(header="no"))
    if table.width != 4:
        raise InputError(f"{content.name} must have trial, channel, sample and value on each line")
    said = re.findall(r"^#\s*(\S[^,\n]*),\s*trial\s+(\d{1,9})", text, re.M)
    conditions = {int(trial): _condition(words) for words, trial in said}
    subject = re.match(r"\s*#\s*(\S+?)\.rd", text)
    period = re.search(r"^#\s*(\d+\.?\d*) msecs", text, re.M)
    rate = round(1000 / float(period[1]), 1) if period and float(period[1]) else None
    trials = table.require_numbers([0])[:, 0]
    channels = []
    for rows in _groups([table.text(0), table.text(1)]):
        trial = int(trials[rows[0]])
        channels.append(
            Channel(
                table.text(1)[rows[0]], _in_order(table, rows, 2, 3), rate, trial,
                conditions.get(trial, ""), subject[1] if subject else "",
            )
        )  # fmt: skip
    return Recording(tuple(channels), "UCI EEG")


def is_long(table: Table) -> bool:
    """Whether a table has one sample a row, with its channel named beside it."""
    channel = table.named(*_CHANNEL)
    if channel is None or table.named(*_VALUE) is None:
        return False
    return len(set(table.text(channel))) <= len(table) / 2


def read_long(table: Table) -> Recording:
    """Such a table, as the database's CSV copies are."""
    found = [table.named(*names) for names in (_CHANNEL, _TRIAL, _CONDITION, _SUBJECT)]
    keys = [[""] * len(table) if column is None else table.text(column) for column in found]
    value, sample, clock = table.named(*_VALUE), table.named(*_SAMPLE), table.named("time")
    assert value is not None
    channels = []
    for rows in _groups(keys):
        name, trial, condition, subject = (cells[rows[0]] for cells in keys)
        values = _in_order(table, rows, sample, value)
        span = np.ptp(table.numbers[rows, clock]) if clock not in (None, sample) else 0
        rate = round((len(values) - 1) / float(span), 3) if span > 0 else None
        whole = re.fullmatch(r"([0-9]{1,9})([.,]0+)?", trial)
        number = int(whole[1]) if whole else None
        channels.append(Channel(name, values, rate, number, _condition(condition), subject))
    return Recording(tuple(channels), "table with one sample a row", table.notes)


def read_edf(content: Content) -> Recording:
    """EDF, EDF+ or BDF, in physical units."""
    import edfio

    read = edfio.read_bdf if content.data.startswith(b"\xff") else edfio.read_edf
    if len(content.data) // 2 > 2 * MAX_CELLS:
        raise InputError(f"{content.name} has more samples than the limit of {2 * MAX_CELLS:,}")
    file = read(content.data, header_encoding="latin-1")
    channels = [
        Channel(s.label.strip(), np.array(s.data), s.sampling_frequency) for s in file.signals
    ]
    notes = ["its pieces were recorded with gaps, and are joined"] * (
        content.data[192:197] == b"EDF+D"
    )
    promised = int(content.data[236:244])
    if promised > file.num_data_records:
        notes.append(f"cut short: {file.num_data_records:,} of {promised:,} records are there")
    return Recording(tuple(channels), "EDF", tuple(notes))


def _condition(words: str) -> str:
    return " ".join(words.replace(",", " ").split())


def _groups(keys: Sequence[Sequence[str]]) -> list[Ints]:
    """The rows of each combination of keys, in order of appearance."""
    numbers: dict[tuple[str, ...], int] = {}
    codes = np.array([numbers.setdefault(key, len(numbers)) for key in zip(*keys, strict=True)])
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])


def _in_order(table: Table, rows: Ints, sample: int | None, value: int) -> Floats:
    """One series. Where numbered samples are absent it has missing values."""
    if table.first_text.keys() & {sample, value}:
        table.require_numbers([value] if sample is None else [sample, value])
    values = table.numbers[rows, value]
    if sample is None:
        return values
    times = table.numbers[rows, sample]
    order = np.argsort(times, kind="stable")
    steps = np.diff(times[order])
    if not (steps > 0).all():
        row = int(rows[order[int((steps > 0).argmin()) + 1]])
        raise InputError(f"{table.place(row)}: {quoted(table.title(sample))} is missing or repeats")
    if len(steps) and steps.min() == 1 < steps.max() <= len(rows) and (steps % 1 == 0).all():
        places = (times - times.min()).astype(int)
        whole = np.full(places.max() + 1, np.nan)
        whole[places] = values
        return whole
    return values[order]

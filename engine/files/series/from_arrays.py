"""Finds the time series among the arrays of a NumPy, MATLAB or HDF5 file."""

import math
from dataclasses import replace

import numpy as np

from engine.base.errors import AmbiguousInput, quoted
from engine.files.array_choice import Choice, Member, Shape, choose_data, is_square
from engine.files.array_labels import Labels
from engine.files.arrays import Arrays
from engine.files.content import Content
from engine.files.options import SeriesOptions
from engine.files.series.recording import Channel, Recording, check_samples
from engine.files.series.tables import from_table
from engine.files.series.time_axis import find_time_axis
from engine.files.table import Table, check_cells


def from_arrays(content: Content, arrays: Arrays, options: SeriesOptions) -> Recording:
    """The series, with the names and the rate that lie beside them.

    The members of a group are numbered as trials, and are never joined.
    """
    labels = Labels(arrays)
    choice = choose_data(
        arrays,
        options,
        content.name,
        preferences=[_is_oblong],
        find_stack_axis=lambda stack: _stack_axis(stack, labels, options.time),
    )
    members = choice.members
    cells = sum(math.prod(member.values.shape) for member in members)
    check_cells(cells, content.name)
    check_samples(cells, content.name)
    time = options.time
    if time == "auto":
        time = _time_axis(choice, labels, content.name)

    subject_ids = labels.subject_ids(choice.key, len(members)) or [""] * len(members)
    channels: list[Channel] = []
    notes = list(choice.notes)
    for position, member in enumerate(members):
        recording = _recording(member, labels, time, content)
        notes += recording.notes
        if len(members) == 1:
            channels += recording.channels
            continue
        for channel in recording.channels:
            channels.append(replace(channel, trial=position + 1, subject=subject_ids[position]))
    if len(members) > 1:
        notes.append(f"the {len(members):,} parts of {quoted(choice.key)} are numbered as trials")
    return Recording(tuple(channels), content.format.value, tuple(dict.fromkeys(notes)))


def _is_oblong(shape: Shape) -> bool:
    return len(shape) > 1 and not is_square(shape)


def _stack_axis(stack: Member, labels: Labels, time: str) -> int | None:
    """The axis that is neither that of the named series nor that of time."""
    first, middle, last = stack.values.shape
    ends = {0: first, 2: last}
    named_ends = [axis for axis, length in ends.items() if labels.names(stack.key, length)[0]]
    if len(named_ends) == 1 and middle != ends[named_ends[0]]:
        return 2 - named_ends[0]
    time_points = labels.time_points(stack.key)
    if first != last and time_points != middle and time_points in (first, last):
        return 2 if time_points == first else 0
    # With the series in the middle, MNE has time last, and MATLAB's toolboxes have it first.
    if time != "auto" and not named_ends and labels.names(stack.key, middle)[0]:
        return 2 if time == "rows" else 0
    counted = [axis for axis, length in ends.items() if labels.subject_ids(stack.key, length)]
    return counted[0] if len(counted) == 1 else None


def _time_axis(choice: Choice, labels: Labels, name: str) -> str:
    """One decision holds for all the members of a group."""
    first = choice.members[0]
    table = _table(first, name)
    rows, columns = table.numbers.shape
    # Time points have no names, so a list of names shows which axis has the series.
    row_names, _ = labels.names(first.key, rows)
    column_names, _ = labels.names(first.key, columns)
    if row_names and not column_names:
        return "columns"
    if column_names and not row_names:
        return "rows"
    time_points = labels.time_points(first.key)
    if rows != columns and time_points in (rows, columns):
        return "rows" if time_points == rows else "columns"
    # Recordings may differ in length, but have the same series.
    if any(len(member.values) != rows for member in choice.members):
        return "rows"
    if any(member.values.shape != first.values.shape for member in choice.members):
        return "columns"
    try:
        return find_time_axis(table)
    except AmbiguousInput as question:
        if not row_names or rows == columns:
            raise
        cause = (
            f"{name}: both the {rows:,} rows and the {columns:,} columns of {quoted(first.key)} "
            "have names, as connectivity has: save a square matrix of the same regions, and read "
            "it as a network. If it does hold series, either axis may be time"
        )
        raise AmbiguousInput(cause, question.option, question.choices) from None


def _table(member: Member, name: str) -> Table:
    array = member.values
    if not isinstance(array, np.ndarray):
        array = array.toarray()
    return Table(name, np.array(array, np.float64).reshape(len(array), -1))


def _recording(member: Member, labels: Labels, time: str, content: Content) -> Recording:
    table = _table(member, content.name)
    count = len(table) if time == "columns" else table.width
    names, notes = labels.names(member.key, count)
    recording = from_table(table, time, content.format.value, names)
    channels = recording.channels
    rate = labels.rate(member.key)
    if rate is not None:
        channels = tuple(replace(channel, rate=rate) for channel in channels)
    return replace(recording, channels=channels, notes=(*recording.notes, *notes))

"""Checks the first rows that were taken for samples, but may number or describe the series.

In the examples, ``table("0,5", "1,3")`` stands for the `Table` of a file with those two lines.
"""

from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import AmbiguousInput, pluralize
from engine.files.numbers import is_text
from engine.files.sample import MIN_CODES, are_distinct
from engine.files.series.recording import Recording, by_trial
from engine.files.series.time_axis import is_clock
from engine.files.table import Table, are_integers

_MIN_ROWS = 9
_INSPECTED_ROWS = 2000
_FAR = 3
"""How many times its range a value must lie outside a column, to be far from it."""
_MOSTLY = 0.8
_MIN_UNLIKELY_INTEGERS = 4
_MIN_DISTINCT_VALUES = 20
_LARGEST_VALUE = 1e300
_MAX_LEADING = 6
_MIN_SAMPLES = 16
_INSPECTED_SERIES = 200
_ADVICE = "delete from the file any that are not samples"


def check_first_sample(table: Table) -> None:
    """Ask if a table without a header begins with what may be the codes of its series."""
    if table.header is None and _may_be_codes(table):
        cause = f"{table.name}: the integers in the first row may be names of series, or a sample"
        raise AmbiguousInput(cause, "header", ("yes", "no"))


def _may_be_codes(table: Table) -> bool:
    """Distinct integers are unlike samples if they count up, lie far off, or head fractions.

    >>> _may_be_codes(table("17,53", *["9000,9100", "9050,9020"] * 4))
    True
    """
    if len(table) < _MIN_ROWS or table.width < 2 or is_clock(table, 0):
        return False
    codes = table.numbers[0]
    values = table.numbers[1:_INSPECTED_ROWS]
    if not are_integers(codes) or codes.min() < 0 or len(set(codes)) < len(codes):
        return False
    # Several rows of integers above fractions are left to `check_leading_samples`.
    if len(table) >= _MIN_SAMPLES and _count_rows_of_integers(table.numbers) > 1:
        return False
    if not (np.abs(values) < _LARGEST_VALUE).all():
        return False
    highest = values.max(axis=0)
    lowest = values.min(axis=0)
    distance = np.maximum(codes - highest, lowest - codes)
    if (distance > _FAR * (highest - lowest)).mean() > 0.5:
        return True
    if table.width >= _MIN_UNLIKELY_INTEGERS and (values % 1 != 0).mean() > _MOSTLY:
        return True
    # A simulation of two or three variables may well start from 0, 1, 2.
    if not are_integers(values):
        return False
    counts_up = codes[0] in (0, 1) and (np.diff(codes) == 1).all()
    return bool(counts_up and len(np.unique(values)) >= _MIN_DISTINCT_VALUES)


def check_leading_samples(recording: Recording, table: Table, header: str) -> Recording:
    """Set aside first samples that describe the series, such as the coordinates of voxels.

    They must be integers, and lie far outside the rest. With only one of these signs they are
    kept, with a note. ``header`` is the option of that name, and overrules the signs.
    """
    channels = recording.channels
    if len(channels[0].values) < _MIN_SAMPLES or len(by_trial(recording)) > 1:
        return recording
    values = np.array([channel.values for channel in channels[:_INSPECTED_SERIES]]).T
    values = values[:, (np.abs(values) < _LARGEST_VALUE).mean(axis=0) > 0.5]
    if not values.size or header == "no":
        return recording
    values[~(np.abs(values) < _LARGEST_VALUE)] = np.nan
    far = _count_far_rows(values)
    whole = _count_rows_of_integers(values)
    count = whole or far
    if not count:
        return recording

    first = f"the first {pluralize(count, 'values')} of each series"
    # Below a header of names, --header has nothing left to decide.
    has_names = any(map(is_text, table.header or ()))
    if not _are_labels(values[:count]):
        remark = f"kept {first}, far outside the rest; {_ADVICE}"
        return _with_note(recording, remark) if far else recording
    # A single row may be the state from which a simulation starts.
    is_clear = whole > 1 and far >= whole
    is_asked_for = header == "yes" and not has_names and (count > 1 or far)
    if is_clear or is_asked_for:
        note = f"set aside {first}: integers unlike the rest (--header no keeps them)"
        return _with_note(_without_first(recording, count), note)
    if has_names or count == 1:
        return _with_note(recording, f"kept {first}, unlike the rest; {_ADVICE}")
    if whole:
        return _with_note(recording, f"kept {first}, the only integers (--header yes drops them)")
    cause = f"{table.name}: {first} lie far outside the rest, and may be a header"
    raise AmbiguousInput(cause, "header", ("yes", "no"))


def _count_far_rows(values: Floats) -> int:
    """How many of the first few rows lie far outside the later ones, in most series that vary.

    >>> _count_far_rows(np.array([[30.0], [41], *[[9000], [9020]] * 9]))
    2
    """
    highest = np.nanmax(values[_MAX_LEADING:], axis=0)
    lowest = np.nanmin(values[_MAX_LEADING:], axis=0)
    varies = highest > lowest
    for count, row in enumerate(values[:_MAX_LEADING]):
        is_far = np.maximum(row - highest, lowest - row) > _FAR * (highest - lowest)
        if np.count_nonzero(is_far & varies) <= np.count_nonzero(varies) / 2:
            return count
    return 0  # so many are a transient


def _count_rows_of_integers(values: Floats) -> int:
    """How many of the first few rows hold only integers, if the later ones hold fractions."""
    later = values[_MAX_LEADING:_INSPECTED_ROWS]
    later = later[np.isfinite(later) & (later != 0)]
    if np.count_nonzero(later % 1) <= len(later) / 2:
        return 0
    for count, row in enumerate(values[:_MAX_LEADING]):
        if not are_integers(row):
            # A few values may be integers by chance.
            return count if values[:count].size >= MIN_CODES else 0
    return 0


def _are_labels(values: Floats) -> bool:
    """Integers may describe the series, unless all are the same, as at the start of a filter."""
    return are_integers(values) and bool(np.ptp(values) > 0)


def _without_first(recording: Recording, count: int) -> Recording:
    # Names that repeat came from a further row of the same kind, which was taken for the header.
    names = [channel.name for channel in recording.channels]
    if not are_distinct(names) and not any(map(is_text, names)):
        names = [str(number + 1) for number in range(len(names))]
    channels = []
    for name, channel in zip(names, recording.channels, strict=True):
        channels.append(replace(channel, name=name, values=channel.values[count:]))
    return replace(recording, channels=tuple(channels))


def _with_note(recording: Recording, note: str) -> Recording:
    return replace(recording, notes=(*recording.notes, note))

"""Finds where one recording ends and the next begins, in a table that stacks several.

In the examples, ``table("t,x", "0,5")`` stands for the `Table` of a file with those two lines.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.files.column_names import CLOCK, INDEX, plain
from engine.files.series.titles import names_recordings
from engine.files.table import Table, are_integers

MIN_SAMPLES = 2
MIN_BLOCK = 8
"""Fewer rows with one label are an event, and not a recording."""
_MIN_COUNTED = 4
_PAUSE = 10
"""So many usual steps of a clock are a pause between recordings."""
_SMOOTH = 0.1
"""The most that a smooth series' mean squared step may be, as a fraction of its variance."""
_USUAL_STEP = 4
_RARE = 0.25
_INSPECTED_COLUMNS = 200
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T][\d:.]+)?")
_DATE_OR_TIME = re.compile(r"\d+[-:/]\d")


def plain_title(table: Table, column: int) -> str:
    """A column's title as it is compared. It is empty if there is none."""
    return plain(table.header[column]) if table.header else ""


def holds_dates(table: Table, column: int) -> bool:
    """Whether a column of text begins with a date or a time of day."""
    return table.is_words(column) and bool(_DATE_OR_TIME.match(table.text(column)[0]))


def _begins_like_clock(values: Floats) -> bool:
    if len(values) < MIN_BLOCK or not np.isfinite(values).all():
        return False
    steps = np.diff(values)
    return bool(steps.min() > 0 and np.ptp(steps) <= steps.min() / 2)


def codes_of(table: Table, column: int) -> Ints:
    """A number for each row, from 0, which is the same where the cells are the same."""
    if table.is_words(column):
        return number_labels(labels_of(table, column))
    return np.unique(table.numbers[:, column], return_inverse=True)[1]


def labels_of(table: Table, column: int) -> Sequence[str]:
    """The cells of a column, with rare slips of case or of a final stop corrected.

    Spellings that are about as common as each other are different labels.

    >>> labels_of(table("roi,y", *["PCC,.1"] * 5, "pcc.,.2"), 0)[-1]
    'PCC'
    """
    cells = table.text(column)
    counts = Counter(cells)
    commonest: dict[str, str] = {}
    corrected = {}
    for cell, count in counts.most_common():
        usual = commonest.setdefault(cell.casefold().rstrip("."), cell)
        if count < _RARE * counts[usual]:
            corrected[cell] = usual
    if not corrected:
        return cells
    return [corrected.get(cell, cell) for cell in cells]


def number_labels(labels: Iterable[object]) -> Ints:
    """Number the labels from 0, in the order of their first appearance."""
    code_of: dict[object, int] = {}
    return np.array([code_of.setdefault(label, len(code_of)) for label in labels])


def block_starts(codes: Ints) -> Ints | None:
    """Where each block but the first begins, if every label fills just one long block.

    >>> block_starts(np.repeat([4, 2, 7], 10)), block_starts(np.repeat([4, 2, 4], 10))
    (array([10, 20]), None)
    """
    starts = np.flatnonzero(np.diff(codes)) + 1
    if _lengths(starts, len(codes)).min() < MIN_BLOCK or len(np.unique(codes)) <= len(starts):
        return None
    return starts


def _lengths(starts: Ints, rows: int) -> Ints:
    return np.diff(starts, prepend=0, append=rows)


class Clocks:
    """The columns of a table that show how its rows follow each other in time."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.named: list[int] = []
        """The columns of numbers with a title such as ``time`` or ``volume``."""
        self.unnamed: list[int] = []
        """Those that may be an index, or may be time without a title."""
        self._others: list[int] = []
        self._dates: list[Sequence[str]] = []
        for column in range(table.width if table.header else 1):
            title = plain_title(table, column)
            if table.is_words(column):
                if holds_dates(table, column):
                    self._dates.append(table.text(column))
            elif CLOCK.fullmatch(title):
                if not self._numbers_recordings(column):
                    self.named.append(column)
            elif table.width > 1 and (INDEX.fullmatch(title) or title == "level1"):
                self.unnamed.append(column)
            elif _begins_like_clock(table.numbers[:MIN_BLOCK, column]):
                self._others.append(column)

    def _numbers_recordings(self, column: int) -> bool:
        """A column ``scan`` counts volumes in one file, and whole scans in another."""
        if not names_recordings(plain_title(self._table, column)):
            return False
        changes = np.count_nonzero(np.diff(self._table.numbers[:, column]))
        return bool(changes * MIN_BLOCK < len(self._table))

    def runs_on(self, rows: Ints, starts: Ints) -> bool:
        """Whether time goes on through some rows, with no pause at the places ``starts``.

        An index proves nothing, since a table that was stacked may have been given a new one.

        >>> Clocks(table("time,Fz", "0,.1", "1,.5", "2,.2")).runs_on(np.arange(3), [2])
        True
        """
        for column in self.named + self.unnamed + self._others:
            steps = np.diff(self._table.numbers[rows, column])
            if not (steps >= 0).all() or np.count_nonzero(steps) <= len(starts):
                continue
            if column in self.unnamed and not _is_unnamed_time(steps):
                continue
            if not _pauses_at(steps, starts):
                return True
        return any(_dates_run_on([dates[row] for row in rows], starts) for dates in self._dates)

    def restarts_of_time(self, rows: Ints) -> list[int]:
        """Where among some rows time goes back to its first value, unless another clock runs on.

        >>> twice = table("time,Fz", "0,.1", "1,.5", "2,.2", "0,.9", "1,.3", "2,.4")
        >>> Clocks(twice).restarts_of_time(np.arange(6))
        [3]
        """
        for column in self.named:
            title = plain_title(self._table, column)
            if title != "t" and not title.startswith("time"):
                continue
            times = self._table.numbers[rows, column]
            back = np.flatnonzero(np.diff(times) < 0) + 1
            are_long = (len(back) + 1) * MIN_SAMPLES < len(rows)
            is_repeated = len(back) > 0 and are_long and (times[back] == times[0]).all()
            if is_repeated and not self.runs_on(rows, back):
                return [int(start) for start in back]
        return []

    def restarts_of_count(self, rows: Ints, column: int) -> list[int]:
        """Where an index or a count of samples starts again, unless another clock runs on.

        >>> stacked = table(",Fz,Cz", *["0,.1,.2", "1,.5,.3", "2,.2,.1", "3,.4,.9"] * 2)
        >>> Clocks(stacked).restarts_of_count(np.arange(8), 0)
        [4]
        """
        counts = self._table.numbers[rows, column]
        if not np.isfinite(counts).all():
            return []
        steps = np.diff(counts)
        back = np.flatnonzero(steps <= 0) + 1
        lengths = _lengths(back, len(rows))
        if not len(back) or lengths.min() < _MIN_COUNTED:
            return []
        # A series rises and falls too, but not in equal steps and through the same values.
        forward = steps[steps > 0]
        is_even = np.isclose(forward, np.median(forward), rtol=0.3, atol=0).mean() > 0.8
        if not is_even or not np.isin(counts[back[0] :], counts[: back[0]]).any():
            return []
        # Without a header, the column may be a phase, which does not return to one exact value.
        if not self._table.header and not are_integers(counts) and np.ptp(counts[[0, *back]]):
            return []
        if self._wraps_around(column, counts, lengths) or self.runs_on(rows, back):
            return []
        return [int(start) for start in back]

    def _wraps_around(self, column: int, counts: Floats, lengths: Ints) -> bool:
        """A device's counter of samples starts again when it is full, and the recording goes on."""
        table = self._table
        may_be_counter = not table.header or plain_title(table, column).startswith("sample")
        if not may_be_counter or not are_integers(counts):
            return False
        if (counts[np.cumsum(lengths)[:-1] - 1] != counts.max()).any():
            return False
        period = int(np.ptp(counts)) + 1
        return period.bit_count() == 1 or bool(lengths.min() < period)


def _pauses_at(steps: Floats, starts: Ints) -> bool:
    pause = _PAUSE * np.median(steps[steps > 0])
    return bool((steps[np.subtract(starts, 1)] >= pause).all())


def _dates_run_on(cells: list[str], starts: Ints) -> bool:
    """Only dates in ISO form are known to be in order. Others run on if none is repeated."""
    if not all(map(_ISO_DATE.fullmatch, cells)):
        return len(set(cells)) == len(cells)
    try:
        steps = np.diff(np.array(cells, "datetime64[ms]")).astype(np.float64)
    except ValueError:  # such as the 31st of February
        return False
    if steps.min() < 0 or np.count_nonzero(steps) <= len(starts):
        return False
    return not _pauses_at(steps, starts)


def _is_unnamed_time(steps: Floats) -> bool:
    return bool(steps.min() > 0 and np.median(steps) != 1)


def series_run_on(table: Table, rows: Ints, starts: Ints) -> bool:
    """Whether the series are so smooth that a border would show, and none does.

    >>> wave = Table("", np.sin(np.arange(99) / 9)[:, None])
    >>> series_run_on(wave, np.arange(99), np.array([50]))
    True
    """
    values = table.numbers[rows, :_INSPECTED_COLUMNS]
    with np.errstate(all="ignore"):  # text, gaps and constants give NaN, and are left out
        squared_steps = np.diff(values / values.std(axis=0), axis=0) ** 2
        # An index or a clock has equal steps, and says nothing about the series.
        is_series = np.ptp(squared_steps, axis=0) > squared_steps.mean(axis=0) / 2
    if not is_series.any():
        return False
    sizes = squared_steps[:, is_series].mean(axis=1)
    usual = np.delete(sizes, starts - 1).mean()
    return bool(usual < _SMOOTH and (sizes[starts - 1] < _USUAL_STEP * usual).all())

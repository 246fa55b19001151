"""Finds out whether time runs along the rows or the columns of a table, by named rules.

In the examples, ``table("t,x", "0,5")`` stands for the `Table` of a file with those two lines.
"""

import re
from itertools import groupby

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import AmbiguousInput
from engine.files.column_names import CLOCK, plain
from engine.files.sample import are_distinct
from engine.files.series.borders import MIN_BLOCK, plain_title
from engine.files.series.titles import CHANNEL, names_recordings
from engine.files.table import Table

_NUMBERED_TITLE = re.compile(r"(t|v|x|var|col|column|tp|time|timepoint|vol|volume|frame)?\d+")
_DESCRIPTION = re.compile(r"file|condition|session|run|(subject|participant)(id)?")
_INSPECTED_SIZE = 2000
_MIN_TIME_POINTS = 3
_CLEARLY_FURTHER = 1.15
_MIN_ROUNDED_TIMES = 16
_MIN_WIDTH_FOR_SMOOTHNESS = 32


def find_time_axis(table: Table) -> str:
    """Whether the time points are the "rows" or the "columns". The first rule to hold decides."""
    if table.width == 1:
        return "rows"
    if len(table) == 1:
        return "columns"
    rows_have_names = _rows_have_names(table)
    columns_have_names = _columns_have_names(table)
    is_stacked = rows_have_names and _has_blocks_of_rows(table)
    if rows_have_names and not columns_have_names and not is_stacked:
        return "columns"
    if not columns_have_names and _rows_are_called_series(table):
        return "columns"
    if is_stacked and (columns_have_names or names_recordings(plain_title(table, 0))):
        return "rows"
    has_clock = is_clock(table, 0)
    has_row_numbers = has_clock and _may_number_series(table)
    if not rows_have_names and (columns_have_names or (has_clock and not has_row_numbers)):
        return "rows"
    if _has_afni_header(table):
        return "rows"
    if has_row_numbers and _numbered_rows_are_times(table):
        return "rows"
    if not rows_have_names and len(table) > table.width and not _is_smooth_along_rows(table):
        return "rows"
    cause = (
        f"{table.name} has {len(table):,} rows and {table.width:,} columns, and either may be "
        "the time points"
    )
    raise AmbiguousInput(cause, "time", ("rows", "columns"))


def _rows_have_names(table: Table) -> bool:
    """Text in the first column names the series, unless it is a date or a time of day.

    >>> _rows_have_names(table("Fz,1,2", "Cz,3,4")), _rows_have_names(table("9:00,1", "9:01,3"))
    (True, False)
    """
    if not table.is_words(0) or re.match(r"\d", table.text(0)[0]):
        return False
    # Words that repeat prove nothing by themselves, as the sources of an edge list repeat too.
    return len(set(table.text(0))) > 1 and not _DESCRIPTION.fullmatch(plain(table.title(0)))


def _has_blocks_of_rows(table: Table) -> bool:
    """In a tall table, a word that stands in many rows on end may label a subject or an event.

    >>> _has_blocks_of_rows(table(*["ann,.1,.2"] * 9, *["bob,.3,.4"] * 9))
    True
    """
    if len(table) <= table.width or table.is_words(1):  # the latter may be an edge list
        return False
    blocks = sum(1 for _ in groupby(table.text(0)))
    return blocks * MIN_BLOCK <= len(table)


def _rows_are_called_series(table: Table) -> bool:
    """A title such as ``ROI`` says what the numbers below it count.

    >>> _rows_are_called_series(table("ROI,V1,V2", "1,.1,.2", "2,.3,.4"))
    True
    """
    is_called_so = CHANNEL.fullmatch(plain_title(table, 0))
    return bool(is_called_so) and table.is_whole(0) and are_distinct(table.text(0))


def _may_number_series(table: Table) -> bool:
    """Programs number the rows whatever they hold, and an atlas may leave out some numbers.

    >>> _may_number_series(table("1,.5", "2,.3")), _may_number_series(table("2,.5", "4,.3"))
    (True, False)
    """
    if CLOCK.fullmatch(plain_title(table, 0)) or not table.is_whole(0):
        return False
    steps = np.diff(table.numbers[:, 0])
    return bool(steps.min() == 1 or np.ptp(steps) > 0)


def _numbered_rows_are_times(table: Table) -> bool:
    """Row numbers are no evidence, so the shape decides, unless the values show the other axis."""
    values = _without_means(table.numbers[:_INSPECTED_SIZE, 1:_INSPECTED_SIZE])
    if len(table) >= table.width:
        return not _changes_gradually(values.T)
    return _changes_gradually(values) and not _changes_gradually(values.T)


def _changes_gradually(values: Floats) -> bool:
    """Whether two steps down the rows mostly lead further than either step alone.

    That holds for time. It does not for regions, even if they are sorted into modules.

    >>> walks = np.random.default_rng(1).normal(size=(50, 40)).cumsum(axis=0)
    >>> _changes_gradually(walks), _changes_gradually(walks[:5].repeat(10, axis=0))
    (True, False)
    """
    if min(values.shape) < _MIN_WIDTH_FOR_SMOOTHNESS:
        return False
    one_step = (np.diff(values, axis=0) ** 2).mean(axis=1)
    two_steps = ((values[2:] - values[:-2]) ** 2).mean(axis=1)
    longer_step = np.maximum(one_step[1:], one_step[:-1])
    return bool((two_steps > _CLEARLY_FURTHER * longer_step).mean() > 0.5)


def _columns_have_names(table: Table) -> bool:
    """A header names the series, unless it only numbers the columns, as it may time points too.

    >>> _columns_have_names(table("Fz,Cz", "1,2")), _columns_have_names(table("V1,V2", "1,2"))
    (True, False)
    """
    titles = (table.header or [])[1:]
    return not all(_NUMBERED_TITLE.fullmatch(plain(title)) for title in titles)


def _has_afni_header(table: Table) -> bool:
    """AFNI puts a # before the number of each region, and always has time in the rows.

    >>> _has_afni_header(table("#1 #2 #3", "0.1 0.2 0.3"))
    True
    """
    return table.header is not None and table.comments.count("#") > table.width / 2


def _is_smooth_along_rows(table: Table) -> bool:
    """Neighbours in time are alike. If only those in a row are, time may run along the rows.

    >>> walks = np.random.default_rng(1).normal(size=(50, 40)).cumsum(axis=1)
    >>> _is_smooth_along_rows(Table("", walks)), _is_smooth_along_rows(Table("", walks.T))
    (True, False)
    """
    if table.width < _MIN_WIDTH_FOR_SMOOTHNESS:
        return False
    first = int(table.is_words(0) or table.has_index())
    values = table.numbers[:_INSPECTED_SIZE, first : first + _INSPECTED_SIZE]
    return _correlation_with_next_row(values.T) >= 0.5 and _correlation_with_next_row(values) <= 0.2


def _correlation_with_next_row(values: Floats) -> float:
    """The correlation of each row with the next, once the means of both axes are taken out."""
    values = _without_means(values)
    return float((values[1:] * values[:-1]).sum() / ((values**2).sum() or 1))


def _without_means(values: Floats) -> Floats:
    values = np.where(np.isfinite(values), values, 0.0)
    values = values / (np.abs(values).max(initial=0) or 1)  # so that the squares cannot overflow
    return values - values.mean(axis=0) - values.mean(axis=1, keepdims=True) + values.mean()


def wraps_around(steps: Floats) -> bool:
    """Whether a column rises but for a few steps back, as a counter of one byte does.

    >>> wraps_around(np.diff(np.arange(600) % 256))
    True
    """
    return bool((steps < 0).any() and (steps > 0).mean() >= 0.9)


def is_clock(table: Table, column: int) -> bool:
    """A column counts time if it is named so and rises, or is the first and rises evenly.

    >>> is_clock(table("x,time", "5,0", "3,1", "4,3"), 1), is_clock(table("0,5", "2,3", "4,4"), 0)
    (True, True)
    """
    values = table.numbers[:, column]
    values = values[np.isfinite(values)]
    if table.width < 2 or len(values) < max(_MIN_TIME_POINTS, len(table) / 2):
        return False
    steps = np.diff(values)
    if table.header and CLOCK.fullmatch(plain(table.header[column])):
        return bool((steps >= 0).all() and steps.any()) or wraps_around(steps)
    names_series = table.header and not table.has_index() and not table.counts_rows(0)
    if column != 0 or names_series or len(values) < 0.9 * len(table):
        return False
    return rises_evenly(values)


def rises_evenly(values: Floats) -> bool:
    """Whether values rise along a straight line, as times do even if they were rounded.

    >>> rises_evenly((np.arange(99) / 256).round(3)), rises_evenly(np.arange(99.0) ** 2)
    (True, False)
    """
    if len(values) < _MIN_TIME_POINTS or not np.isfinite(values).all():
        return False
    steps = np.diff(values)
    if steps.min() > 0 and np.ptp(steps) <= 0.01 * steps.min():
        return True
    if steps.min() < 0 or np.count_nonzero(steps) < _MIN_ROUNDED_TIMES:
        return False
    line = np.linspace(values[0], values[-1], len(values))
    tolerance = max(steps.mean() / 2, 0.01 * np.ptp(values))
    if steps.min() == 0:  # times that repeat were rounded to more than a step
        tolerance = max(tolerance, steps[steps > 0].min())
    return bool(np.abs(values - line).max() <= tolerance)

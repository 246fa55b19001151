"""Reads numbers as people write them: decimal commas, grouped digits, words for missing values."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import AmbiguousInput, quoted

MISSING = frozenset(("", "na", "n/a", "#n/a", "nan", "null", "none", "-", ".", "?", "--", "–", "—"))
"""The spellings of a missing value, in lower case."""

_TRUTH_VALUES = {"true": 1.0, "false": 0.0}
_GAPS = "'’ \u00a0\u202f"  # apostrophes and spaces between groups of digits
_GAP = re.compile(f"[{_GAPS}]")
_GROUPED_BY_GAPS = re.compile(rf"[-+−]?\d{{1,3}}([{_GAPS}]\d{{3}})+([.,]\d*)?")
_GROUPED_BY = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+"),
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+"),
}
_OTHER_MARK = {",": ".", ".": ","}
# Typeset minus signs, and Fortran's D for the exponent.
_TO_PYTHON = str.maketrans({"−": "-", "–": "-", "D": "e", "d": "e", **dict.fromkeys(_GAPS)})
_START_OF_NUMBER = re.compile(r"^([-+−–.,\d]|inf|true$|false$)", re.I | re.M)
_NUMBER_WITH_MARKS = r"[-+−]?\d[\d.,'’\u00a0\u202f]{0,40}(?:[eE][-+]?\d{1,3})?"
_MAX_INSPECTED_NUMBERS = 20_000


def parse_number(cell: str, mark: str = "either") -> float | None:
    """The value of a cell: NaN if it is missing, and None if it is not a number.

    ``mark`` is the decimal mark: "point", "comma", or "either" for whichever comes last.

    >>> parse_number("1.200,5"), parse_number("1,200", "point"), parse_number("n/a")
    (1200.5, 1200.0, nan)
    """
    lower_case = cell.lower()
    if lower_case in MISSING:
        return math.nan
    if lower_case in _TRUTH_VALUES:
        return _TRUTH_VALUES[lower_case]
    # Python would read the name 1_2 as twelve.
    if "_" in cell or not _START_OF_NUMBER.match(cell):
        return None
    if _GAP.search(cell) and not _GROUPED_BY_GAPS.fullmatch(cell):
        return None

    # Fortran writes 3.0D+01, whereas 3d1 is a name.
    if "d" in lower_case and not re.search(r"\.\d*d|d[-+]", lower_case):
        return None

    text = cell.translate(_TO_PYTHON)
    decimal = "."
    if mark == "comma" or (mark == "either" and _last_mark(text) == ","):
        decimal = ","
    grouping = _OTHER_MARK[decimal]
    whole_part, has_fraction, fraction = text.partition(decimal)
    if grouping in whole_part and not _GROUPED_BY[grouping].fullmatch(whole_part):
        return None
    text = whole_part.replace(grouping, "")
    if has_fraction:
        text += "." + fraction
    try:
        return float(text)
    except ValueError:
        return None


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or holds a word such as NA."""
    return cell.lower() in MISSING


def is_number(cell: str) -> bool:
    """Whether a cell holds a number in any notation."""
    if is_missing(cell):
        return False
    return parse_number(cell) is not None or parse_number(cell, "point") is not None


def is_text(cell: str) -> bool:
    """Whether a cell is neither a number nor missing."""
    return not is_missing(cell) and not is_number(cell)


def parse_column(cells: Sequence[str], mark: str) -> tuple[Floats, int | None]:
    """The values of some cells, and the position of the first that holds text, if any does.

    Text and missing values both become NaN.
    """
    joined = "\n".join(cells)

    # Most columns hold only plain numbers, which numpy reads many times faster.
    has_grouping_points = mark == "comma" and "." in joined
    if "_" not in joined and not has_grouping_points:
        with_points = cells
        if mark != "point":
            with_points = joined.replace(",", ".").split("\n")
        try:
            return np.array(with_points, np.float64), None
        except ValueError:
            pass

    # Most others hold only names.
    if not _START_OF_NUMBER.search(joined):
        text_rows = (row for row, cell in enumerate(cells) if not is_missing(cell))
        return np.full(len(cells), np.nan), next(text_rows, None)

    value_of = {cell: parse_number(cell, mark) for cell in dict.fromkeys(cells)}
    values = [value_of[cell] for cell in cells]
    first_text_row = None
    if None in value_of.values():
        first_text_row = values.index(None)
    return np.array(values, np.float64), first_text_row


def decimal_mark(text: str, delimiter: str, name: str) -> str:
    """The decimal mark of the numbers in a table: "point", "comma", or "either" if both occur.

    >>> decimal_mark("1,200\\t0,5", "\\t", "'file'")
    'comma'
    >>> decimal_mark("1,200\\t0.5", "\\t", "'file'")
    'point'
    """
    commas_only_split_cells = delimiter == "," and '"' not in text
    if "," not in text or commas_only_split_cells or not re.search(r",\d", text):
        return "point"

    marks = set()
    doubtful_number = ""
    for number in islice(_numbers_with_marks(text, delimiter), _MAX_INSPECTED_NUMBERS):
        mark = _last_mark(number)
        if not mark:
            continue
        may_group_digits = _GROUPED_BY[mark].fullmatch(number)
        if number.count(mark) > 1:
            if may_group_digits:  # as in 1,200,000
                marks.add(_OTHER_MARK[mark])
        elif may_group_digits:
            if mark == ",":  # as in 1,200
                doubtful_number = number
        elif not number.endswith(","):
            marks.add(mark)

    if len(marks) == 2:
        return "either"
    if marks == {","}:
        return "comma"
    if marks or not doubtful_number:
        return "point"
    # Spreadsheets write semicolons between cells where the comma is the decimal mark.
    if delimiter == ";":
        return "comma"
    cause = f"{name}: the comma in {quoted(doubtful_number)} may mark decimals or thousands"
    raise AmbiguousInput(cause, "decimal", ("comma", "point"))


def _numbers_with_marks(text: str, delimiter: str) -> Iterator[str]:
    """The cells of a text that look like numbers and are more than a run of digits."""
    boundary = rf'\s"{re.escape(delimiter)}'
    if delimiter == ",":
        boundary = '"'  # a number with a comma in it must then be quoted
    for match in re.finditer(rf"(?<![^{boundary}]){_NUMBER_WITH_MARKS}(?![^{boundary}])", text):
        if not match[0].isdecimal():
            yield match[0].replace("−", "-")


def _last_mark(number: str) -> str:
    """The last comma or point in a number, or an empty string if it has neither."""
    position = max(number.rfind(","), number.rfind("."))
    if position < 0:
        return ""
    return number[position]

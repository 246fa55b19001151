"""Numbers as people write them: decimal commas, grouped digits, words for what is missing."""

import math
import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import AmbiguousInput, quoted

MISSING = frozenset(("", "na", "n/a", "#n/a", "nan", "null", "none", "-", ".", "?", "--"))
_WORDS = {"true": 1.0, "false": 0.0}
_PLAIN = str.maketrans({"−": "-", "–": "-", "D": "e", "d": "e", **dict.fromkeys("'’ \u00a0\u202f")})
_SPACED = re.compile(r"[-+−]?\d{1,3}([ '’\u00a0\u202f]\d{3})+([.,]\d*)?")
_GAP = re.compile("[ '’\u00a0\u202f]")
_BEGINS = re.compile(r"^([-+−–.,\d]|inf|true$|false$)", re.I | re.M)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
_MARKED = r"[-+−]?\d[\d.,'’\u00a0\u202f]{0,40}(?:[eE][-+]?\d{1,3})?"


def parse_number(cell: str, mark: str = "either") -> float | None:
    """A cell's value: NaN if it is missing, None if it is no number.

    ``mark`` is the decimal mark: point, comma, or either.
    """
    if cell.lower() in MISSING:
        return math.nan
    if cell.lower() in _WORDS:
        return _WORDS[cell.lower()]
    if (
        "_" in cell
        or not _BEGINS.match(cell)
        or (_GAP.search(cell) and not _SPACED.fullmatch(cell))
    ):
        return None
    text = cell.translate(_PLAIN)
    if mark == "either":
        mark = "comma" if text.rfind(",") > text.rfind(".") else "point"
    decimal, group = ",." if mark == "comma" else ".,"
    whole, found, fraction = text.partition(decimal)
    if group in whole and not _GROUPED[group].fullmatch(whole):
        return None
    try:
        return float(whole.replace(group, "") + "." * len(found) + fraction)
    except ValueError:
        return None


def is_number(cell: str) -> bool:
    """Whether a cell holds a number in any notation."""
    return cell.lower() not in MISSING and (
        parse_number(cell) is not None or parse_number(cell, "point") is not None
    )


def parse_column(cells: Sequence[str], mark: str) -> tuple[Floats, int | None]:
    """The values, with NaN for the rest; and the place of the first cell that holds text."""
    joined = "\n".join(cells)
    if "_" not in joined and not (mark == "comma" and "." in joined):
        try:
            plain = cells if mark == "point" else joined.replace(",", ".").split("\n")
            return np.array(plain, np.float64), None
        except ValueError:
            pass
    if not _BEGINS.search(joined):
        texts = (at for at, cell in enumerate(cells) if cell.lower() not in MISSING)
        return np.full(len(cells), np.nan), next(texts, None)
    known = {cell: parse_number(cell, mark) for cell in dict.fromkeys(cells)}
    values = [known[cell] for cell in cells]
    return np.array(values, np.float64), values.index(None) if None in known.values() else None


def decimal_mark(text: str, delimiter: str, name: str) -> str:
    """The mark that the numbers in a table use."""
    if "," not in text or (delimiter == "," and '"' not in text) or not re.search(r",\d", text):
        return "point"
    edge = '"' if delimiter == "," else rf'\s"{re.escape(delimiter)}'
    cells = re.finditer(rf"(?<![^{edge}]){_MARKED}(?![^{edge}])", text)
    marked = (found[0].replace("−", "-") for found in cells if not found[0].isdecimal())
    votes, doubtful = set(), ""
    for cell in islice(marked, 20_000):
        last = max(",.", key=cell.rfind)
        if last not in cell:
            continue
        if cell.count(last) > 1:
            votes |= {",.".replace(last, "")} if _GROUPED[last].fullmatch(cell) else set()
        elif _GROUPED[last].fullmatch(cell):
            doubtful = cell if last == "," else doubtful
        elif cell[-1] != ",":
            votes.add(last)
    if doubtful and not votes and delimiter != ";":
        cause = f"{name}: the comma in {quoted(doubtful)} may mark decimals or thousands"
        raise AmbiguousInput(cause, "decimal", ("comma", "point"))
    if len(votes) == 2:
        return "either"
    return "comma" if votes == {","} or (doubtful and not votes) else "point"

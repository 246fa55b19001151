"""Tells the title and the header of a table from its data."""

import os
import re
from collections.abc import Sequence

from engine.base.errors import AmbiguousInput
from engine.files.dialect import filled_width
from engine.files.numbers import MISSING, is_number

Row = list[str]
_SOURCES = "source|src|from|start|origin|sender|pre|presynaptic|tail|u|i|row"
_TARGETS = "target|tgt|trg|dst|dest|destination|to|end|receiver|post|postsynaptic|head|v|j|col"
_THINGS = "node|vertex|id|neuron|region|roi|area|gene|protein|name|label|cell"
SOURCE = re.compile(rf"({_THINGS})*({_SOURCES})({_THINGS})*|({_THINGS})+[1a]")
TARGET = re.compile(rf"({_THINGS})*({_TARGETS})({_THINGS})*|({_THINGS})+[2b]")
_OTHERS = re.compile(rf"({_THINGS})+|weight|module|community|group|cluster")
_MOST_TITLES = 30


def plain(name: str) -> str:
    """A column's name as it is compared: in lower case, letters and digits only."""
    return re.sub(r"[\W_]+", "", name[:60].lower())


def is_text(cell: str) -> bool:
    """Whether a cell is neither a number nor missing."""
    return cell.lower() not in MISSING and not is_number(cell)


def find_heading(rows: Sequence[Row], width: int, header: str, name: str) -> tuple[Row | None, int]:
    """The header, if any, and how many of the first rows are not data.

    ``rows`` is a sample that begins with the first rows, and ``width`` the usual row's.
    """
    body = [row for row in rows[min(len(rows) // 2, _MOST_TITLES) :] if len(row) >= width] or rows
    numeric = [
        column
        for column in range(min(width, 200, *map(len, body)))
        if sum(is_text(row[column]) for row in body) <= len(body) // 20
    ]
    found: list[tuple[int, Row]] = []
    first = 0
    for at, row in enumerate(rows[: min(_MOST_TITLES, len(rows) - 1)]):
        filled = [cell for cell in row if cell]
        if len(row) >= width and not _names_ends(row) and _recurs(row, rows):
            break
        if len(row) == width - 1 > 1 and not found and _has_row_names(rows[at + 1 :], row):
            found.append((at, ["", *row]))
        elif len(row) < width or (
            len(filled) == 1 < width and is_text(filled[0]) and (row[0] or width > 2)
        ):
            if len(filled) > 1 and not any(map(is_text, filled)):
                break
        elif filled_width(row) > max(map(len, body)):
            if not any(map(is_text, filled)):
                break
        elif header != "no" and _names_columns(row, numeric, body, first_row=not found):
            found.append((at, row))
        elif header == "no" or found or not any(map(_names_ends, rows[at + 1 : at + 4])):
            break
        first = at + 1
    if not found and header != "no" and len(rows) == 1 and _names_ends(rows[0]):
        return rows[0], 1
    if found:  # of names and units, or of a title and names
        return max(found, key=lambda f: (_names_ends(f[1]), len(set(f[1])), f[0]))[1], first
    if header == "yes" or (header == "auto" and _is_lone_pair(rows[first:], numeric, name)):
        return rows[first], first + 1
    return None, first


def _names_ends(row: Row) -> bool:
    names = [plain(cell) for cell in row[:30]]
    # A pair of nodes may be called u and v, or node1 and node2.
    worded = [n for n in names if len(n) > 1 and not n[-1].isdigit()]
    return any(map(SOURCE.fullmatch, worded)) and any(map(TARGET.fullmatch, worded))


def _names_columns(row: Row, numeric: list[int], body: Sequence[Row], *, first_row: bool) -> bool:
    texts = sum(is_text(row[column]) for column in numeric)
    numbers = [row[column] for column in numeric if is_number(row[column])]
    if _names_ends(row) or (texts and not numbers) or (texts > 1 and texts >= len(numeric) / 2):
        return True
    if not first_row:  # a row of units may have none for the numeric columns
        return bool(numeric) and not any(map(is_number, row))
    rest = row[1 : filled_width(row)]
    numbered = len(set(rest)) == len(rest) > 1 and all(cell.isdecimal() for cell in rest)
    if numbered and not row[0]:
        return all(other[0] for other in body)
    if numbered and is_text(row[0]):
        return 0 in numeric or rest[-1] == body[-1][0] or (len(rest) > 3 and _counts(rest))
    if not row[0] and rest and all(map(is_text, rest)):
        return True
    fractions = any("." in cell for other in body[:5] for cell in other[:2])
    return _counts(row) and (len(row) > 4 or fractions)


def _recurs(row: Row, rows: Sequence[Row]) -> bool:
    """Whether a name in a row of a narrow table stands in another too, as a node's does."""
    names = {cell for cell in row[:2] if is_text(cell)}
    if len(row) > 4 or not names or not row[0]:
        return False
    square = all(other[0] in row for other in rows if other != row)  # a labelled matrix
    return not square and any(names & set(other[:2]) for other in rows if other != row)


def _counts(cells: Sequence[str]) -> bool:
    """Whether cells read 0, 1, 2... or 1, 2, 3..."""
    return any(list(cells) == [str(at + base) for at in range(len(cells))] for base in (0, 1))


def _has_row_names(rows: Sequence[Row], header: Row) -> bool:
    """R leaves the column of row names out of the header."""
    names = [row[0] for row in rows[:_MOST_TITLES]]
    return len(set(header)) == len(header) and (
        names == header[: len(names)]
        or (all(map(is_text, header)) and _counts(names) and len(names) > 3)
        or (len(header) > 4 and len(set(names)) == len(names) and all(map(is_text, names)))
    )


def _is_lone_pair(rows: Sequence[Row], numeric: list[int], name: str) -> bool:
    """With no number under it, a header looks like one more pair of names."""
    first = rows[0]
    if len(rows) < 2 or len(first) < 2 or any(is_number(c) for c in first) or numeric:
        return False
    later = [cell for row in rows[1:] for cell in row[:2]]
    if set(first[:2]) & set(later):
        return False
    names, stem = [plain(cell) for cell in first[:2]], os.path.commonprefix(first[:2])  # noqa: RUF071
    if stem and all(cell.startswith(stem) for cell in later):
        return False
    if any(map(_OTHERS.fullmatch, names)) or (
        SOURCE.fullmatch(names[0]) and TARGET.fullmatch(names[1])
    ):
        return True
    if sum(is_number(cell) and "." in cell for cell in later) > len(later) / 4:
        return True  # measurements with many slips among them, which are reported later
    if len(set(later)) == len(later):
        return False
    cause = f"{name}: the names in the first row do not recur, so it may be a header or a link"
    raise AmbiguousInput(cause, "header", ("yes", "no"))

"""Finds out how the lines of a text table split into cells."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from engine.files.numbers import is_number

SPACES = " "
NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}
_WHOLE_PAIR = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d+)?")


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without padding or quotes."""
    if delimiter == SPACES and " # " in line:
        line = line.partition(" # ")[0]
    if '"' in line:
        line = line.replace("\t", " ").strip() if delimiter == SPACES else line
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            return [cell.strip() for cell in cells]
        except csv.Error:
            pass
    if delimiter == SPACES:
        return line.split() if line.isascii() else re.findall(r"[^ \t]+", line.strip())
    return [cell.strip() for cell in line.split(delimiter)]


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is not empty."""
    width = len(cells)
    while width and not cells[width - 1]:
        width -= 1
    return width


def commonest(values: Sequence[int]) -> tuple[int, float]:
    """The value that most have, the latest of equals, and the share that have it."""
    value, count = Counter(reversed(values)).most_common(1)[0]
    return value, count / len(values)


def find_delimiter(sample: Sequence[str], decimal: str) -> str:
    """The delimiter that gives most lines one width. With one column it makes no difference."""
    shapes = {d: commonest([len(split(line, d)) for line in sample]) for d in NAMES}
    fitting = [d for d, (width, share) in shapes.items() if width > 1 and share >= 0.5]
    if fitting[:1] == [","] and _commas_are_decimal(sample, SPACES in fitting, decimal):
        return SPACES
    aligned = fitting[:1] == ["\t"] and shapes["\t"][1] < shapes[SPACES][1]
    mixed = fitting[:1] == ["\t"] and all(
        " " in line.strip() and all(map(is_number, line.split()[:50])) for line in sample[-3:]
    )
    if aligned or (mixed and shapes[SPACES][1] > 0.9):
        return SPACES
    if fitting:
        return fitting[0]
    common = [d for d in "\t;," if sum(d in line for line in sample) > len(sample) / 2]
    return common[0] if common and (common[0], decimal) != (",", "comma") else SPACES


def _commas_are_decimal(sample: Sequence[str], spaced: bool, decimal: str) -> bool:
    body = sample[len(sample) // 4 :]
    if any('"' in line for line in body):
        return False
    marked = [word for line in body for word in line.split()[:50] if "," in word]
    if not all(_WHOLE_PAIR.fullmatch(word) for word in marked) or decimal == "point":
        return False
    # In one column, 3,05, or -3,5 under a single heading, tells 3,5 from a pair of whole numbers.
    titled = "," not in sample[0] and len(sample[0].split()) == 1 and "-" in "".join(marked)
    fractions = titled or any(re.search(r",0\d|[eE]", word) for word in marked)
    return spaced or fractions or decimal == "comma"

"""Saves a figure as CSV or SVG."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from engine.base.errors import InputError, quoted
from engine.base.statistics import Estimate
from engine.files.writing import check_writable, write_text
from tui.figures.kinds import Bars, Chart, Figure, HeatMap, Message, Panels, Report, Table, Tiles
from tui.figures.svg import to_svg


def check_target(path: str, *, replace: bool = False) -> None:
    """Refuse a name that `export` could not write."""
    if not path.lower().endswith((".csv", ".svg")):
        raise InputError(f"{quoted(path)} must end in .csv or .svg")
    check_writable(path, replace=replace)


def export(figure: Figure, title: str, path: str, *, replace: bool = False) -> None:
    """Write the figure in the format that the name ends in."""
    check_target(path, replace=replace)
    if isinstance(figure, Message):
        raise InputError(f"there is nothing to export: {figure.text}")
    is_svg = path.lower().endswith(".svg")
    write_text(path, to_svg(figure, title) if is_svg else to_csv(_rows(figure)), replace=replace)


def to_csv(rows: Iterable[Sequence[Any]]) -> str:
    """CSV with an empty cell for what is undefined, and no cell that a spreadsheet would run."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, str):
        value = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in value)
        if value.lstrip().startswith(("=", "+", "-", "@")) and not _is_number(value):
            return "'" + value
    return value


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


def _table_rows(table: Table) -> Iterator[Sequence[Any]]:
    """An estimate takes two columns, and keeps all its digits."""
    paired = [isinstance(cell, Estimate) for cell in next(iter(table.rows), table.columns)]
    named = zip(table.columns, paired, strict=True)
    yield [name for column, two in named for name in (column, f"{column} se")[: 1 + two]]
    for row in table.rows:
        cells = ((c.value, c.error) if isinstance(c, Estimate) else (c,) for c in row)
        yield [value for held in cells for value in held]


def _rows(figure: Figure) -> Iterator[Sequence[Any]]:
    match figure:
        case Chart():
            yield "series", figure.x.label, figure.y.label, "se"
            for series in figure.series:
                errors = [None] * len(series.x) if series.errors is None else series.errors
                for x, y, error in zip(series.x, series.y, errors, strict=True):
                    place = figure.x.names[int(x)] if figure.x.names else x
                    yield series.name or series.label, place, y, error
        case HeatMap():
            across, down = (
                axis.names if all(axis.names) else range(1, len(axis.names) + 1)
                for axis in (figure.x, figure.y)
            )
            yield f"{figure.label} by {figure.y.label} (rows) and {figure.x.label}", *across
            yield from ((name, *row) for name, row in zip(down, figure.values, strict=True))
        case Bars():
            yield "name", "value"
            yield from zip(figure.labels, figure.values, strict=True)
        case Tiles():
            yield "module", "label", "value", "node", "lit"
            for tile in figure.tiles:
                for node, lit in enumerate(tile.lit, 1):
                    yield tile.name, tile.label, tile.value, node, int(lit)
        case Table():
            yield from _table_rows(figure)
        case Report():
            yield "name", "value"
            yield from figure.items
        case Panels():
            for number, (title, part) in enumerate(figure.figures, 1):
                for at, row in enumerate(_rows(part)):
                    yield (title or number) if at else "plot", *row

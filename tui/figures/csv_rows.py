"""The numbers of a figure as rows of a CSV file. docs/exporting.md lists the columns."""

from collections.abc import Iterator, Sequence
from typing import Any

from engine.base.statistics import Estimate
from tui.figures.kinds import (
    Axis,
    Bars,
    Chart,
    Figure,
    HeatMap,
    Panels,
    Report,
    Swatch,
    Table,
    Tiles,
    Tree,
)

Row = Sequence[Any]


def figure_rows(figure: Figure) -> Iterator[Row]:
    """The headings, and then the rows."""
    match figure:
        case Chart():
            yield from _chart_rows(figure)
        case HeatMap():
            corner = f"{figure.label} by {figure.y.heading} (rows) and {figure.x.heading}"
            yield corner, *_cell_names(figure.x)
            for name, values in zip(_cell_names(figure.y), figure.values, strict=True):
                yield name, *values
        case Tree():
            yield "name", figure.y.heading, *(f"barrier to {leaf.label}" for leaf in figure.leaves)
            for leaf, barriers in zip(figure.leaves, figure.barriers, strict=True):
                yield leaf.label, leaf.height, *barriers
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
            yield from _panel_rows(figure)


def _chart_rows(chart: Chart) -> Iterator[Row]:
    yield "series", chart.x.heading, chart.y.heading, "se"
    for series in chart.series:
        if not series.is_measured:
            continue
        errors = [None] * len(series.x) if series.errors is None else series.errors
        for x, y, error in zip(series.x, series.y, errors, strict=True):
            position = chart.x.names[int(x)] if chart.x.names else x
            yield series.name or series.label, position, y, error


def _cell_names(axis: Axis) -> Sequence[str | int]:
    """The names of a heat map's rows or columns, or their numbers if some have no name."""
    if all(axis.names):
        return axis.names
    return range(1, len(axis.names) + 1)


def _table_rows(table: Table) -> Iterator[Row]:
    """A column that holds estimates becomes two, with all their digits."""
    with_errors = set()
    for row in table.rows:
        with_errors |= {index for index, cell in enumerate(row) if isinstance(cell, Estimate)}

    headings = []
    for index, name in enumerate(table.columns):
        headings.append(name)
        if index in with_errors:
            headings.append(f"{name} se")
    yield headings

    for row in table.rows:
        cells: list[Any] = []
        for index, cell in enumerate(row):
            if isinstance(cell, Estimate):
                cells += [cell.value, cell.error]
            elif index in with_errors:
                cells += [cell, None]
            elif isinstance(cell, Swatch):
                cells.append(cell.value)
            else:
                cells.append(cell)
        yield cells


def _panel_rows(panels: Panels) -> Iterator[Row]:
    """One block after another, each with its own headings, and the plot's name in front."""
    for number, (title, figure) in enumerate(panels.figures, 1):
        for index, row in enumerate(figure_rows(figure)):
            if index == 0:
                yield "plot", *row
            else:
                yield title or number, *row

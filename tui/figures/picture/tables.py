"""`Table` and `Report` as pictures."""

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from tui.figures.kinds import Report, Swatch, Table
from tui.figures.picture.page import GREY_INK, SMALL_SIZE, Box, Page, Size, colour_of, line_height
from tui.figures.picture.typesetting import Typesetter, shortened, text_width, wrapped
from tui.figures.swatches import swatch_columns
from tui.figures.table import formatted_cells

MOST_ROWS = 60
"""About a page."""

_LONGEST_CELL = 60
_COLUMN_GAP = 0.14
_ROW_HEIGHT = 1.15 * line_height(SMALL_SIZE)
_RULE_GAP = 0.04
_INCHES_PER_LEVEL = 0.1
_INCHES_FOR_STRIPS = 2.6
"""The strips of a table's swatches share at most this width."""
_NARROWEST_STRIP = 0.04
_STRIP_HEIGHT = 0.75 * _ROW_HEIGHT
_FAINT = np.array(to_rgb("#e6e6e6"))


def table_size(table: Table) -> Size:
    """The inches that a table needs."""
    lines = 1 + min(len(table.rows), MOST_ROWS)
    if len(table.rows) > MOST_ROWS:
        lines += 1
    widths = _column_widths(table)
    return Size(sum(widths) + _COLUMN_GAP * len(widths), lines * _ROW_HEIGHT + 4 * _RULE_GAP)


def paint_table(page: Page, box: Box, table: Table, text: Typesetter) -> None:
    """Draw a table with three rules, as journals do."""
    columns = _columns(table)
    swatches = swatch_columns(table.rows[:MOST_ROWS])
    strips = _strip_widths(swatches)
    body_top = box.top + _ROW_HEIGHT + 2 * _RULE_GAP
    left = box.left + _COLUMN_GAP / 2
    for index, (column, width) in enumerate(zip(columns, _column_widths(table), strict=True)):
        is_text = index < table.text_columns or index in swatches
        x = left if is_text else left + width
        align = "left" if is_text else "right"
        heading, *cells = column
        page.write(x, box.top + _RULE_GAP, text.axis_label(heading), SMALL_SIZE, ha=align)
        for row, cell in enumerate(cells):
            page.write(x, body_top + row * _ROW_HEIGHT, text.plain(cell), SMALL_SIZE, ha=align)
        if index in swatches:
            strip_left = left + _text_width(cells)
            _paint_strips(page, Box(strip_left, body_top, strips[index], 0), swatches[index])
        left += width + _COLUMN_GAP

    bottom = body_top + min(len(table.rows), MOST_ROWS) * _ROW_HEIGHT
    for y in (box.top + _RULE_GAP / 2, body_top - _RULE_GAP / 2, bottom):
        page.rule(box.left, left - _COLUMN_GAP / 2, y)
    if len(table.rows) > MOST_ROWS:
        note = f"The first {MOST_ROWS} of {len(table.rows):,} rows. A .csv export has all."
        page.write(box.left, bottom + _RULE_GAP, note, SMALL_SIZE, color=GREY_INK)


def _columns(table: Table) -> list[list[str]]:
    """For each column, its heading and then its cells."""
    columns = []
    for values in zip(table.columns, *table.rows[:MOST_ROWS], strict=True):
        cells = map(_with_true_minus, values, formatted_cells(values))
        columns.append([shortened(cell, _LONGEST_CELL) for cell in cells])
    return columns


def _with_true_minus(value: object, cell: str) -> str:
    """A number gets the minus sign that the axes have. Text may be a user's name, and stays."""
    if isinstance(value, str):
        return cell
    return cell.replace("-", "−")


def _column_widths(table: Table) -> list[float]:
    strips = _strip_widths(swatch_columns(table.rows[:MOST_ROWS]))
    widths = []
    for index, (heading, *cells) in enumerate(_columns(table)):
        widths.append(max(_text_width([heading]), _text_width(cells) + strips.get(index, 0)))
    return widths


def _text_width(texts: list[str]) -> float:
    return max((text_width(text, SMALL_SIZE) for text in set(texts)), default=0)


def _strip_widths(swatches: dict[int, list[Swatch]]) -> dict[int, float]:
    levels = {index: len(column[0].levels) for index, column in swatches.items()}
    inches_per_level = min(_INCHES_PER_LEVEL, _INCHES_FOR_STRIPS / max(sum(levels.values()), 1))
    return {
        index: max(count * inches_per_level, _NARROWEST_STRIP) for index, count in levels.items()
    }


def _paint_strips(page: Page, box: Box, swatches: list[Swatch]) -> None:
    """One strip under another, from the top of a box."""
    corners = []
    colours = []
    for row, swatch in enumerate(swatches):
        top = 1 - (box.top + row * _ROW_HEIGHT) / page.size.height
        bottom = top - _STRIP_HEIGHT / page.size.height
        edges = (box.left + np.linspace(0, box.width, len(swatch.levels) + 1)) / page.size.width
        full = np.array(to_rgb(colour_of(swatch.colour)))
        pieces = list(zip(swatch.levels, edges, edges[1:], strict=False))
        if swatch.bar:
            pieces.append((1.0, edges[0], edges[0] + swatch.bar * (edges[-1] - edges[0])))
        for level, left, right in pieces:
            if not np.isnan(level):
                corners.append([(left, top), (right, top), (right, bottom), (left, bottom)])
                colours.append(_FAINT + level * (full - _FAINT))
    # Without the thin edges, viewers draw white seams between neighbours.
    strips = PolyCollection(corners, facecolors=colours, edgecolors="face", linewidths=0.1)
    strips.set_transform(page.figure.transFigure)
    page.figure.add_artist(strips)


def report_height(report: Report, width: float) -> float:
    """The inches that a report needs at a width."""
    return len(_report_lines(report, width)) * _ROW_HEIGHT


def paint_report(page: Page, box: Box, report: Report, text: Typesetter) -> None:
    """Draw each paragraph beside its label."""
    indent = _report_indent(report)
    for row, (label, line) in enumerate(_report_lines(report, box.width)):
        top = box.top + row * _ROW_HEIGHT
        page.write(box.left, top, text.plain(label), SMALL_SIZE, color=GREY_INK)
        page.write(box.left + indent, top, text.plain(line), SMALL_SIZE)


def _report_indent(report: Report) -> float:
    return max(text_width(label, SMALL_SIZE) for label, _ in report.items) + _COLUMN_GAP


def _report_lines(report: Report, width: float) -> list[tuple[str, str]]:
    room = width - _report_indent(report)
    lines = []
    for label, paragraph in report.items:
        first, *rest = wrapped(paragraph, room, SMALL_SIZE) or [""]
        lines.append((label, first))
        lines += [("", line) for line in rest]
    return lines

"""Draws `Bars`. Where rows are short, it keeps the largest values and says how many it left out."""

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.segment import Segment

from tui.base.style import TerminalStyle
from tui.figures.kinds import Bars
from tui.figures.lines import Drawing, Line, blank, shorten, span

_VALUE_WIDTH = 6
_SHORTEST_LABEL = 10


def draw_bars(bars: Bars, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """One line for each bar, and a scale if a line is left."""
    values = np.nan_to_num(np.asarray(bars.values, float))
    count = len(values)
    if count > height:
        count = height - 1  # the last line says how many are missing
    shown = np.sort(np.argsort(-np.abs(values), kind="stable")[:count])
    labels = [shorten(terminal, label, max(width // 3, _SHORTEST_LABEL)) for label in bars.labels]
    margin = max(map(cell_len, labels), default=0) + 1
    # The columns that a bar of length 1 takes.
    reach = max(width - margin - _VALUE_WIDTH, 2)
    if bars.signed:
        reach = max((reach - 1) // 2, 1)

    lines: list[Line] = []
    for index in shown.tolist():
        style = terminal.series(bars.colour_of(index))
        value = round(values[index], 2) + 0.0  # adding 0 turns -0.00 into 0.00
        line = [Segment(set_cell_size(labels[index], margin), style)]
        if bars.signed:
            leftwards = _bar(-value, reach, terminal.text("▐"), terminal)[::-1]
            line += [Segment(leftwards, style), span(terminal, "│", "frame")]
        line.append(Segment(_bar(value, reach, terminal.text("▌"), terminal), style))
        sign = "+" if bars.signed else ""
        line.append(span(terminal, f"{value:{sign}{_VALUE_WIDTH}.2f}"))
        lines.append(line)
        if 2 * len(values) < height:
            lines.append([])

    if count < len(values):
        lines.append([span(terminal, f"{len(values) - count} smaller not shown", "dim")])
    elif len(lines) < height:
        lines.append([blank(margin), span(terminal, _scale(reach, bars.signed), "dim")])
    return Drawing(lines)


def _bar(value: float, reach: int, half_block: str, terminal: TerminalStyle) -> str:
    """Blocks for a positive value, in steps of half a column, and then spaces."""
    full, half = divmod(round(min(max(value, 0), 1) * reach * 2), 2)
    bar = terminal.text("█") * full
    if half:
        bar += half_block
    return bar.ljust(reach)


def _scale(reach: int, signed: bool) -> str:
    """The numbers under the bars. Those that would touch each other are left out."""
    if not signed:
        return "0" + "1".rjust(reach - 1)
    if reach <= len("-1"):
        return " " * reach + "0"
    return "-1".ljust(reach) + "0" + "+1".rjust(reach)

"""Draws `Bars`. Where rows are short, it keeps the largest values and says how many it left out."""

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.segment import Segment

from tui.base.style import TerminalStyle
from tui.figures.kinds import Bars
from tui.figures.lines import Drawing, Line, blank, shorten, span


def draw_bars(figure: Bars, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """One line for each bar."""
    values = np.nan_to_num(np.asarray(figure.values, float))
    count = len(values) if len(values) <= height else height - 1
    shown = np.sort(np.argsort(-np.abs(values), kind="stable")[:count])
    labels = [shorten(terminal, label, max(width // 3, 10)) for label in figure.labels]
    margin = max(map(cell_len, labels), default=0) + 1
    room = max(width - margin - 6 - figure.signed, 2)
    side = room // 2 if figure.signed else room
    lines: list[Line] = []
    for at in shown.tolist():
        value, colour = round(values[at], 2) + 0.0, terminal.series(at)
        full, half = divmod(round(min(abs(value), 1) * side * 2), 2)
        bar = terminal.text("█" * full + ("▐" if value < 0 else "▌") * half)
        line = [Segment(set_cell_size(labels[at], margin), colour)]
        if figure.signed:
            line += [
                Segment((bar[::-1] if value < 0 else "").rjust(side), colour),
                span(terminal, "│", "frame"),
            ]
        line += [Segment((bar if value > 0 else "").ljust(side), colour)]
        lines.append(
            [*line, span(terminal, f"{value:+6.2f}" if figure.signed else f"{value:6.2f}")]
        )
        lines += [[]] * (2 * len(values) < height)
    if count < len(values):
        lines.append([span(terminal, f"{len(values) - count} smaller not shown", "dim")])
    elif len(lines) < height:
        scale = (
            "-1".ljust(side) + "0" + "+1".rjust(side)
            if figure.signed
            else "0" + "1".rjust(side - 1)
        )
        lines.append([blank(margin), span(terminal, scale, "dim")])
    return Drawing(lines)

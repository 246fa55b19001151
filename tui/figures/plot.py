"""The only module that uses plotext. It turns curves into coloured cells.

plotext aborts the process on a NaN or a far-away point, and has one global figure. So every
point is checked and clipped here, and a lock keeps drawing to one thread at a time.
"""

import re
import threading
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats

BLOCKS = "hd"
BRAILLE = "braille"
NO_PEN = -1

_FIRST_COLOUR = 16  # below this, plotext writes colours in another notation
_INSET = 1e-4  # a point exactly on the edge may fall outside
_RESET = "\x1b[0m"
_COLOURED_PIECE = re.compile(r"\x1b\[(?:38;5;(\d+)|[\d;]*)m([^\x1b]*)")
_lock = threading.Lock()


class Stroke(NamedTuple):
    """Points on a canvas whose corners are (0, 0) and (1, 1)."""

    x: Floats
    y: Floats
    joined: bool
    """Whether lines are drawn between the points."""
    pen: int
    """A number below 240 that comes back with the cells which the stroke drew."""
    marker: str
    """`BLOCKS`, `BRAILLE`, or one character."""


def preload() -> None:
    """Import plotext ahead of the first chart; it is slow enough to delay a key."""
    import plotext  # noqa: F401


def rasterise(strokes: list[Stroke], width: int, height: int) -> list[list[tuple[str, int]]]:
    """Rows of characters, each with the pen that drew it last, or `NO_PEN`."""
    import plotext

    with _lock:
        figure = plotext.figure
        figure.clear()
        plotext.terminal.limit(False, False)
        figure.plot_size(width, height)
        figure.axes(False)
        figure.canvas("default")
        figure.legend(False)
        for name in "xy":
            ruler = figure.ruler(name)
            ruler.lim(0, 1)
            ruler.frequency(0)
            ruler.alignment(lim="edge")
        for stroke in strokes:
            x, y = _safe_points(stroke, columns=2 * width, rows=4 * height)
            if len(x) == 0:
                continue
            pixel = plotext.pixel(foreground=_FIRST_COLOUR + stroke.pen)
            marker = plotext.marker(stroke.marker, pixel=pixel)
            signal = figure.signal(x.tolist(), y.tolist(), marker=marker)
            if stroke.joined:
                # The full density leaves no gaps in a steep line.
                signal = signal.lines().density("full")
            figure.draw(signal)
        text = figure.build().string()
    return _cells(text, width, height)


def _cells(text: str, width: int, height: int) -> list[list[tuple[str, int]]]:
    """Read the pens back from the colours in plotext's output."""
    rows = [[(" ", NO_PEN)] * width for _ in range(height)]
    for row, line in zip(rows, text.split("\n"), strict=False):
        drawn = []
        for colour, piece in _COLOURED_PIECE.findall(_RESET + line):
            pen = int(colour) - _FIRST_COLOUR if colour else NO_PEN
            drawn += [(character, pen) for character in piece]
        row[: len(drawn)] = drawn[:width]
    return rows


def _safe_points(stroke: Stroke, columns: int, rows: int) -> tuple[Floats, Floats]:
    """Finite points inside the canvas, no more than its dots can tell apart."""
    finite = np.isfinite(stroke.x) & np.isfinite(stroke.y)
    x = np.clip(stroke.x[finite], _INSET, 1 - _INSET)
    y = np.clip(stroke.y[finite], _INSET, 1 - _INSET)
    if len(x) <= 2 * columns:
        return x, y
    column = (x * columns).astype(int)
    if stroke.joined:
        # Each column keeps its lowest and its highest point, so that no spike is lost.
        order = np.lexsort((y, column))
        column_starts = np.flatnonzero(np.diff(column[order], prepend=-1))
        kept = np.union1d(order[column_starts], order[column_starts - 1])
    else:
        dot = column * rows + (y * rows).astype(int)
        kept = np.unique(dot, return_index=True)[1]
    return x[kept], y[kept]

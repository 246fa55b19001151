"""The only module that uses plotext. It turns curves into coloured cells.

plotext aborts the process on a NaN or a far-away point, and has one global figure. So every
point is checked and clipped here, and a lock keeps drawing to one thread at a time.
"""

import re
import threading
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats

_FIRST_COLOUR = 16
_PIECE = re.compile(r"\x1b\[(?:38;5;(\d+)|[\d;]*)m([^\x1b]*)")
_lock = threading.Lock()


class Stroke(NamedTuple):
    """Points on a canvas whose corners are (0, 0) and (1, 1)."""

    x: Floats
    y: Floats
    joined: bool
    pen: int
    """A number below 240 that comes back with the cells which the stroke drew."""
    marker: str = "braille"


def preload() -> None:
    """Import plotext ahead of the first chart; it is slow enough to delay a key."""
    import plotext  # noqa: F401


def rasterise(strokes: list[Stroke], width: int, height: int) -> list[list[tuple[str, int]]]:
    """Rows of characters, each with the pen that drew it last, or -1."""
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
            x, y = _safe_points(stroke, 2 * width, 4 * height)
            if len(x):
                pixel = plotext.pixel(foreground=_FIRST_COLOUR + stroke.pen)
                marker = plotext.marker(stroke.marker, pixel=pixel)
                signal = figure.signal(x.tolist(), y.tolist(), marker=marker)
                figure.draw(signal.lines() if stroke.joined else signal)
        text = figure.build().string()
    rows = [
        [
            (character, int(colour) - _FIRST_COLOUR if colour else -1)
            for colour, piece in _PIECE.findall("\x1b[0m" + line)
            for character in piece
        ]
        for line in text.split("\n")
    ]
    return [(row + [(" ", -1)] * width)[:width] for row in (rows + [[]] * height)[:height]]


def _safe_points(stroke: Stroke, columns: int, rows: int) -> tuple[Floats, Floats]:
    """Finite points inside the canvas, no more than its dots can tell apart."""
    good = np.isfinite(stroke.x) & np.isfinite(stroke.y)
    x, y = (np.clip(values[good], 1e-4, 1 - 1e-4) for values in (stroke.x, stroke.y))
    if len(x) <= 2 * columns:
        return x, y
    column = (x * columns).astype(int)
    if not stroke.joined:
        keep = np.unique(column * rows + (y * rows).astype(int), return_index=True)[1]
        return x[keep], y[keep]
    order = np.lexsort((y, column))  # each column's lowest and highest point keep its extent
    firsts = np.flatnonzero(np.diff(column[order], prepend=-1))
    keep = np.union1d(order[firsts], order[firsts - 1])
    return x[keep], y[keep]

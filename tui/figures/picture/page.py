"""A matplotlib figure on which things are placed in inches, counted from the top left."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as MatplotlibFigure
from matplotlib.lines import Line2D

from tui.figures.picture.typesetting import POINTS_PER_INCH

COLUMN_WIDTH = 3.4
"""One column of a journal, in inches."""
PAGE_WIDTH = 7.0
TEXT_SIZE = 8
SMALL_SIZE = 7
INK = "#1a1a1a"
GREY_INK = "#666666"

# Okabe and Ito's colours, which stay distinct under colour blindness, in the terminal's order.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#000000")
_GREY = "#999999"
_MARKERS = "osDv^<>p"
_LINE_SPACING = 1.35
_PADDING = 0.04
# However long its labels are, a plot keeps this fraction of its box.
_SMALLEST_PLOT = 0.3


class Size(NamedTuple):
    """In inches."""

    width: float
    height: float


class Box(NamedTuple):
    """A part of the page, in inches from the top left."""

    left: float
    top: float
    width: float
    height: float


def colour_of(number: int) -> str:
    """The colour of a series in print."""
    if number < 0:
        return _GREY
    return _COLOURS[number % len(_COLOURS)]


def marker_of(number: int) -> str:
    """The symbol of a series, which tells it apart in black and white."""
    return _MARKERS[number % len(_MARKERS)]


def line_height(size: float) -> float:
    """The inches that a line of text takes."""
    return size * _LINE_SPACING / POINTS_PER_INCH


class Page:
    """Takes plots and text. `fit_plots` then makes room for the plots' labels."""

    def __init__(self, size: Size) -> None:
        self.size = size
        self.figure = MatplotlibFigure(figsize=size)
        # With a canvas of its own, the figure needs neither pyplot nor a display.
        FigureCanvasAgg(self.figure)
        self._plots: list[tuple[Axes, Box]] = []

    def add_plot(self, box: Box) -> Axes:
        """Axes that will fill a box, together with their labels and legend."""
        axes = self.figure.add_axes(self._as_fractions(box))
        self._plots.append((axes, box))
        return axes

    def write(self, x: float, top: float, text: str, size: float, **style: Any) -> None:
        """One line of text. ``style`` has keywords of matplotlib's `Text`."""
        baseline = top + size / POINTS_PER_INCH
        self.figure.text(
            x / self.size.width, 1 - baseline / self.size.height, text, fontsize=size, **style
        )

    def rule(self, left: float, right: float, y: float) -> None:
        """A horizontal line."""
        ends = [left / self.size.width, right / self.size.width]
        height = 1 - y / self.size.height
        self.figure.add_artist(Line2D(ends, [height, height], color=INK, linewidth=0.6))

    def fit_plots(self) -> None:
        """Shrink each plot until its labels lie in its box. Neighbours keep their edges in line."""
        boxes = [box for _, box in self._plots]
        # Ticks change with a plot's size, and so the margins are measured a second time.
        for _ in range(2):
            margins = np.array([self._margins(axes) for axes, _ in self._plots])
            for axes, box in self._plots:
                in_column = [(b.left, b.width) == (box.left, box.width) for b in boxes]
                in_row = [(b.top, b.height) == (box.top, box.height) for b in boxes]
                left, right = margins[in_column, :2].max(axis=0)
                top, bottom = margins[in_row, 2:].max(axis=0)
                inner = Box(
                    left=box.left + left,
                    top=box.top + top,
                    width=max(box.width - left - right, _SMALLEST_PLOT * box.width),
                    height=max(box.height - top - bottom, _SMALLEST_PLOT * box.height),
                )
                axes.set_position(self._as_fractions(inner))

    def _margins(self, axes: Axes) -> list[float]:
        """How far a plot's labels reach beyond it: left, right, top and bottom."""
        outer = axes.get_tightbbox(for_layout_only=True) or axes.bbox
        inner = axes.bbox
        pixels = (
            inner.x0 - outer.x0,
            outer.x1 - inner.x1,
            outer.y1 - inner.y1,
            inner.y0 - outer.y0,
        )
        return [reach / self.figure.dpi + _PADDING for reach in pixels]

    def _as_fractions(self, box: Box) -> tuple[float, float, float, float]:
        width, height = self.size
        bottom = height - box.top - box.height
        return box.left / width, bottom / height, box.width / width, box.height / height

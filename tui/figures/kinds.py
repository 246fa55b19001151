"""The kinds of figure. A view says what to show with these, and draws nothing itself.

A figure knows nothing of its size, so the same value serves a panel, a command's output and an
export. A ``colour`` is a number: 0, 1, 2... pick the series colours in turn, and `GREY` is grey.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from engine.base.arrays import Array

Numbers = Sequence[float] | Array

GREY = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Figure:
    """What every figure has."""

    caption: str = ""
    """Findings, one to a line, the most important first. Those that do not fit are left out."""
    state: str = ""
    """A few words that are added to the title, such as "step 6"."""


@dataclass(frozen=True, eq=False)
class Message(Figure):
    """Words in place of a picture."""

    text: str
    """Why there is no picture, and what to do."""


@dataclass(frozen=True, eq=False)
class Report(Figure):
    """Paragraphs, each beside a short label."""

    items: tuple[tuple[str, str], ...]
    """Pairs of a label and its paragraph."""


@dataclass(frozen=True)
class Axis:
    """One axis of a figure."""

    label: str
    """What the axis measures."""
    scale: Literal["linear", "sqrt", "log"] = "linear"
    """Values that a scale cannot show, such as 0 on "log", are left out."""
    low: float | None = None
    """The lower limit; None follows the data."""
    high: float | None = None
    """The upper limit; None follows the data."""
    names: tuple[str, ...] = ()
    """Labels for the positions 0, 1, 2..., if the values are not numbers."""
    whole: bool = False
    """Put ticks on integers only."""
    ticks: tuple[int, ...] = ()
    """In a heat map, the only positions whose names are shown, the most important first."""


@dataclass(frozen=True, eq=False)
class Series:
    """One curve, or one cloud of points. Points that are not finite are left out."""

    label: str
    """Its entry in the legend. Without a label it has none."""
    x: Numbers
    """The positions of its points."""
    y: Numbers
    """The value at each position."""
    errors: Numbers | None = None
    """The standard error of each value. It is drawn once above and once below."""
    colour: int = 0
    """The number of its colour, which also picks its symbol."""
    style: Literal["line", "dotted", "points"] = "line"
    """How the points are joined, if at all."""
    name: str = ""
    """A fuller label for exports, which have room for it."""


@dataclass(frozen=True)
class Mark:
    """A vertical line."""

    x: float
    """Where it stands."""
    label: str = ""
    """Written on the x axis. A mark without a label shows the current value, as ▲."""


@dataclass(frozen=True, eq=False)
class Chart(Figure):
    """Curves on two axes. A click gives the value of x."""

    series: tuple[Series, ...]
    """Where two cross, the earlier one lies on top."""
    x: Axis
    """The horizontal axis."""
    y: Axis
    """The vertical axis."""
    marks: tuple[Mark, ...] = ()
    """Vertical lines at values of x."""
    key: str = ""
    """Words added to the legend, for what is true of all series."""
    detail: Chart | None = None
    """A close-up, drawn beside the chart where there is room."""


@dataclass(frozen=True, eq=False)
class HeatMap(Figure):
    """A table of values as colours. A click gives the column, as a fractional number."""

    values: Array
    """Rows by columns, the first row on top. NaN is left blank."""
    label: str
    """What the colours measure."""
    x: Axis
    """Its ``names`` has an entry for each column."""
    y: Axis
    """Its ``names`` has an entry for each row."""
    limits: tuple[float, float] | None = None
    """The values at the two ends of the colour scale; None follows the data."""
    log: bool = False
    """Whether the colour scale is logarithmic. That needs positive limits."""
    square: bool = False
    """Keep the map about as tall as it is wide, as for a matrix."""
    marks: tuple[Mark, ...] = ()
    """Marks on the x axis, at column numbers."""
    tints: Array | None = None
    """A colour number for each value. The value then sets the strength of that colour."""


@dataclass(frozen=True, eq=False)
class Bars(Figure):
    """Horizontal bars. Where not all fit, the longest are shown."""

    labels: tuple[str, ...]
    """The name of each bar."""
    values: Numbers
    """The length of each bar."""
    signed: bool = True
    """Whether the scale runs from -1 to 1, or from 0 to 1."""


@dataclass(frozen=True, eq=False)
class Tile:
    """A grid of nodes that are on or off, with a heading such as "3 heart 0.98"."""

    lit: Array
    """For each node, whether it is on."""
    name: str
    """The first part of the heading. Beside a label it is the first to go when room is short."""
    label: str = ""
    """The second part of the heading, in the tile's colour."""
    value: str = ""
    """The last part of the heading. It is never cut."""
    colour: int = 0
    """The colour of the nodes that are on."""
    muted: bool = False
    """Draw in a paler shade, as for an inverted pattern."""


@dataclass(frozen=True, eq=False)
class Tiles(Figure):
    """Grids of nodes, such as one for each module. A click gives a tile's index."""

    tiles: tuple[Tile, ...]
    """In reading order."""
    shaped: bool = False
    """The nodes form a picture, row by row as in `square_shape`, and must not be rearranged."""
    group: int = 1
    """This many tiles in turn stay on one row."""


class Rows(Sequence[Sequence[Any]]):
    """The rows of a long table, each made by ``make(index)`` only when it is looked at."""

    def __init__(self, count: int, make: Callable[[int], Sequence[Any]]) -> None:
        self._count = count
        self._make = make

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        # A range resolves negative indices and slices, and raises IndexError as a list would.
        picked = range(self._count)[index]
        if isinstance(picked, range):
            return [self._make(row) for row in picked]
        return self._make(picked)


@dataclass(frozen=True, eq=False)
class Table(Figure):
    """Rows of text, numbers and estimates. A click gives a row's index."""

    columns: tuple[str, ...]
    """The headings. Columns that do not fit are left out from the right, and named."""
    rows: Sequence[Sequence[Any]]
    """The cells of each row. None and NaN are shown as a dash."""
    chosen: int | None = None
    """A row to highlight and keep in view."""
    text_columns: int = 1
    """This many first columns are aligned left."""
    first: int = 0
    """The row to begin with, where not all fit and none is chosen."""
    terse: bool = False
    """Short of room, leave out the errors of estimates before any column."""


@dataclass(frozen=True, eq=False)
class Panels(Figure):
    """Several figures in one. Where not all fit, the last ones are left out."""

    figures: tuple[tuple[str, Figure], ...]
    """Pairs of a title, which may be empty, and a figure."""

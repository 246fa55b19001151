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
    footnote: str = ""
    """A few words on how to read it, which go on the panel's border."""
    warning: str = ""
    """Why the figure could mislead. Unlike the caption it is always shown, also in exports."""
    names: tuple[str, ...] = ()
    """Users' names that occur in its labels. An export never sets them as mathematics."""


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
    percent: bool = False
    """The values are fractions, and the ticks read "95%". A CSV file keeps the fractions."""
    positions: tuple[float, ...] = ()
    """In a heat map, the number behind each name. An export then has a true axis, on ``scale``."""
    column: str = ""
    """Its heading in a CSV file, if that is not the label. Users' programs rely on headings."""

    @property
    def heading(self) -> str:
        """What a CSV file calls it."""
        return self.column or self.label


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
    """The standard error of each value. A band or a bar reaches one error each way."""
    colour: int = 0
    """The number of its colour, which also picks its symbol."""
    style: Literal["line", "dotted", "points"] = "line"
    """How the points are joined, if at all."""
    name: str = ""
    """A fuller label for exports, which have room for it."""
    is_measured: bool = True
    """False for a curve from theory. A CSV file leaves it out, since it holds only results."""


@dataclass(frozen=True)
class Mark:
    """A vertical line."""

    x: float
    """Where it stands."""
    label: str = ""
    """Written on the x axis. A mark without a label shows the current value, as ▲."""


@dataclass(frozen=True)
class Level:
    """A horizontal line to compare the curves with, such as the recall with no modules."""

    y: float
    """Its height. A y axis that follows the data includes it."""
    label: str = ""
    """Written beside the line where that covers no curve, or else in the legend."""
    colour: int = GREY
    """The number of its colour."""


@dataclass(frozen=True)
class MarkedPoint:
    """One point that stands out, such as the best r."""

    x: float
    """Its position."""
    y: float
    """Its value."""
    label: str = ""
    """Written beside the point where that covers no curve, or else in the legend."""
    colour: int = 0
    """The number of its colour."""
    interval: tuple[float, float] | None = None
    """The range of x in which it may lie. Exports draw it as a horizontal bar."""


@dataclass(frozen=True, eq=False)
class Strip:
    """A band under a chart that shows one category at each x, such as the commonest outcome."""

    label: str
    """A short word, such as "ends". It is written left of the band."""
    x: Numbers
    """Rising positions. Each reaches halfway to its neighbours."""
    categories: Sequence[int]
    """For each position an index into ``names``, or -1 to leave it blank."""
    names: tuple[str, ...]
    """The name of each category."""
    colours: tuple[int, ...] = ()
    """The colour of each category; by default 0, 1, 2..."""

    def colour_of(self, category: int) -> int:
        """The colour number of one category."""
        return self.colours[category] if self.colours else category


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
    solid_and_dotted: tuple[str, str] | None = None
    """What the two kinds of line show, where each colour has one of both.

    A picture's legend then has each colour once, and samples of the two lines in place of ``key``.
    """
    detail: Chart | None = None
    """A close-up: beside the chart, in its place where room is short, or an export's inset.

    It takes the chart's levels, points and strip, unless it has its own.
    """
    levels: tuple[Level, ...] = ()
    """Horizontal lines at values of y."""
    points: tuple[MarkedPoint, ...] = ()
    """Points that stand out."""
    strip: Strip | None = None
    """Categories along x. It is left out where the curves would get fewer than four rows."""
    stacked: bool = False
    """Draw the series as areas, the first at the bottom. All have the same x; NaN counts as 0."""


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
    markers: tuple[tuple[int, int], ...] = ()
    """The row and the column of each cell to mark, such as the step at which a module settles."""
    marker_label: str = ""
    """What the markers mean, for the legend."""
    shows_scale: bool = True
    """Whether the colours need a legend. Those of cells that are only on or off do not."""


@dataclass(frozen=True, eq=False)
class Bars(Figure):
    """Horizontal bars. Where not all fit, the longest are shown."""

    labels: tuple[str, ...]
    """The name of each bar."""
    values: Numbers
    """The length of each bar."""
    signed: bool = True
    """Whether the scale runs from -1 to 1, or from 0 to 1."""
    colours: tuple[int, ...] = ()
    """The colour of each bar; by default 0, 1, 2..."""
    history: HeatMap | None = None
    """How the values came about. The terminal draws it under the bars, with no legend."""

    def colour_of(self, bar: int) -> int:
        """The colour number of one bar."""
        return self.colours[bar] if self.colours else bar


@dataclass(frozen=True)
class Leaf:
    """The lower end of a branch of a `Tree`, such as a minimum of the energy."""

    label: str
    """A short name, written under the branch."""
    height: float
    """Where the branch ends on the y axis."""
    colour: int = 0
    """The colour of the branch, up to its first join."""


@dataclass(frozen=True, eq=False)
class Tree(Figure):
    """A disconnectivity graph: branches join at the lowest barrier between their leaves.

    A click gives a leaf's index.
    """

    leaves: tuple[Leaf, ...]
    """The most important first. Where not all fit, the last ones are left out."""
    barriers: Array
    """A symmetric matrix of the height at which two leaves join; not finite if they never do."""
    y: Axis
    """The vertical axis."""
    chosen: int | None = None
    """A leaf to highlight."""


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


@dataclass(frozen=True, eq=False)
class Swatch:
    """A cell of a `Table` that is a strip of colour, such as a bar or the spins of a module.

    A column holds either only swatches, all with equally many levels, or none.
    """

    levels: Numbers
    """From left to right: 1 is the full colour, 0 is faint, and NaN is blank."""
    value: float
    """The number that it stands for. A CSV file has this in its place."""
    text: str = ""
    """Written before the strip."""
    colour: int = 0
    """The number of its colour."""
    bar: float = 0
    """This fraction of the strip, from the left, has the full colour whatever its levels."""

    def __str__(self) -> str:
        return self.text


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
    """A row to highlight."""
    text_columns: int = 1
    """This many first columns are aligned left."""
    first: int | None = None
    """The row to which the user has scrolled. None keeps the chosen row in view."""
    terse: bool = False
    """Short of room, leave out the errors of estimates before any column."""
    illustration: Figure | None = None
    """The terminal draws it under a table that would leave much of its panel empty."""


@dataclass(frozen=True, eq=False)
class Panels(Figure):
    """Several figures in one. Where not all fit, the last ones are left out."""

    figures: tuple[tuple[str, Figure], ...]
    """Pairs of a title, which may be empty, and a figure, which may be `Panels` again."""
    columns: int | None = None
    """How many stand side by side: 1 stacks them. None chooses what suits the room.

    The terminal departs from it only where the figures would not fit. Exports always keep it.
    """
    sizes: tuple[float, ...] = ()
    """The relative width of each figure if they form one row, or its height in one column.

    By default they are equal, but stacked bars, tables and reports take only the lines they need.
    In an export each figure has the height that suits it.
    """
    clickable: int | None = None
    """The index of the figure that answers clicks."""

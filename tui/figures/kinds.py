"""The kinds of figure. A lab says what to show with these; it draws nothing itself."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from engine.base.arrays import Array

Numbers = Sequence[float] | Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Figure:
    """What every figure has."""

    caption: str = ""
    """Findings, one to a line, the most important first."""
    state: str = ""
    """A few words for the title."""


@dataclass(frozen=True, eq=False)
class Message(Figure):
    """Words in place of a picture: why there is none, and what to do."""

    text: str


@dataclass(frozen=True, eq=False)
class Report(Figure):
    """Paragraphs, each under a short label."""

    items: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Axis:
    """One axis of a chart. Limits that are None follow the data."""

    label: str
    scale: Literal["linear", "sqrt", "log"] = "linear"
    low: float | None = None
    high: float | None = None
    names: tuple[str, ...] = ()
    """Labels for the places 0, 1, 2..., if the values are not numbers."""
    whole: bool = False
    ticks: tuple[int, ...] = ()
    """In a heat map, the only places whose names are shown."""


@dataclass(frozen=True, eq=False)
class Series:
    """One curve. Without a label it stays out of the legend."""

    label: str
    x: Numbers
    y: Numbers
    errors: Numbers | None = None
    colour: int = 0
    style: Literal["line", "dotted", "points"] = "line"
    name: str = ""
    """A fuller label for exports, which have room for it."""


@dataclass(frozen=True)
class Mark:
    """A vertical line. Without a label it marks the current value."""

    x: float
    label: str = ""


@dataclass(frozen=True, eq=False)
class Chart(Figure):
    """Curves on two axes."""

    series: tuple[Series, ...]
    x: Axis
    y: Axis
    marks: tuple[Mark, ...] = ()
    key: str = ""
    """Added to the legend, for what holds of all series."""
    detail: Chart | None = None
    """A close-up, drawn beside the chart where there is room."""


@dataclass(frozen=True, eq=False)
class HeatMap(Figure):
    """A table of values as colours, its first row on top. NaN is left blank."""

    values: Array
    label: str
    x: Axis
    y: Axis
    """Both have a name for each column or row."""
    limits: tuple[float, float] | None = None
    log: bool = False
    square: bool = False
    marks: tuple[Mark, ...] = ()
    """At column numbers."""
    tints: Array | None = None
    """For each value, the series whose colour it takes in place of the scale's; -1 is grey."""


@dataclass(frozen=True, eq=False)
class Bars(Figure):
    """Values from -1 to 1, or from 0 to 1."""

    labels: tuple[str, ...]
    values: Numbers
    signed: bool = True


@dataclass(frozen=True, eq=False)
class Tile:
    """Nodes that are on or off, under a heading of up to three parts."""

    lit: Array
    name: str
    label: str = ""
    value: str = ""
    colour: int = 0
    muted: bool = False


@dataclass(frozen=True, eq=False)
class Tiles(Figure):
    """A grid for each module."""

    tiles: tuple[Tile, ...]
    shaped: bool = False
    """The nodes form a square picture, which must not be rearranged."""
    group: int = 1
    """So many tiles in turn stay on one row."""


class Rows(Sequence[Sequence[Any]]):
    """The rows of a long table, made only when they are looked at."""

    def __init__(self, count: int, make: Callable[[int], Sequence[Any]]) -> None:
        self._count, self._make = count, make

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        picked = range(self._count)[index]
        return list(map(self._make, picked)) if isinstance(picked, range) else self._make(picked)


@dataclass(frozen=True, eq=False)
class Table(Figure):
    """Rows of text, numbers and estimates."""

    columns: tuple[str, ...]
    rows: Sequence[Sequence[Any]]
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
    """Several figures, each with a title, side by side as room allows."""

    figures: tuple[tuple[str, Figure], ...]

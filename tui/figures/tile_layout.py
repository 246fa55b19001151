"""Chooses how tiles are arranged: every node if there is room, and as large as possible."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from engine.base.arrays import square_shape

BRAILLE = 0
"""The zoom at which a node is one braille dot."""
_LARGEST_ZOOM = 6


class TileSet(NamedTuple):
    """What has to be arranged."""

    tiles: int
    group: int
    """This many tiles in turn stay on one row."""
    nodes: int
    """Of the largest tile."""
    shaped: bool
    label_width: int
    value_width: int


class TileLayout(NamedTuple):
    """An arrangement."""

    across: int
    """The number of tiles side by side."""
    width: int
    """The most columns that a tile can have."""
    heading_lines: int
    shows_values: bool
    shape: tuple[int, int]
    """The rows and columns of nodes that are drawn."""
    zoom: int
    """Half-block pixels along a node's side, or `BRAILLE`."""
    fraction_drawn: float


@lru_cache(maxsize=64)
def choose_layout(tile_set: TileSet, width: int, height: int, ascii: bool) -> TileLayout | None:
    """The best arrangement, or None if there is no room for grids."""
    layouts = _all_layouts(tile_set, width, height, ascii)
    return max(layouts, key=lambda layout: _merit(layout, tile_set), default=None)


def _merit(layout: TileLayout, tile_set: TileSet) -> tuple[float, ...]:
    if layout.fraction_drawn < 1 and tile_set.shaped:
        # A picture must stay recognisable, which matters more than the number above it.
        return (0, layout.fraction_drawn, layout.shows_values)
    if layout.fraction_drawn < 1:
        # A sample in dots is no more use than a sample in blocks, which is easier to see.
        return (0, layout.shows_values, layout.zoom, layout.fraction_drawn)
    empty_places = -tile_set.tiles % layout.across
    squareness = min(layout.shape) / max(layout.shape) - empty_places / tile_set.tiles
    return (1, layout.shows_values, layout.zoom, squareness)


def _all_layouts(tile_set: TileSet, width: int, height: int, ascii: bool) -> Iterator[TileLayout]:
    zooms = list(range(_LARGEST_ZOOM, 0, -1))
    if not ascii:
        zooms.append(BRAILLE)
    for across in _useful_counts_across(tile_set):
        tile_width = (width + 1) // across - 1  # one column lies between two tiles
        tile_height = height // math.ceil(tile_set.tiles / across)
        if tile_width < max(tile_set.label_width, tile_set.value_width):
            continue
        for heading_lines, shows_values in _headings(tile_set, tile_width):
            for zoom in zooms:
                room = _room_in_nodes(tile_height - heading_lines, tile_width, zoom)
                rows, columns = _shape_of_grid(tile_set, *room)
                fraction_drawn = min(rows * columns / tile_set.nodes, 1)
                is_enlarged_sample = fraction_drawn < 1 and zoom > 1
                if fraction_drawn > 0 and not is_enlarged_sample:
                    yield TileLayout(
                        across=across,
                        width=tile_width,
                        heading_lines=heading_lines,
                        shows_values=shows_values,
                        shape=(rows, columns),
                        zoom=zoom,
                        fraction_drawn=fraction_drawn,
                    )


def _useful_counts_across(tile_set: TileSet) -> list[int]:
    """For each number of rows, the fewest tiles side by side that need no more."""
    groups = math.ceil(tile_set.tiles / tile_set.group)
    counts = {tile_set.group * math.ceil(groups / rows) for rows in range(1, groups + 1)}
    return sorted(counts)


def _headings(tile_set: TileSet, width: int) -> list[tuple[int, bool]]:
    """The possible headings, each as its number of lines and whether it has the value."""
    if not tile_set.label_width and not tile_set.value_width:
        return [(0, True)]
    if not tile_set.value_width or width > tile_set.label_width + tile_set.value_width:
        return [(1, True)]
    if tile_set.shaped:
        return [(2, True), (1, False)]
    return [(2, True)]


def _room_in_nodes(lines: int, columns: int, zoom: int) -> tuple[int, int]:
    lines = max(lines, 0)
    if zoom == BRAILLE:
        return 4 * lines, 2 * columns
    return 2 * lines // zoom, columns // zoom


def _shape_of_grid(tile_set: TileSet, most_rows: int, most_columns: int) -> tuple[int, int]:
    nodes = tile_set.nodes
    if tile_set.shaped:
        rows, columns = square_shape(nodes)
        shrink = min(1, most_rows / rows, most_columns / columns)
        return int(rows * shrink + 1e-9), int(columns * shrink + 1e-9)
    if most_rows * most_columns <= nodes:
        return most_rows, most_columns

    def ugliness(columns: int) -> float:
        """A grid should be near to a square, and have a full last row."""
        ragged = 1 if nodes % columns else 0
        return ragged + abs(math.log(columns * columns / nodes))

    columns = min(range(math.ceil(nodes / most_rows), most_columns + 1), key=ugliness)
    return math.ceil(nodes / columns), columns

"""`Bars`, `Tiles` and `Tree` as pictures."""

import math

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb

from engine.base.arrays import Floats, square_shape
from tui.figures.kinds import Axis, Bars, Tile, Tiles, Tree
from tui.figures.picture.axis import LABEL_ROOM, set_up_axis
from tui.figures.picture.page import INK, SMALL_SIZE, Box, Page, colour_of, line_height
from tui.figures.picture.typesetting import Typesetter, text_width
from tui.figures.scales import Scale, fitted_scale
from tui.figures.tree import lay_out_tree, tree_scale

_INCHES_PER_BAR = 0.18
_HIGHEST_BARS = 5.0
_INCHES_PER_LEAF = 0.06
"""With less, the dots of neighbouring leaves would merge."""
_UNLIT = to_rgb("#ececec")
_MUTED_STRENGTH = 0.55
_SMALLEST_HEADING = 4
_LARGEST_TILE = 1.6
# Fractions of a tile's width.
_TILE_GAP = 0.12
_HEADING_ROOM = 0.25


def bars_height(bars: Bars) -> float:
    """The inches that suit some bars."""
    return min(len(bars.labels) * _INCHES_PER_BAR + LABEL_ROOM, _HIGHEST_BARS)


def paint_bars(page: Page, box: Box, bars: Bars, text: Typesetter) -> None:
    """Draw horizontal bars into a box, the first on top."""
    axes = page.add_plot(box)
    rows = range(len(bars.labels))
    colours = [colour_of(bars.colour_of(row)) for row in rows]
    axes.barh(rows, np.nan_to_num(bars.values), height=0.7, color=colours)
    axes.axvline(0, color=INK, linewidth=0.6)
    x = Scale(Axis(""), -1 if bars.signed else 0, 1)
    set_up_axis(axes, "x", x, box.width - LABEL_ROOM, text)
    # The x axis has no label, which leaves the names more than the usual room.
    names = fitted_scale(Axis("", names=bars.labels), [])
    set_up_axis(axes, "y", names, box.height - LABEL_ROOM / 2, text)
    axes.invert_yaxis()


def paint_tree(page: Page, box: Box, tree: Tree, text: Typesetter) -> None:
    """Draw a disconnectivity graph into a box, with each label under its leaf."""
    axes = page.add_plot(box)
    count = min(len(tree.leaves), int((box.width - LABEL_ROOM) / _INCHES_PER_LEAF))
    layout = lay_out_tree(tree, count)
    y = tree_scale(tree, layout)
    # The room under the lowest leaf is for its label.
    y = Scale(y.axis, y.value_at(-0.12), y.value_at(1.04))
    set_up_axis(axes, "y", y, box.height - LABEL_ROOM, text)
    axes.set(xlim=(-1, max(count, 1)), xticks=[])
    axes.spines["bottom"].set_visible(False)
    if count < len(tree.leaves):
        axes.set_xlabel(f"the first {count} of {len(tree.leaves):,} branches")

    corners = [[(b.x, b.bottom), (b.x, b.top), (b.join_x, b.top)] for b in layout.branches]
    colours = [colour_of(branch.colour) for branch in layout.branches]
    axes.add_collection(LineCollection(corners, colors=colours, linewidths=1))

    inches_per_leaf = (box.width - LABEL_ROOM) / (count + 1)
    labelled: list[int] = []
    for index in range(count):  # the most important leaves get the room for their labels
        leaf = tree.leaves[index]
        x = layout.order.index(index)
        axes.plot([x], [leaf.height], "o", color=colour_of(leaf.colour), markersize=3.5)
        needed = text_width(f"{leaf.label} ", SMALL_SIZE)
        if all(abs(x - other) * inches_per_leaf >= needed for other in labelled):
            labelled.append(x)
            axes.annotate(
                text.plain(leaf.label),
                (x, leaf.height),
                xytext=(0, -4),
                textcoords="offset points",
                ha="center",
                va="top",
                size=SMALL_SIZE,
            )


def tiles_height(tiles: Tiles, width: float) -> float:
    """The inches that suit some tiles at a width."""
    across = _tiles_across(tiles)
    rows, columns = _tile_shape(tiles)
    tile_width = min(width / across, _LARGEST_TILE) / (1 + _TILE_GAP)
    heading = min(_HEADING_ROOM * tile_width, 2 * line_height(SMALL_SIZE))
    return math.ceil(len(tiles.tiles) / across) * (tile_width * rows / columns + heading)


def paint_tiles(page: Page, box: Box, tiles: Tiles, text: Typesetter) -> None:
    """Draw the tiles into a box as one image, with a heading over each where that can be read."""
    across = _tiles_across(tiles)
    down = math.ceil(len(tiles.tiles) / across)
    rows, columns = _tile_shape(tiles)
    # Gaps are whole pixels, so a small tile gets several pixels to a node.
    zoom = math.ceil(24 / columns)
    tile_width = columns * zoom
    step_across = tile_width + math.ceil(_TILE_GAP * tile_width)
    inches_per_pixel = min(box.width / across, _LARGEST_TILE) / step_across
    heading_inches = min(_HEADING_ROOM * tile_width * inches_per_pixel, 2 * line_height(SMALL_SIZE))
    heading_room = math.ceil(heading_inches / inches_per_pixel)
    step_down = rows * zoom + heading_room

    headings = [" ".join(filter(None, (t.name, t.label, t.value))) for t in tiles.tiles]
    widest = text_width(max(headings, key=len) + " ", SMALL_SIZE)
    size = SMALL_SIZE * min(1, step_across * inches_per_pixel / widest)

    axes = page.add_plot(box)
    image = np.ones((down * step_down, across * step_across, 3), np.float32)
    for index, (tile, heading) in enumerate(zip(tiles.tiles, headings, strict=True)):
        top = index // across * step_down + heading_room
        left = index % across * step_across
        pixels = _tile_pixels(tile, rows, columns).repeat(zoom, axis=0).repeat(zoom, axis=1)
        image[top : top + rows * zoom, left : left + tile_width] = pixels
        if size >= _SMALLEST_HEADING:
            axes.text(left, top - 0.1 * heading_room, text.plain(heading), va="bottom", size=size)
    axes.imshow(image, interpolation="none", extent=(0, image.shape[1], image.shape[0], 0))
    axes.set_axis_off()


def _tiles_across(tiles: Tiles) -> int:
    """About twice as many across as down, in whole groups, with the rows as full as can be."""
    groups = math.ceil(len(tiles.tiles) / tiles.group)
    down = max(round(math.sqrt(len(tiles.tiles) / 2)), 1)
    if tiles.group > 1:
        down = math.ceil(groups / max(round(2 * down / tiles.group), 1))
    return tiles.group * math.ceil(groups / down)


def _tile_shape(tiles: Tiles) -> tuple[int, int]:
    return square_shape(max(len(tile.lit) for tile in tiles.tiles))


def _tile_pixels(tile: Tile, rows: int, columns: int) -> Floats:
    lit_colour = np.array(to_rgb(colour_of(tile.colour)))
    if tile.muted:
        lit_colour = 1 - _MUTED_STRENGTH * (1 - lit_colour)
    pixels = np.ones((rows * columns, 3))  # white where a smaller module has no node
    pixels[: len(tile.lit)] = np.where(
        np.asarray(tile.lit, bool)[:, np.newaxis], lit_colour, _UNLIT
    )
    return pixels.reshape(rows, columns, 3)

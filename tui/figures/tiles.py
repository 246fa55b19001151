"""Draws `Tiles`: every node if there is room, as large as there is room for, else a sample."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.segment import Segment

from engine.base.arrays import Array, square_shape
from tui.base.style import TerminalStyle
from tui.figures.kinds import Tile, Tiles
from tui.figures.lines import Drawing, Line, blank, fit, shorten, span, width_of

_BRAILLE_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])


class _Layout(NamedTuple):
    across: int
    width: int
    """Of a tile's place, gap not counted."""
    heading: int
    """Lines above the grid."""
    shape: tuple[int, int]
    """Rows and columns of nodes that are shown."""
    zoom: int
    """Half-block pixels to a node's side; 0 for braille dots."""
    shown: float


def draw_tiles(figure: Tiles, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """The tiles, centred. A click gives a tile's number."""
    tiles = figure.tiles
    size = max(len(tile.lit) for tile in tiles)
    label = max(cell_len(terminal.text(tile.label or tile.name)) for tile in tiles)
    value = max(len(tile.value) for tile in tiles)
    widths = (min(label, 16), value)
    layout = _choose(
        len(tiles), figure.group, size, figure.shaped, widths, width, height, terminal.ascii
    )
    if layout is None:
        return _strip(tiles, width, height, terminal)
    grids = [_grid(tile, layout, figure.shaped, size, terminal) for tile in tiles]
    grid_width = grids[0][0].cell_length if grids[0] else 0
    name = max(cell_len(terminal.text(tile.name)) for tile in tiles)
    wanted = widths[0] + value + 1 + min(name, 8) + 1 if layout.heading == 1 else max(widths)
    place = min(layout.width, max(grid_width, wanted))
    gap = max(1, min(4, (width - layout.across * place) // (layout.across + 1)))
    down, tall = -(-len(tiles) // layout.across), layout.heading + len(grids[0])
    left = max(width - layout.across * (place + gap) + gap, 0) // 2
    between = int(down * (tall + 1) - 1 <= height)
    top = (height - down * (tall + between) + between) // 2
    lines: list[Line] = [[blank(left)] for _ in range(top + down * (tall + between))]
    for at, (tile, grid) in enumerate(zip(tiles, grids, strict=True)):
        rows = _heading(tile, place, layout.heading, terminal)
        rows += [[row, blank(place - grid_width)] for row in grid]
        for offset, row in enumerate(rows):
            lines[top + at // layout.across * (tall + between) + offset] += [*row, blank(gap)]

    def locate(column: int, row: int) -> float | None:
        across, below = (column - left) // (place + gap), (row - top) // (tall + between)
        at = below * layout.across + across
        return at if 0 <= across < layout.across and 0 <= at < len(tiles) else None

    note = (
        f"{layout.shown:.0%} of nodes drawn" if layout.shown >= 0.01 else "a sample of nodes drawn"
    )
    lines = [fit(line, min(width_of(line), width)) for line in lines]
    return Drawing(lines[:height], locate, note if layout.shown < 1 else "")


@lru_cache(maxsize=64)
def _choose(
    count: int,
    group: int,
    size: int,
    shaped: bool,
    labels: tuple[int, int],
    width: int,
    height: int,
    ascii: bool,
) -> _Layout | None:
    """Of all arrangements, the one that shows most nodes, then the largest, then the squarest."""
    best, best_score = None, (0.0, 0, 0.0)
    for across in sorted({group * -(-count // group // down) for down in range(1, count + 1)}):
        down = -(-count // across)
        place = (width + 1) // across - 1
        heading = any(labels) + (place <= sum(labels) and labels[1] > 0)
        rows = height // down - heading
        if rows < 1 or place < max(labels):
            continue
        for zoom in (*range(6, 0, -1), *[0] * (not ascii)):
            most = (2 * rows // zoom, place // zoom) if zoom else (4 * rows, 2 * place)
            shape = _shape(size, shaped, most)
            shown = min(shape[0] * shape[1] / size, 1)
            if (shown < 1 and zoom > 1) or not shown:
                continue
            squareness = min(shape) / max(shape) - (across * down - count) / count
            # A sample in dots is no more use than a sample in blocks, which is easier to see.
            score = (1.0 if shown == 1 else 0.5, zoom, squareness if shown == 1 else shown)
            if shaped and shown < 1:
                score = (0.5, 0, shown)
            if score > best_score:
                best, best_score = _Layout(across, place, heading, shape, zoom, shown), score
    return best


def _shape(size: int, shaped: bool, most: tuple[int, int]) -> tuple[int, int]:
    rows, columns = square_shape(size)
    if shaped:
        shrink = min(1, most[0] / rows, most[1] / columns)
        return int(rows * shrink + 1e-9), int(columns * shrink + 1e-9)
    if most[0] * most[1] <= size:
        return most
    fitting = range(-(-size // most[0]), most[1] + 1)
    columns = min(fitting, key=lambda c: (-size % c > 0) + abs(math.log(c * c / size)))
    return -(-size // columns), columns


def _pixels(tile: Tile, shape: tuple[int, int], shaped: bool, size: int) -> Array:
    lit = np.asarray(tile.lit, bool)
    if shaped:
        whole = square_shape(size)
        picture = np.pad(lit, (0, whole[0] * whole[1] - len(lit))).reshape(whole)
        rows, columns = (
            np.arange(few) * many // few for few, many in zip(shape, whole, strict=True)
        )
        return picture[np.ix_(rows, columns)]
    room = shape[0] * shape[1]
    if len(lit) > room:
        lit = lit[np.arange(room) * len(lit) // room]
    return np.pad(lit, (0, room - len(lit))).reshape(shape)


def _grid(
    tile: Tile, layout: _Layout, shaped: bool, size: int, terminal: TerminalStyle
) -> list[Segment]:
    pixels = _pixels(tile, layout.shape, shaped, size)
    if layout.zoom:
        pixels = pixels.repeat(layout.zoom, 0).repeat(layout.zoom, 1)
        pixels = np.pad(pixels, ((0, len(pixels) % 2), (0, 0)))
        marks = np.array(list(" '.#" if terminal.ascii else " ▀▄█"))
        rows = ["".join(row) for row in marks[pixels[::2] + 2 * pixels[1::2]]]
    else:
        pixels = np.pad(pixels, ((0, -len(pixels) % 4), (0, pixels.shape[1] % 2)))
        cells = pixels.reshape(len(pixels) // 4, 4, -1, 2)
        codes = 0x2800 + np.einsum("aibj,ij->ab", cells, _BRAILLE_BITS)
        rows = ["".join(map(chr, row)) for row in codes.tolist()]
    style = terminal.series(tile.colour, muted=tile.muted, backed=True)
    filled = -(-len(tile.lit) // layout.shape[1])  # a smaller module leaves its last rows bare
    used = -(-filled * layout.zoom // 2) if layout.zoom else -(-filled // 4)
    return [Segment(row, style) if at < used else blank(len(row)) for at, row in enumerate(rows)]


def _heading(tile: Tile, width: int, lines: int, terminal: TerminalStyle) -> list[Line]:
    if not lines:
        return []
    style = terminal.series(tile.colour) + terminal.style_for("bold")
    label, name = terminal.text(tile.label), terminal.text(tile.name)
    room = width - (len(tile.value) + bool(tile.value)) * (lines == 1)
    if label:
        name = f"{name} " if cell_len(name) + cell_len(label) < room else ""
    else:
        name, label = "", name
    first = [
        span(terminal, name, "dim"),
        Segment(
            set_cell_size(shorten(terminal, label, room - cell_len(name)), room - cell_len(name)),
            style,
        ),
    ]
    if lines == 1:
        return [[*first, span(terminal, tile.value.rjust(width - room))]]
    return [first, [span(terminal, tile.value.ljust(width))]]


def _strip(tiles: tuple[Tile, ...], width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """With no room for grids: each tile's label, or one character, shaded by the share lit."""
    labels = [terminal.text(tile.label.replace("ξ", "") or tile.name) for tile in tiles]
    each = max(map(cell_len, labels)) + 2
    if len(tiles) > width // each * height:
        labels, each = [""] * len(tiles), 1
    across = max(width // each, 1)
    lines: list[Line] = [[] for _ in range(-(-len(tiles) // across))]
    for at, (tile, label) in enumerate(zip(tiles, labels, strict=True)):
        shade = terminal.text("░░░░░░▒▒▓▓█"[round(float(np.mean(tile.lit)) * 10)])
        text = set_cell_size(shade + label, each)
        lines[at // across].append(Segment(text, terminal.series(tile.colour, muted=tile.muted)))
    if len(lines) > height:
        lines[height - 1 :] = [
            [span(terminal, f"{len(tiles) - (height - 1) * across} more; z zooms", "dim")]
        ]

    def locate(column: int, row: int) -> float | None:
        at = row * across + column // each
        return at if column // each < across and at < len(tiles) else None

    return Drawing(lines, locate)

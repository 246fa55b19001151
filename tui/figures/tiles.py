"""Draws `Tiles`: a grid for each, or where there is no room for that, a character."""

import math
from collections.abc import Sequence

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.segment import Segment

from engine.base.arrays import Array, square_shape
from tui.base.style import TerminalStyle
from tui.figures.kinds import Tile, Tiles
from tui.figures.lines import Drawing, Line, blank, empty_lines, fit, shorten, span, width_of
from tui.figures.tile_layout import BRAILLE, TileLayout, TileSet, choose_layout

_LONGEST_LABEL = 16
_LONGEST_NAME = 8
_WIDEST_GAP = 4
_FEWEST_DOTS = 16
"""A picture that is thinned out to fewer rows than this shows no structure."""
_FIRST_BRAILLE_CHARACTER = 0x2800
_BRAILLE_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])
"""What each of the 4 by 2 dots adds to the code of a braille character."""
_SHADE_BY_TENTHS_LIT = "░░░░░░▒▒▓▓█"
"""By chance half of the nodes are lit, so only more than that gets a darker shade."""


def draw_tiles(figure: Tiles, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """The tiles, centred. A click gives a tile's index."""
    tiles = figure.tiles
    label_width = max(cell_len(terminal.text(tile.label or tile.name)) for tile in tiles)
    tile_set = TileSet(
        tiles=len(tiles),
        group=figure.group,
        nodes=max(len(tile.lit) for tile in tiles),
        shaped=figure.shaped,
        label_width=min(label_width, _LONGEST_LABEL),
        value_width=max(len(tile.value) for tile in tiles),
    )
    layout = choose_layout(tile_set, width, height, terminal.ascii)
    # A few groups that can be seen are worth more than all of them as specks.
    while 1 < tile_set.group < tile_set.tiles and _is_too_small(layout):
        tile_set = tile_set._replace(tiles=tile_set.tiles - tile_set.group)
        layout = choose_layout(tile_set, width, height, terminal.ascii)
    if layout is None:
        return _draw_without_grids(tiles, width, height, terminal)
    tiles = tiles[: tile_set.tiles]

    grids = [_draw_grid(tile, tile_set, layout, terminal) for tile in tiles]
    wanted_width = max(grids[0][0].cell_length, _heading_width(tiles, tile_set, layout, terminal))
    tile_width = min(wanted_width, layout.width)
    blocks = []
    for tile, grid in zip(tiles, grids, strict=True):
        heading = _draw_heading(tile, tile_width, layout, terminal)
        blocks.append(heading + [fit([row], tile_width) for row in grid])
    drawing = _set_out(blocks, layout.across, width, height)
    notes = [_sampling_note(layout.fraction_drawn)]
    if len(tiles) < len(figure.tiles):
        notes.insert(0, f"{len(tiles)} of {len(figure.tiles)} pictures")
    return Drawing(drawing.lines, drawing.locate, " · ".join(filter(None, notes)))


def _is_too_small(layout: TileLayout | None) -> bool:
    if layout is None:
        return True
    return layout.fraction_drawn < 1 and min(layout.shape) < _FEWEST_DOTS


def _sampling_note(fraction_drawn: float) -> str:
    if fraction_drawn == 1:
        return ""
    if fraction_drawn < 0.01:
        return "a sample of nodes drawn"
    return f"{fraction_drawn:.0%} of nodes drawn"


def _set_out(blocks: Sequence[list[Line]], across: int, width: int, height: int) -> Drawing:
    """Blocks of one size in rows, centred, with gaps as far as there is room for them."""
    block_width = width_of(blocks[0][-1])
    block_height = len(blocks[0])
    down = math.ceil(len(blocks) / across)
    gap = min(max((width - across * block_width) // (across + 1), 1), _WIDEST_GAP)
    row_gap = 1 if down * (block_height + 1) - 1 <= height else 0
    column_pitch = block_width + gap
    row_pitch = block_height + row_gap
    left = max(width - across * column_pitch + gap, 0) // 2
    top = (height - down * row_pitch + row_gap) // 2

    lines = empty_lines(top + down * row_pitch)
    for index, block in enumerate(blocks):
        row, column = divmod(index, across)
        before = blank(gap if column else left)
        for line_number, line in enumerate(block, top + row * row_pitch):
            lines[line_number] += [before, *line]

    def locate(x: int, y: int) -> int | None:
        column = (x - left) // column_pitch
        index = (y - top) // row_pitch * across + column
        if 0 <= column < across and 0 <= index < len(blocks):
            return index
        return None

    return Drawing(lines[:height], locate)


def _draw_grid(
    tile: Tile, tile_set: TileSet, layout: TileLayout, terminal: TerminalStyle
) -> list[Segment]:
    pixels = _pixels(tile, tile_set, layout.shape)
    rows_of_nodes = math.ceil(len(tile.lit) / layout.shape[1])
    if layout.zoom == BRAILLE:
        rows = _as_braille(pixels)
        rows_used = math.ceil(rows_of_nodes / 4)
    else:
        enlarged = pixels.repeat(layout.zoom, axis=0).repeat(layout.zoom, axis=1)
        rows = _as_half_blocks(enlarged, terminal)
        rows_used = math.ceil(rows_of_nodes * layout.zoom / 2)
    style = terminal.series(tile.colour, muted=tile.muted, backed=True)
    # A smaller module leaves its last rows bare.
    filled = [Segment(row, style) for row in rows[:rows_used]]
    return filled + [blank(len(row)) for row in rows[rows_used:]]


def _pixels(tile: Tile, tile_set: TileSet, shape: tuple[int, int]) -> Array:
    """A tile's nodes on a grid, evenly thinned out if not all fit."""
    lit = np.asarray(tile.lit, bool)
    if tile_set.shaped:
        picture = _on_grid(lit, square_shape(tile_set.nodes))
        rows = _evenly_picked(shape[0], among=picture.shape[0])
        columns = _evenly_picked(shape[1], among=picture.shape[1])
        return picture[np.ix_(rows, columns)]
    room = shape[0] * shape[1]
    if len(lit) > room:
        lit = lit[_evenly_picked(room, among=len(lit))]
    return _on_grid(lit, shape)


def _evenly_picked(count: int, *, among: int) -> Array:
    return np.arange(count) * among // count


def _on_grid(lit: Array, shape: tuple[int, int]) -> Array:
    return np.pad(lit, (0, shape[0] * shape[1] - len(lit))).reshape(shape)


def _as_half_blocks(pixels: Array, terminal: TerminalStyle) -> list[str]:
    pixels = np.pad(pixels, ((0, len(pixels) % 2), (0, 0)))
    characters = np.array(list(" '.#" if terminal.ascii else " ▀▄█"))
    upper = pixels[::2]
    lower = pixels[1::2]
    return ["".join(row) for row in characters[upper + 2 * lower]]


def _as_braille(pixels: Array) -> list[str]:
    rows, columns = pixels.shape
    pixels = np.pad(pixels, ((0, -rows % 4), (0, -columns % 2)))
    # The indices are the line, the dot's row, the character and the dot's column.
    dots = pixels.reshape(len(pixels) // 4, 4, -1, 2)
    codes = _FIRST_BRAILLE_CHARACTER + np.einsum("aibj,ij->ab", dots, _BRAILLE_BITS)
    return ["".join(map(chr, line)) for line in codes.tolist()]


def _heading_width(
    tiles: Sequence[Tile], tile_set: TileSet, layout: TileLayout, terminal: TerminalStyle
) -> int:
    """The columns that the widest heading could use."""
    if layout.heading_lines != 1 or not layout.shows_values:
        return max(tile_set.label_width, tile_set.value_width)
    name_width = min(max(cell_len(terminal.text(tile.name)) for tile in tiles), _LONGEST_NAME)
    return name_width + 1 + tile_set.label_width + 1 + tile_set.value_width


def _draw_heading(
    tile: Tile, width: int, layout: TileLayout, terminal: TerminalStyle
) -> list[Line]:
    if layout.heading_lines == 0:
        return []
    if layout.heading_lines == 2:
        return [_draw_title(tile, width, terminal), [span(terminal, tile.value.ljust(width))]]
    if not (layout.shows_values and tile.value):
        return [_draw_title(tile, width, terminal)]
    title = _draw_title(tile, width - len(tile.value) - 1, terminal)
    return [[*title, span(terminal, f" {tile.value}")]]


def _draw_title(tile: Tile, width: int, terminal: TerminalStyle) -> Line:
    """The name and the label, or only the label if both do not fit."""
    label = terminal.text(tile.label or tile.name)
    name = terminal.text(f"{tile.name} ")
    if not tile.label or cell_len(name + label) > width:
        name = ""
    style = terminal.series(tile.colour) + terminal.style_for("bold")
    label = shorten(terminal, label, width - cell_len(name))
    return fit([span(terminal, name, "dim"), Segment(label, style)], width)


def _draw_without_grids(
    tiles: Sequence[Tile], width: int, height: int, terminal: TerminalStyle
) -> Drawing:
    """A character for each tile, shaded by the fraction that is lit, and its label if it fits."""
    labels = [terminal.text(tile.label.replace("ξ", "") or tile.name) for tile in tiles]
    pitch = max(map(cell_len, labels)) + 2
    if len(tiles) > width // pitch * height:
        labels = [""] * len(tiles)
        pitch = 1
    across = max(width // pitch, 1)

    lines = empty_lines(math.ceil(len(tiles) / across))
    for index, (tile, label) in enumerate(zip(tiles, labels, strict=True)):
        shade = terminal.text(_SHADE_BY_TENTHS_LIT[round(10 * float(np.mean(tile.lit)))])
        style = terminal.series(tile.colour, muted=tile.muted)
        lines[index // across].append(Segment(set_cell_size(shade + label, pitch), style))
    if len(lines) > height:
        left_out = len(tiles) - (height - 1) * across
        lines[height - 1 :] = [[span(terminal, f"{left_out} more; z zooms", "dim")]]

    def locate(column: int, row: int) -> int | None:
        index = row * across + column // pitch
        if column // pitch < across and index < len(tiles):
            return index
        return None

    return Drawing(lines, locate)

"""A terminal that shows its screen as pixels. pyte follows the escape sequences."""

import unicodedata
from functools import lru_cache

import numpy as np
import pyte
from numpy.typing import NDArray
from pyte.screens import Char
from wcwidth import wcwidth

from tui.recording.cast_reader import Cast, Event, Theme
from tui.recording.picture.font import TerminalFont

Pixels = NDArray[np.uint32]
"""An image with one integer for each pixel, 0xRRGGBB, which makes colours quick to compare."""

# pyte's names for the terminal's 8 colours, in the order of a theme's palette.
_COLOUR_NAMES = ("black", "red", "green", "brown", "blue", "magenta", "cyan", "white")
# The edges of letters get this many steps between ink and paper. More would not look smoother,
# and would use up the 256 colours of a GIF's frame.
_EDGE_STEPS = 8
_CACHED_TILES = 4096


def to_rgb(pixels: Pixels) -> NDArray[np.uint8]:
    """The same pixels, with a last axis for red, green and blue."""
    return np.stack([(pixels >> shift).astype(np.uint8) for shift in (16, 8, 0)], axis=-1)


class _Screen(pyte.Screen):
    def draw(self, data: str) -> None:
        # pyte would drop all the text after an invisible character, such as an emoji's selector.
        if not data.isascii():
            data = "".join(filter(_is_drawable, data))
        super().draw(data)

    def select_graphic_rendition(self, *attrs: int, private: bool = False) -> None:
        # Editors send private forms of this sequence, which pyte's own method cannot take.
        if not private:
            super().select_graphic_rendition(*attrs)


def _is_drawable(character: str) -> bool:
    return wcwidth(character) > 0 or unicodedata.combining(character) > 0


class PixelScreen:
    """Takes the events of a cast, and draws the screen as it is after them."""

    def __init__(self, cast: Cast, font: TerminalFont) -> None:
        self._cast = cast
        self._font = font
        self._screen = _Screen(*cast.first_size)
        self._stream = pyte.Stream(self._screen)
        self._background = int(cast.theme.background[1:], 16)
        columns, rows = cast.largest_size
        shape = (rows * font.cell_height, columns * font.cell_width)
        self._pixels: Pixels = np.full(shape, self._background, dtype=np.uint32)
        # A screen has few different cells. The limit keeps a long cast from filling the memory.
        self._tile = lru_cache(_CACHED_TILES)(self._draw_tile)
        self._mask = lru_cache(_CACHED_TILES)(font.mask)

    def apply(self, event: Event) -> None:
        """Let an event change the screen."""
        if event.size:
            self._screen.resize(lines=event.size.rows, columns=event.size.columns)
            self._screen.dirty.update(range(event.size.rows))
            self._pixels.fill(self._background)
        try:
            self._stream.feed(event.output)
        except (TypeError, ValueError, LookupError, NameError, AssertionError):
            # These are what pyte raises for a sequence with arguments that it does not expect.
            raise self._cast.error(event.line, "this escape sequence cannot be drawn") from None

    def draw(self) -> Pixels:
        """The screen now. The next call draws into the same array."""
        for row in self._screen.dirty:
            if row < self._screen.lines:
                self._draw_row(row)
        self._screen.dirty.clear()
        return self._pixels

    def _draw_row(self, row: int) -> None:
        line = self._screen.buffer[row]
        tiles = []
        column = 0
        while column < self._screen.columns:
            tile = self._tile(line[column])
            tiles.append(tile)
            # A wide character covers the next cell too.
            column += tile.shape[1] // self._font.cell_width
        height = self._font.cell_height
        width = self._screen.columns * self._font.cell_width
        self._pixels[row * height : (row + 1) * height, :width] = np.hstack(tiles)[:, :width]

    def _draw_tile(self, cell: Char) -> Pixels:
        text = cell.data or " "
        mask = self._mask(text, bold=cell.bold, cells=max(wcwidth(text[0]), 1))
        coverage = np.round(np.asarray(mask) / 255 * _EDGE_STEPS) / _EDGE_STEPS
        if cell.underscore:
            coverage[-2] = 1

        theme = self._cast.theme
        ink = _channels(cell.fg, theme, default=theme.foreground)
        paper = _channels(cell.bg, theme, default=theme.background)
        if cell.reverse:
            coverage = 1 - coverage
        mixed = np.round(paper + coverage[..., None] * (ink - paper)).astype(np.uint32)
        return mixed[..., 0] << 16 | mixed[..., 1] << 8 | mixed[..., 2]


def _channels(colour: str, theme: Theme, *, default: str) -> NDArray[np.float64]:
    """Red, green and blue of one of pyte's colours: "default", a name or six hex digits."""
    if colour == "default":
        colour = default
    for number, name in enumerate(_COLOUR_NAMES):
        if colour == name:
            colour = theme.palette[number]
        elif colour.endswith(name):
            # A bright colour. A palette of only 8 uses the plain one for it.
            colour = theme.palette[(number + len(_COLOUR_NAMES)) % len(theme.palette)]
    # A channel above 255 gives more than six digits.
    digits = colour.removeprefix("#")[:6]
    return np.array(list(bytes.fromhex(digits)), dtype=np.float64)

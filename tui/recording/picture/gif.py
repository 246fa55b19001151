"""Writes an animated GIF a frame at a time.

Pillow's own ``save`` keeps every frame until the end. Here Pillow only compresses each frame,
so memory does not grow with the length of the animation.
"""

import struct
from typing import IO

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image

from tui.recording.picture.screen import Pixels, to_rgb

TICKS_PER_SECOND = 100
"""A GIF counts time in hundredths of a second."""
MIN_TICKS = 2
"""Browsers show a frame that is shorter than this for a whole tenth of a second."""

_MAX_TICKS = 2**16 - 1
# A frame has 256 colour numbers, and the first stands for "as in the frame before".
_TRANSPARENT = 0
_MAX_COLOURS = 255
_KEEP_PREVIOUS_FRAME = 1
_LOOP_FOREVER = b"!\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"
_END_OF_FILE = b";"


class GifWriter:
    """Call `add` for each frame, and then `finish`. Only pixels that changed are written."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._previous: Pixels | None = None
        # A frame is written when the next one comes, because only then is its length known.
        self._waiting: Image.Image | None = None
        self._waiting_offset = (0, 0)
        self._waiting_since = 0

    def add(self, pixels: Pixels, tick: int) -> None:
        """Show an image from this time on."""
        if self._previous is None:
            self._write_header(pixels)
            changed = np.ones(pixels.shape, dtype=bool)
        else:
            changed = pixels != self._previous
        rows = np.flatnonzero(changed.any(axis=1))
        columns = np.flatnonzero(changed.any(axis=0))
        if len(rows) == 0:
            return

        self._write_waiting(until=tick)
        box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        self._waiting = _palette_image(pixels[box], changed[box])
        self._waiting_offset = (int(columns[0]), int(rows[0]))
        self._waiting_since = tick
        self._previous = pixels.copy()

    def finish(self, tick: int) -> None:
        """End the animation at this time."""
        self._write_waiting(until=tick)
        self._file.write(_END_OF_FILE)

    def _write_header(self, pixels: Pixels) -> None:
        height, width = pixels.shape
        # The flags say 8 bits a channel and no shared palette: each frame brings its own.
        flags = 0x70
        self._file.write(struct.pack("<6sHHBBB", b"GIF89a", width, height, flags, 0, 0))
        self._file.write(_LOOP_FOREVER)

    def _write_waiting(self, *, until: int) -> None:
        if self._waiting is None:
            return
        ticks = min(max(until - self._waiting_since, MIN_TICKS), _MAX_TICKS)
        chunks = GifImagePlugin.getdata(
            self._waiting,
            self._waiting_offset,
            duration=ticks * 1000 // TICKS_PER_SECOND,
            transparency=_TRANSPARENT,
            disposal=_KEEP_PREVIOUS_FRAME,
            include_color_table=True,
        )
        self._file.writelines(chunks)
        # The list belongs to a class that Pillow makes anew for each call, and that only a rare
        # full garbage collection would free.
        chunks.clear()


def _palette_image(pixels: Pixels, changed: NDArray[np.bool_]) -> Image.Image:
    """The changed pixels in at most 255 colours, and the others transparent."""
    new_pixels = pixels[changed]
    colours, counts = np.unique(new_pixels, return_counts=True)
    palette, palette_numbers = _choose_palette(to_rgb(colours), counts)

    numbers = np.full(pixels.shape, _TRANSPARENT, dtype=np.uint8)
    numbers[changed] = 1 + palette_numbers[np.searchsorted(colours, new_pixels)]
    image = Image.fromarray(numbers)
    unused_colour = bytes(3)
    image.putpalette(unused_colour + palette.tobytes())
    return image


def _choose_palette(
    colours: NDArray[np.uint8], counts: NDArray[np.intp]
) -> tuple[NDArray[np.uint8], NDArray[np.intp]]:
    """A palette, and for each colour the number of the nearest entry in it.

    Each new entry is the colour whose pixels are worst served so far. Large areas therefore
    keep their exact colour, where the usual averaging would make them flicker between frames.
    """
    if len(colours) <= _MAX_COLOURS:
        return colours, np.arange(len(colours))

    points = colours.astype(np.float64)
    chosen = []
    nearest = np.zeros(len(colours), dtype=np.intp)
    largest_error = 3 * 256.0**2
    errors = np.full(len(colours), largest_error)
    for number in range(_MAX_COLOURS):
        worst_served = int(np.argmax(errors * counts))
        chosen.append(worst_served)
        distances = ((points - points[worst_served]) ** 2).sum(axis=1)
        nearest[distances < errors] = number
        errors = np.minimum(errors, distances)
    return colours[chosen], nearest

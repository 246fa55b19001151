"""A whole cast as an animated GIF, or its last frame as a PNG."""

from typing import IO

from PIL import Image

from engine.base.errors import InputError
from tui.recording.cast_reader import Cast, Size
from tui.recording.picture.font import TerminalFont, cell_size
from tui.recording.picture.gif import MIN_TICKS, TICKS_PER_SECOND, GifWriter
from tui.recording.picture.screen import PixelScreen, to_rgb

_MAX_PIXELS = 16_000_000


def check_picture_size(size: Size, font_size: int) -> None:
    """Refuse a picture that would take too much memory."""
    cell_width, cell_height = cell_size(font_size)
    width = size.columns * cell_width
    height = size.rows * cell_height
    if width * height > _MAX_PIXELS:
        raise InputError(
            f"the picture would have {width} x {height} pixels, and the limit is "
            f"{_MAX_PIXELS // 10**6} million; give a smaller --font-size"
        )


def write_gif(cast: Cast, font: TerminalFont, file: IO[bytes]) -> None:
    """Write an animation that loops, and takes as long as the cast."""
    screen = PixelScreen(cast, font)
    gif = GifWriter(file)
    # The first frame is shown from the start, so that a preview of the GIF is not blank.
    frame_tick = 0
    has_output = False
    for event in cast.events():
        # Rounding the time since the start, and not each pause, lets no error build up.
        tick = round(event.seconds * TICKS_PER_SECOND)
        # Events that follow each other too quickly for a GIF share one frame.
        if has_output and tick >= frame_tick + MIN_TICKS:
            gif.add(screen.draw(), frame_tick)
            frame_tick = tick
        screen.apply(event)
        if event.output:
            has_output = True
    gif.add(screen.draw(), frame_tick)
    gif.finish(round(cast.seconds * TICKS_PER_SECOND))


def write_png(cast: Cast, font: TerminalFont, file: IO[bytes]) -> None:
    """Write the screen as it is at the end of the cast."""
    screen = PixelScreen(cast, font)
    for event in cast.events():
        screen.apply(event)
    Image.fromarray(to_rgb(screen.draw())).save(file, format="PNG", optimize=True)

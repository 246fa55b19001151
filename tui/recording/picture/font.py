"""The characters of a terminal as small grey images, from the fonts that matplotlib ships."""

from importlib.util import find_spec
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from engine.base.errors import RunError
from tui.recording.picture.shapes import draw_shape

# A character of DejaVu Sans Mono is this wide, as a fraction of the font's size.
_ADVANCE = 0.602
# The letters stand on a line this far down the cell, which leaves room for accents and tails.
_BASELINE = 0.75
# Unicode never assigns this code, so every font draws its "missing" box for it.
_NO_CHARACTER = "\U0010ffff"


def cell_size(font_size: int) -> tuple[int, int]:
    """The width and height of a cell in pixels. The charts assume that it is twice as high."""
    width = round(_ADVANCE * font_size)
    return width, 2 * width


class TerminalFont:
    """Draws characters into cells of one size."""

    def __init__(self, font_size: int) -> None:
        self.cell_width, self.cell_height = cell_size(font_size)
        self.missing: set[str] = set()
        """The characters that no font had, and that were drawn as boxes."""
        self._regular = _load("DejaVuSansMono.ttf", font_size)
        self._bold = _load("DejaVuSansMono-Bold.ttf", font_size)
        # The proportional font has more symbols and more alphabets.
        self._fallback = _load("DejaVuSans.ttf", font_size)

    def mask(self, text: str, *, bold: bool, cells: int) -> Image.Image:
        """A character, with any accents, in one or two cells: white where it has ink."""
        size = (cells * self.cell_width, self.cell_height)
        shape = draw_shape(text[0], size)
        if shape is not None:
            return shape

        font = self._font_for(text[0], bold=bold)
        width = size[0]
        if font is self._fallback:
            # Its wide characters are drawn whole, and then squeezed into the cell.
            width = max(width, round(font.getlength(text)))
        mask = Image.new("L", (width, self.cell_height))
        left = (width - round(font.getlength(text))) // 2
        baseline = round(_BASELINE * self.cell_height)
        ImageDraw.Draw(mask).text((left, baseline), text, fill=255, font=font, anchor="ls")
        return mask.resize(size)

    def _font_for(self, character: str, *, bold: bool) -> ImageFont.FreeTypeFont:
        if bold and _has(self._bold, character):
            return self._bold
        for font in (self._regular, self._fallback):
            if _has(font, character):
                return font
        self.missing.add(character)
        return self._regular


def _has(font: ImageFont.FreeTypeFont, character: str) -> bool:
    """Pillow does not say which characters a font has, so this looks for the "missing" box."""
    return bytes(font.getmask(character)) != bytes(font.getmask(_NO_CHARACTER))


def _load(name: str, size: int) -> ImageFont.FreeTypeFont:
    # matplotlib is only located. Importing it is slow, and writes to the user's home.
    package = find_spec("matplotlib")
    if package is not None and package.origin is not None:
        path = Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / name
        if path.is_file():
            # The basic layout needs no system library, so it is the same on every machine.
            return ImageFont.FreeTypeFont(path, size, layout_engine=ImageFont.Layout.BASIC)
    raise RunError(f"matplotlib's font {name} is missing; reinstall matplotlib with pip")

"""How things are drawn on this terminal: its colours and its characters."""

from __future__ import annotations

import math
import os
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from rich.cells import cell_len
from rich.style import Style

from tui.base.charset import has_utf8

THEMES = ("dark", "light")

# For each theme, the colour of each role that a piece of text can have. The greys are almost
# neutral: a terminal with 256 colours would turn a bluish grey into navy.
PALETTES = {
    "dark": {
        "background": "#121316",
        "text": "#d7dadf",
        "dim": "#8b919c",
        "frame": "#4d535e",
        "faint": "#24262b",
        "accent": "#56b4e9",
        "good": "#35c99b",
        "warn": "#e6a935",
        "bad": "#ff7d66",
    },
    "light": {
        "background": "#fafaf9",
        "text": "#23252a",
        "dim": "#626b78",
        "frame": "#a5abb5",
        "faint": "#e7e6e1",
        "accent": "#0068a8",
        "good": "#00785a",
        "warn": "#946000",
        "bad": "#b83a12",
    },
}
# The first six follow Okabe and Ito's set, which stays distinct under colour blindness.
SERIES = {
    "dark": (
        "#56b4e9",
        "#e69f00",
        "#1fbf92",
        "#dd8ab8",
        "#f0e442",
        "#f06a30",
        "#9d92ff",
        "#f5f2ec",
    ),
    "light": (
        "#0072b2",
        "#b97800",
        "#008561",
        "#b5538a",
        "#7d7600",
        "#cc4a00",
        "#5d4fcf",
        "#26221f",
    ),
}
# With 16 colours, the terminal's own named colours stand in for the two tables above.
_ANSI_SERIES = {
    "dark": ("cyan", "yellow", "green", "magenta", "bright_blue", "red", "default"),
    "light": ("blue", "red", "green", "magenta", "cyan", "default"),
}
_ANSI_ROLES = {
    "dark": {"accent": "cyan", "good": "green", "warn": "yellow", "bad": "red"},
    "light": {"accent": "blue", "good": "green", "warn": "magenta", "bad": "red"},
}
# The grey of a series. It is far in brightness from the last colour above, and from the background.
SERIES_GREY = {"dark": "#74777d", "light": "#94969a"}
_MUTED_FADE = 0.35
_BAND_FADE = 0.72

# Where colours are too few to tell areas apart, each colour number has a texture. The last is grey.
_TEXTURES = "█▒▚≡▓╳║▞░"
_ASCII_TEXTURES = "#%/=@x|\\."

# The 256 colours include a cube with these six values of red, green and blue, and 24 greys.
_CUBE_VALUES = (0, 95, 135, 175, 215, 255)
_GREY_VALUES = range(8, 239, 10)

_HEAT_STOPS = ("#1b1141", "#3b3f8c", "#25799a", "#27a884", "#86d149", "#fde725")
HEAT_LEVELS = 16

# These change the width of a text, so they are applied before it is laid out.
_ASCII_SPELLINGS = str.maketrans(
    {
        "ξ": "xi",
        "τ": "tau",
        "Δ": "d",
        "ρ": "rho",
        "χ": "chi",
        "α": "alpha",
        "σ": "sigma",
        "±": "+-",
        "√": "sqrt",
        "≤": "<=",
        "≥": ">=",
        "→": "->",
        "²": "^2",
        "⁴": "^4",
        "…": "...",
    }
)
# Each ASCII character, and the symbols of the same width that it replaces.
_ASCII_LOOKALIKES = {
    "<": "⟨◂←",
    ">": "⟩▸",
    "|": "·│║┃╹╻",
    "-": "−–─┄",
    "x": "×",
    "~": "…",
    "v": "▾▼↓",
    "^": "▲↑",
    "o": "●",
    "#": "■",
    "*": "◆▓★",
    "O": "○",
    "=": "□━═",
    "%": "◇",
    "A": "△",
    "'": "▀",
    ".": "▄░",
    ":": "▒┊",
}


@dataclass(frozen=True)
class TerminalStyle:
    """A theme, a colour depth and a character set."""

    theme: str = "dark"
    """One of `THEMES`."""
    depth: str = "truecolor"
    """The colours that the terminal has: "truecolor", "256", "16" or "none"."""
    ascii: bool = False
    """Whether only ASCII characters may be printed."""
    braille: bool = False
    """Draw curves with braille dots, which are finer than the solid blocks but fainter."""

    @property
    def rich_colours(self) -> bool:
        """Whether there are enough colours for shades."""
        return self.depth in ("truecolor", "256")

    def style_for(self, role: str) -> Style:
        """The style of a role in `PALETTES`, or of "bold" or "chosen"."""
        return _role_style(self, role)

    def series(self, number: int, *, muted: bool = False, backed: bool = False) -> Style:
        """The colour of a series; a negative number is grey. ``backed`` adds a faint background."""
        return _series_style(self, number, muted, backed)

    def series_colour(self, number: int) -> str:
        """The colour of a series as "#rrggbb", for terminals with `rich_colours`."""
        if number < 0:
            return SERIES_GREY[self.theme]
        colours = SERIES[self.theme]
        return colours[number % len(colours)]

    def band_colour(self, number: int) -> str:
        """The pale colour of a series' error band."""
        background = PALETTES[self.theme]["background"]
        return self.nearest_colour(blend(self.series_colour(number), background, _BAND_FADE))

    def nearest_colour(self, colour: str) -> str:
        """The closest colour that the terminal has. Rich's own rounding makes dark shades vivid."""
        if self.depth == "256":
            return _nearest_of_256(colour)
        return colour

    def texture(self, number: int) -> str:
        """The character that fills an area of a colour."""
        if self.rich_colours and not self.ascii:
            return "█"
        textures = _ASCII_TEXTURES if self.ascii else _TEXTURES
        if number < 0:
            return textures[-1]
        return textures[number % (len(textures) - 1)]

    def text(self, text: str) -> str:
        """Text that is safe to print: control characters spelled out, and ASCII if need be."""
        if not text.isprintable():
            text = "".join(map(_printable, text))
        if self.ascii and not text.isascii():
            return to_ascii(text.translate(_ASCII_SPELLINGS))
        return text


def detect_style(
    theme: str = "dark", depth: str = "auto", ascii: bool = False, braille: bool = False
) -> TerminalStyle:
    """The style that was asked for, as far as the environment allows it."""
    if depth == "auto":
        depth = detect_depth()
    return TerminalStyle(theme=theme, depth=depth, ascii=ascii or not has_utf8(), braille=braille)


def style_from_options(options: Mapping[str, Any]) -> TerminalStyle:
    """The style that the flags ``--theme``, ``--colors``, ``--ascii`` and ``--braille`` ask for."""
    return detect_style(
        theme=options["theme"],
        depth=options["colors"],
        ascii=options["ascii_only"],
        braille=options["braille"],
    )


def detect_depth() -> str:
    """The colour depth that ``NO_COLOR``, ``COLORTERM`` and ``TERM`` promise."""
    term = os.environ.get("TERM", "")
    if os.environ.get("NO_COLOR") or term == "dumb":
        return "none"
    if os.environ.get("COLORTERM", "").lower() in ("truecolor", "24bit") or "direct" in term:
        return "truecolor"
    if "256" in term or "kitty" in term or "alacritty" in term:
        return "256"
    return "16"


def to_ascii(text: str) -> str:
    """Replace each character by ASCII of the same width."""
    if text.isascii():
        return text
    return "".join(map(_ascii_lookalike, text))


def blend(start: str, end: str, fraction: float) -> str:
    """The colour that lies a fraction of the way from one "#rrggbb" colour to another."""
    channels = zip(bytes.fromhex(start[1:]), bytes.fromhex(end[1:]), strict=True)
    return "#" + bytes(round(a + (b - a) * fraction) for a, b in channels).hex()


@cache
def heat_colour(level: int) -> str:
    """One of `HEAT_LEVELS` colours that brighten steadily, so that they read in grey too."""
    position = level / (HEAT_LEVELS - 1) * (len(_HEAT_STOPS) - 1)
    below = min(int(position), len(_HEAT_STOPS) - 2)
    return blend(_HEAT_STOPS[below], _HEAT_STOPS[below + 1], position - below)


@cache
def _nearest_of_256(colour: str) -> str:
    wanted = bytes.fromhex(colour[1:])
    in_cube = bytes(_closest(_CUBE_VALUES, channel) for channel in wanted)
    grey = bytes([_closest(_GREY_VALUES, sum(wanted) / 3)] * 3)
    return "#" + min(in_cube, grey, key=lambda candidate: math.dist(candidate, wanted)).hex()


def _closest(values: Iterable[int], wanted: float) -> int:
    return min(values, key=lambda value: abs(value - wanted))


def _printable(character: str) -> str:
    if character.isprintable():
        return character
    return ascii(character)[1:-1]


@cache
def _ascii_lookalike(character: str) -> str:
    for replacement, symbols in _ASCII_LOOKALIKES.items():
        if character in symbols:
            return replacement
    if "\u2500" <= character < "\u2580":  # box drawing
        return "+"
    if "\u2580" <= character <= "\u259f":  # blocks
        return "#"
    unaccented = unicodedata.normalize("NFKD", character)[:1]
    if not unaccented.isascii():
        unaccented = "?"
    return unaccented * cell_len(character)


@cache
def _role_style(terminal: TerminalStyle, role: str) -> Style:
    palette = PALETTES[terminal.theme]
    if role == "bold":
        return Style(bold=True)
    if role == "chosen":
        if terminal.rich_colours:
            return Style(color=palette["background"], bgcolor=palette["accent"], bold=True)
        return Style(reverse=True, bold=True)
    if role == "text" or terminal.depth == "none":
        return Style()
    if terminal.rich_colours:
        return Style(color=palette[role])
    return Style(color=_ANSI_ROLES[terminal.theme].get(role))


@cache
def _series_style(terminal: TerminalStyle, number: int, muted: bool, backed: bool) -> Style:
    if not terminal.rich_colours:
        if terminal.depth == "none" or number < 0:
            return Style()
        names = _ANSI_SERIES[terminal.theme]
        return Style(color=names[number % len(names)])
    palette = PALETTES[terminal.theme]
    colour = terminal.series_colour(number)
    if muted:
        colour = terminal.nearest_colour(blend(colour, palette["background"], _MUTED_FADE))
    if backed:
        return Style(color=colour, bgcolor=palette["faint"])
    return Style(color=colour)

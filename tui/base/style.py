"""How things are drawn on this terminal: its colours and its characters."""

from __future__ import annotations

import locale
import os
import sys
import unicodedata
from dataclasses import dataclass
from functools import cache

from rich.style import Style

THEMES = ("dark", "light")

PALETTES = {
    "dark": {
        "background": "#101318", "text": "#d5dae3", "dim": "#8791a1", "frame": "#485264",
        "faint": "#202631", "accent": "#56b4e9", "good": "#35c99b", "warn": "#e6a935",
        "bad": "#ff7d66",
    },
    "light": {
        "background": "#fbfaf7", "text": "#22262d", "dim": "#626b78", "frame": "#a5abb5",
        "faint": "#e7e6e1", "accent": "#0068a8", "good": "#00785a", "warn": "#946000",
        "bad": "#b83a12",
    },
}  # fmt: skip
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
        "#c5ccd6",
    ),
    "light": (
        "#0072b2",
        "#b97800",
        "#008561",
        "#b5538a",
        "#7d7600",
        "#cc4a00",
        "#5d4fcf",
        "#454b55",
    ),
}
_ANSI_SERIES = {
    "dark": ("cyan", "yellow", "green", "magenta", "bright_blue", "red", "default"),
    "light": ("blue", "red", "green", "magenta", "cyan", "default"),
}
_ANSI_ROLES = {"accent": "cyan", "good": "green", "warn": "yellow", "bad": "red"}
_HEAT = ("#1b1141", "#3b3f8c", "#25799a", "#27a884", "#86d149", "#fde725")
HEAT_LEVELS = 16

_WORDS = str.maketrans(
    {
        "ξ": "xi", "τ": "tau", "Δ": "d", "ρ": "rho", "χ": "chi", "α": "alpha", "±": "+-",
        "σ": "sigma",
        "√": "sqrt", "≤": "<=", "≥": ">=", "→": "->", "²": "^2", "…": "...", "⁴": "^4",
    }
)  # fmt: skip
_CELLS = dict(
    zip(
        "⟨⟩·−–×…◂▸▾▲●■◆▼○□◇△█▀▄▌▐░▒▓─━│┊┤├┬┴┼└╭╮╰╯←↑↓═║┃",
        "<>|--x~<>v^o#*vO=%A#'.##.:*-=|:++++++++++<^v=||",
        strict=True,
    )
)


@dataclass(frozen=True)
class TerminalStyle:
    """A theme, a colour depth and a character set."""

    theme: str = "dark"
    depth: str = "truecolor"
    ascii: bool = False

    @property
    def rich_colours(self) -> bool:
        """Whether there are colours enough for shades."""
        return self.depth in ("truecolor", "256")

    def style_for(self, role: str) -> Style:
        """The style of a role in `PALETTES`, or of "bold" or "chosen"."""
        return _style_for(self, role)

    def series(self, number: int, *, muted: bool = False, backed: bool = False) -> Style:
        """The colour of a series; a negative number is grey. ``backed`` adds a faint ground."""
        return _series(self, number, muted, backed)

    def text(self, text: str) -> str:
        """Text that is safe to print: control characters spelled out, and ASCII if need be."""
        if not text.isprintable():
            text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
        return to_ascii(text.translate(_WORDS)) if self.ascii and not text.isascii() else text


def detect_style(theme: str = "dark", depth: str = "auto", ascii: bool = False) -> TerminalStyle:
    """The look that the environment allows."""
    return TerminalStyle(
        theme, detect_depth() if depth == "auto" else depth, ascii or not has_utf8()
    )


def detect_depth() -> str:
    """The colour depth that ``NO_COLOR``, ``COLORTERM`` and ``TERM`` promise."""
    term = os.environ.get("TERM", "")
    if os.environ.get("NO_COLOR") or term == "dumb":
        return "none"
    if os.environ.get("COLORTERM", "").lower() in ("truecolor", "24bit") or "direct" in term:
        return "truecolor"
    return "256" if "256" in term or "kitty" in term or "alacritty" in term else "16"


def has_utf8() -> bool:
    """False under a legacy locale, even one that this host has not installed."""
    variables = (os.environ.get(name) for name in ("LC_ALL", "LC_CTYPE", "LANG"))
    named = next(filter(None, variables), "")
    if named in ("C", "POSIX") and os.environ.get("LC_ALL"):
        return False
    charset = named.partition(".")[2] or "utf"
    stream = getattr(sys.stdout, "encoding", None) or locale.getpreferredencoding()
    return "utf" in charset.lower() and "utf" in stream.lower()


def to_ascii(text: str) -> str:
    """Replace each character by ASCII of the same width."""
    return text if text.isascii() else "".join(map(_ascii_cell, text))


def blend(one: str, other: str, share: float) -> str:
    """The colour that lies a share of the way from one to the other."""
    pairs = zip(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(a + (b - a) * share) for a, b in pairs).hex()


@cache
def heat_colour(level: int) -> str:
    """A ramp that brightens steadily, so that it reads in grey too."""
    place = level / (HEAT_LEVELS - 1) * (len(_HEAT) - 1)
    below = min(int(place), len(_HEAT) - 2)
    return blend(_HEAT[below], _HEAT[below + 1], place - below)


@cache
def _ascii_cell(character: str) -> str:
    from rich.cells import cell_len

    if character in _CELLS:
        return _CELLS[character]
    if "\u2500" <= character <= "\u259f":
        return "+" if character < "\u2580" else "#"
    base = unicodedata.normalize("NFKD", character)[:1]
    return (base if base.isascii() else "?") * cell_len(character)


@cache
def _style_for(terminal: TerminalStyle, role: str) -> Style:
    if role == "bold":
        return Style(bold=True)
    if role == "chosen":
        accent = PALETTES[terminal.theme]
        if terminal.rich_colours:
            return Style(color=accent["background"], bgcolor=accent["accent"], bold=True)
        return Style(reverse=True, bold=True)
    if role == "text" or terminal.depth == "none":
        return Style()
    if terminal.rich_colours:
        return Style(color=PALETTES[terminal.theme][role])
    if terminal.theme == "light" and role in ("accent", "warn"):
        return Style(color="blue" if role == "accent" else "magenta")
    return Style(color=_ANSI_ROLES.get(role))


@cache
def _series(terminal: TerminalStyle, number: int, muted: bool, backed: bool) -> Style:
    if terminal.depth == "none":
        return Style()
    if not terminal.rich_colours:
        names = _ANSI_SERIES[terminal.theme]
        return Style(color=names[number % len(names)] if number >= 0 else None)
    palette, colours = PALETTES[terminal.theme], SERIES[terminal.theme]
    colour = colours[number % len(colours)] if number >= 0 else palette["dim"]
    if muted:
        colour = blend(colour, palette["background"], 0.35)
    return Style(color=colour, bgcolor=palette["faint"] if backed else None)

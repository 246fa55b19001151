"""Turns the plain labels of figures into matplotlib's text, with symbols as mathematics.

Only the symbols listed here become mathematics. Nothing in the text itself can ask for it, so a
user's "$x$" or "a_b" stays as it is. A name that happens to be a listed symbol is protected too.
"""

import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

from tui.base.style import TerminalStyle

FONT = "DejaVu Sans"
"""It comes with matplotlib, so no font needs to be installed."""
POINTS_PER_INCH = 72

# These are mathematics wherever they stand as a word.
_SYMBOLS = {
    "v_g": "v_g",
    "v_m": "v_m",
    "v_cue": r"v_\mathrm{cue}",
    "m_cue": r"m_\mathrm{cue}",
    "f_mix": r"f_\mathrm{mix}",
    "k_nn": r"k_\mathrm{nn}",
    "p_max": r"p_\mathrm{max}",
    "ρ_in": r"\rho_\mathrm{in}",
    "Δτ_g": r"\Delta\tau_g",
    "Δτ_m": r"\Delta\tau_m",
    "C(k)": "C(k)",
    "r_c": "r_c",
    "T_c": "T_c",
    "τ_g": r"\tau_g",
    "τ_m": r"\tau_m",
    "F_q": "F_q",
    "H_q": "H_q",
    "t_q": "t_q",
    "P(m)": "P(m)",
    "P(k)": "P(k)",
    "f(α)": r"f(\alpha)",
    "|m|": "|m|",
    "⟨k⟩": r"\langle k\rangle",
}
# These are mathematics before an equals sign, and at the end of an axis's label.
_LETTERS = "GLNPQTkmnpqrszαβρστχ"

_WORD_START = r"(?<![^\s(\[])"
_WORD_END = r"(?=$|[\s)\],;:=?]|\.(?:\s|$))"
_SYMBOL = "|".join(map(re.escape, _SYMBOLS))
_IN_TEXT = re.compile(rf"{_WORD_START}(?:(?:{_SYMBOL}){_WORD_END}|[{_LETTERS}](?= ?= ?[-\d]))")
_IN_AXIS_LABEL = re.compile(rf"{_IN_TEXT.pattern}|{_WORD_START}[{_LETTERS}](?=$|,| \()")
_ITEM_SEPARATOR = " · "
_MEAN_CHARACTER_WIDTH = 0.56  # in units of the font's size


@dataclass(frozen=True)
class Typesetter:
    """Makes text for one picture."""

    names: tuple[str, ...] = ()
    """Users' names, which stay plain wherever they occur."""
    embeds_font: bool = True
    """Whether the picture can show only the characters of `FONT`. An SVG viewer has others."""

    def with_names(self, names: Iterable[str]) -> "Typesetter":
        """One that protects these names too."""
        return replace(self, names=(*self.names, *filter(None, names)))

    def plain(self, text: str) -> str:
        """Text with no mathematics at all."""
        text = TerminalStyle().text(text)
        if self.embeds_font:
            text = "".join(map(_drawable, text))
        return text.replace("$", r"\$")

    def words(self, text: str) -> str:
        """A title, a legend entry or a line of a caption."""
        return self._typeset(text, _IN_TEXT)

    def axis_label(self, text: str) -> str:
        """A label such as "degree k", which may end in a symbol of one letter."""
        return self._typeset(text, _IN_AXIS_LABEL)

    def _typeset(self, text: str, pattern: re.Pattern[str]) -> str:
        pieces = []
        done = 0
        for match in pattern.finditer(text):
            if not self._is_in_name(text, match):
                pieces.append(self.plain(text[done : match.start()]))
                pieces.append(f"${_SYMBOLS.get(match[0], match[0])}$")
                done = match.end()
        pieces.append(self.plain(text[done:]))
        return "".join(pieces)

    def _is_in_name(self, text: str, match: re.Match[str]) -> bool:
        for name in self.names:
            # A name that is found in this stretch covers the whole match.
            stretch = text[max(match.end() - len(name), 0) : match.start() + len(name)]
            if len(name) >= len(match[0]) and name in stretch:
                return True
        return False


def text_width(text: str, size: float) -> float:
    """The width in inches of one line of plain text, at a size in points."""
    font = FontProperties(family=[FONT], size=size)
    drawable = "".join(map(_drawable, TerminalStyle().text(text)))
    width, _, _ = text_to_path.get_text_width_height_descent(drawable, font, ismath=False)
    return width / POINTS_PER_INCH


def characters_in(inches: float, size: float) -> int:
    """About how many characters fit in a width."""
    return max(int(inches * POINTS_PER_INCH / (size * _MEAN_CHARACTER_WIDTH)), 1)


def wrapped(text: str, inches: float, size: float) -> list[str]:
    """Paragraphs, broken into lines that fit a width."""
    lines: list[str] = []
    for paragraph in text.splitlines():
        characters = characters_in(inches, size)
        broken = _break_lines(paragraph, characters)
        # Capitals and digits are wider than the mean.
        while characters > 1 and any(text_width(line, size) > inches for line in broken):
            characters = characters * 9 // 10
            broken = _break_lines(paragraph, characters)
        lines += broken
    return lines


def _break_lines(paragraph: str, characters: int) -> list[str]:
    """Break between the items of "a · b · c" where possible, so that no number loses its name."""
    lines: list[str] = []
    for item in paragraph.split(_ITEM_SEPARATOR):
        if lines and len(lines[-1] + _ITEM_SEPARATOR + item) <= characters:
            lines[-1] += _ITEM_SEPARATOR + item
        else:
            lines += textwrap.wrap(item, characters)
    return lines


def shortened(text: str, characters: int) -> str:
    """The text, cut to a length with an ellipsis."""
    if len(text) <= characters:
        return text
    return text[: characters - 1] + "…"


@cache
def _drawable(character: str) -> str:
    """The character, or its code if the font lacks it. An empty box would say less."""
    if get_font(findfont(FontProperties(family=[FONT]))).get_char_index(ord(character)):
        return character
    return ascii(character)[1:-1]

"""An icon and a name for each stored pattern.

A random pattern looks like noise, and so does a state that has recalled it. An icon is a label
that makes recall visible. It has no part in the dynamics.
"""

from functools import lru_cache

from engine.base.arrays import Array
from engine.hebbian.icons import scale_picture
from engine.hebbian.params import RecallParams
from engine.hebbian.pictures import PICTURES

_PICTURE_NAMES = tuple(PICTURES)
# Labels need not be unlike each other, as stored pictures must. So the chequers, which are the
# most like noise, come last.
_LABEL_NAMES = tuple(sorted(PICTURES, key=lambda name: name == "chequers"))
_SHORT_NAMES = {"chequers": "check"}
"""A tile in a small terminal has room for a sign and five letters."""

# The digits 0 to 9, three pixels wide, for the patterns beyond the pictures.
_DIGITS = (
    "### .#. ### ### #.# ### ### ### ### ###",
    "#.# ##. ..# ..# #.# #.. #.. ..# #.# #.#",
    "#.# .#. ### .## ### ### ### .#. ### ###",
    "#.# .#. #.. ..# ..# ..# #.# .#. #.# ..#",
    "### ### ### ### ..# ### ### .#. ### ###",
)

_scaled = lru_cache(maxsize=64)(scale_picture)


def icon_name(params: RecallParams, pattern: int) -> str:
    """The name of a pattern, counted from 0: "heart", or "#9" once the pictures are used up."""
    if picture := _picture_of(params, pattern):
        return _SHORT_NAMES.get(picture, picture)
    return f"#{pattern + 1}"


def icon_pixels(params: RecallParams, pattern: int, spins: int) -> Array:
    """A pattern's icon, with one pixel for each spin."""
    if picture := _picture_of(params, pattern):
        return _scaled(PICTURES[picture], spins)
    return _scaled(_number_drawing(pattern + 1), spins)


def _picture_of(params: RecallParams, pattern: int) -> str | None:
    if pattern >= len(PICTURES):
        return None
    if params.pattern_set == "pictures":
        return _PICTURE_NAMES[pattern]
    return _LABEL_NAMES[pattern]


def _number_drawing(number: int) -> tuple[str, ...]:
    rows = []
    for font_row in _DIGITS:
        glyphs = font_row.split()
        digits = ".".join(glyphs[int(digit)] for digit in str(number))
        rows.append(f".{digits}.")
    return tuple(rows)

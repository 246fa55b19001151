"""Blocks, box lines and braille, drawn as shapes that fill their cell exactly.

A font's own versions of these characters leave gaps between cells, which would cut every
curve and frame into pieces. Each shape is read from the character's name in Unicode.
"""

import unicodedata

from PIL import Image, ImageDraw

_BOX_LINES = range(0x2500, 0x2580)
_BLOCKS = range(0x2580, 0x25A0)
_BRAILLE = range(0x2800, 0x2900)

_INK = 255
# The (column, row) of the dot that each bit of a braille character stands for, lowest bit first.
_BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
_SHADES = {"LIGHT SHADE": 0.25, "MEDIUM SHADE": 0.5, "DARK SHADE": 0.75, "FULL BLOCK": 1.0}
_NUMERATORS = {"ONE": 1, "THREE": 3, "FIVE": 5, "SEVEN": 7}
_DASH_COUNTS = {"DOUBLE": 2, "TRIPLE": 3, "QUADRUPLE": 4}
_WEIGHTS = ("LIGHT", "SINGLE", "HEAVY", "DOUBLE")
_DIRECTIONS = {
    "UP": ("UP",),
    "DOWN": ("DOWN",),
    "LEFT": ("LEFT",),
    "RIGHT": ("RIGHT",),
    "VERTICAL": ("UP", "DOWN"),
    "HORIZONTAL": ("LEFT", "RIGHT"),
}
# Curved and slanted lines are drawn this many times too large, and shrunk to make them smooth.
_OVERSAMPLING = 4


def draw_shape(character: str, size: tuple[int, int]) -> Image.Image | None:
    """A grey image of a cell, white where it has ink. None if the character is not a shape."""
    code = ord(character)
    mask = Image.new("L", size)
    if code in _BRAILLE:
        _draw_braille(mask, bits=code - _BRAILLE.start)
    elif code in _BLOCKS:
        _draw_block(mask, unicodedata.name(character))
    elif code in _BOX_LINES:
        _draw_box_line(mask, unicodedata.name(character).removeprefix("BOX DRAWINGS "))
    else:
        return None
    return mask


def _fill(
    mask: Image.Image,
    *,
    left: float = 0,
    top: float = 0,
    right: float = 1,
    bottom: float = 1,
    ink: int = _INK,
) -> None:
    """Fill a rectangle whose edges are given as fractions of the cell."""
    width, height = mask.size
    box = (round(left * width), round(top * height), round(right * width), round(bottom * height))
    mask.paste(ink, box)


def _draw_braille(mask: Image.Image, bits: int) -> None:
    # A dot fills its whole eighth of the cell, so that the dots of a curve touch.
    for bit, (column, row) in enumerate(_BRAILLE_DOTS):
        if bits & (1 << bit):
            _fill(mask, left=column / 2, right=(column + 1) / 2, top=row / 4, bottom=(row + 1) / 4)


def _draw_block(mask: Image.Image, name: str) -> None:
    if name in _SHADES:
        _fill(mask, ink=round(_SHADES[name] * _INK))
    elif name.startswith("QUADRANT"):
        _draw_quadrants(mask, name)
    else:
        _draw_bar(mask, name)


def _draw_quadrants(mask: Image.Image, name: str) -> None:
    """A name such as QUADRANT UPPER LEFT AND LOWER RIGHT."""
    for vertical, top in (("UPPER", 0), ("LOWER", 0.5)):
        for horizontal, left in (("LEFT", 0), ("RIGHT", 0.5)):
            if f"{vertical} {horizontal}" in name:
                _fill(mask, left=left, right=left + 0.5, top=top, bottom=top + 0.5)


def _draw_bar(mask: Image.Image, name: str) -> None:
    """A name such as UPPER HALF BLOCK or LEFT THREE EIGHTHS BLOCK."""
    side, amount, *_ = name.split()
    if amount == "HALF":
        fraction = 0.5
    elif "QUARTER" in name:
        fraction = _NUMERATORS[amount] / 4
    else:
        fraction = _NUMERATORS[amount] / 8

    if side == "UPPER":
        _fill(mask, bottom=fraction)
    elif side == "LOWER":
        _fill(mask, top=1 - fraction)
    elif side == "LEFT":
        _fill(mask, right=fraction)
    else:
        _fill(mask, left=1 - fraction)


def _draw_box_line(mask: Image.Image, name: str) -> None:
    if "DIAGONAL" in name:
        _draw_diagonals(mask, name)
    elif "ARC" in name:
        _draw_arc(mask, name)
    elif "DASH" in name:
        _draw_dashes(mask, name)
    else:
        _draw_arms(mask, _arm_weights(name))


def _stroke(mask: Image.Image) -> int:
    """The width of a light line, in pixels."""
    return max(1, round(mask.width / 10))


def _arm_weights(name: str) -> dict[str, str]:
    """The weight of the line from the centre to each edge, from DOWN LIGHT AND RIGHT HEAVY."""
    arms = {}
    weight = ""
    for part in name.split(" AND "):
        words = part.split()
        # A part that names no weight keeps the one before it, as in LIGHT DOWN AND RIGHT.
        for word in words:
            if word in _WEIGHTS:
                weight = word
        for word in words:
            for direction in _DIRECTIONS.get(word, ()):
                arms[direction] = weight
    return arms


def _draw_arms(mask: Image.Image, arms: dict[str, str]) -> None:
    # A double line is a wide line with its middle rubbed out. All the wide lines come first,
    # so that their corners come out right.
    stroke = _stroke(mask)
    doubles = [direction for direction, weight in arms.items() if weight == "DOUBLE"]
    for direction in doubles:
        _draw_arm(mask, direction, thickness=3 * stroke)
    for direction in doubles:
        _draw_arm(mask, direction, thickness=stroke, ink=0)
    for direction, weight in arms.items():
        if weight == "HEAVY":
            _draw_arm(mask, direction, thickness=3 * stroke)
        elif weight != "DOUBLE":
            _draw_arm(mask, direction, thickness=stroke)


def _draw_arm(mask: Image.Image, direction: str, *, thickness: int, ink: int = _INK) -> None:
    """Stretch the square at the centre of the cell to one edge."""
    left = (mask.width - thickness) // 2
    top = (mask.height - thickness) // 2
    right = left + thickness
    bottom = top + thickness
    boxes = {
        "UP": (left, 0, right, bottom),
        "DOWN": (left, top, right, mask.height),
        "LEFT": (0, top, right, bottom),
        "RIGHT": (left, top, mask.width, bottom),
    }
    mask.paste(ink, boxes[direction])


def _draw_dashes(mask: Image.Image, name: str) -> None:
    """A name such as LIGHT TRIPLE DASH HORIZONTAL: a whole line, with gaps rubbed out."""
    weight, count_word, _, orientation = name.split()
    _draw_arms(mask, _arm_weights(f"{weight} {orientation}"))
    count = _DASH_COUNTS[count_word]
    for dash in range(count):
        gap_start = (dash + 0.6) / count
        gap_end = (dash + 1) / count
        if orientation == "HORIZONTAL":
            _fill(mask, left=gap_start, right=gap_end, ink=0)
        else:
            _fill(mask, top=gap_start, bottom=gap_end, ink=0)


def _draw_arc(mask: Image.Image, name: str) -> None:
    """A rounded corner: one corner of a rounded rectangle that lies mostly outside the cell."""
    stroke = _stroke(mask)
    far = 2 * mask.height
    left = (mask.width - stroke) // 2
    top = (mask.height - stroke) // 2
    radius = left + stroke / 2
    if "LEFT" in name:
        left += stroke - far
    if "UP" in name:
        top += stroke - far

    scale = _OVERSAMPLING
    large = Image.new("L", (mask.width * scale, mask.height * scale))
    ImageDraw.Draw(large).rounded_rectangle(
        (left * scale, top * scale, (left + far) * scale - 1, (top + far) * scale - 1),
        radius=round(radius * scale),
        outline=_INK,
        width=stroke * scale,
    )
    mask.paste(large.reduce(scale))


def _draw_diagonals(mask: Image.Image, name: str) -> None:
    large = Image.new("L", (mask.width * _OVERSAMPLING, mask.height * _OVERSAMPLING))
    pen = ImageDraw.Draw(large)
    thickness = _stroke(mask) * _OVERSAMPLING
    if "UPPER LEFT" in name or "CROSS" in name:
        pen.line((0, 0, large.width, large.height), fill=_INK, width=thickness)
    if "UPPER RIGHT" in name or "CROSS" in name:
        pen.line((large.width, 0, 0, large.height), fill=_INK, width=thickness)
    mask.paste(large.reduce(_OVERSAMPLING))

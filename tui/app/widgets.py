"""The app's only widget, a canvas for lines. docs/architecture.md says why there is no other."""

from itertools import zip_longest

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from tui.base.style import to_ascii
from tui.figures.lines import Line, fit, width_of


class Canvas(Widget):
    """Shows lines, and repaints only the stretch of each that has changed."""

    ALLOW_SELECT = False

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.place: Region | None = Region()
        """None while it is hidden."""
        self.lines: list[Line] = []
        self.lines_repainted = 0

    def put(self, place: Region | None) -> None:
        """Move to a region of the screen, or hide."""
        if place == self.place:
            return
        self.place = place
        self.display = place is not None
        if place is not None:
            self.styles.offset = place.offset
            self.styles.width = place.width
            self.styles.height = place.height

    def show(self, lines: list[Line]) -> None:
        """Take new lines."""
        before = self.lines
        self.lines = lines
        no_line: Line = []
        for row, (old, new) in enumerate(zip_longest(before, lines, fillvalue=no_line)):
            if old != new:
                left, right = _changed_columns(old, new)
                self.lines_repainted += 1
                self.refresh(Region(left, row, right - left, 1))

    def render_line(self, y: int) -> Strip:
        line: Line = []
        if y < len(self.lines):
            line = self.lines[y]
        width = self.size.width
        return Strip(fit(line, width), width).apply_style(self.rich_style).simplify()


class AsciiFilter(LineFilter):
    """The last guard against a character that an ASCII terminal cannot show."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(to_ascii(text), style, control) for text, style, control in segments]


def _changed_columns(old: Line, new: Line) -> tuple[int, int]:
    """The first column in which two lines differ, and the column after the last."""
    same_at_start = _count_same(old, new)
    left = width_of(old[:same_at_start])
    right = max(width_of(old), width_of(new))
    if width_of(old) == width_of(new):
        old_backwards = old[same_at_start:][::-1]
        new_backwards = new[same_at_start:][::-1]
        right -= width_of(old_backwards[: _count_same(old_backwards, new_backwards)])
    return left, max(right, left + 1)


def _count_same(old: Line, new: Line) -> int:
    """How many segments two lines share before they first differ."""
    count = 0
    for old_segment, new_segment in zip(old, new, strict=False):
        if old_segment != new_segment:
            break
        count += 1
    return count

"""The two widgets: a canvas for lines, and a panel, which is a canvas with a titled frame."""

from concurrent.futures import Future

from rich.segment import Segment
from textual.color import Color
from textual.content import Content
from textual.filter import LineFilter
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from tui.base.style import to_ascii
from tui.figures.kinds import Figure
from tui.figures.lines import Drawing, Line, fit, width_of


class Canvas(Widget):
    """Shows lines, and repaints only the stretch of each that has changed."""

    ALLOW_SELECT = False

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.place: Region | None = Region()
        self.lines: list[Line] = []
        self.changes = 0
        """How many lines have been repainted."""

    def put(self, place: Region | None) -> None:
        """Move to a region of the screen, or hide."""
        if place != self.place:
            self.place = place
            self.display = place is not None
            if place is not None:
                self.styles.offset = place.offset
                self.styles.width, self.styles.height = place.size

    def show(self, lines: list[Line]) -> None:
        """Take new lines."""
        before, self.lines = self.lines, lines
        for row in range(max(len(before), len(lines))):
            old, new = (held[row] if row < len(held) else [] for held in (before, lines))
            if old != new:
                left, right = _changed_columns(old, new)
                self.changes += 1
                self.refresh(Region(left, row, right - left, 1))

    def render_line(self, y: int) -> Strip:
        """One line, on the widget's own colours."""
        line = fit(self.lines[y] if y < len(self.lines) else [], self.size.width)
        return Strip(line, self.size.width).apply_style(self.rich_style).simplify()


class Panel(Canvas):
    """Its titles are plain text, never markup."""

    def __init__(self, id: str) -> None:
        super().__init__(id)
        self.drawing = Drawing([])
        self.figure: Figure | None = None
        self.drawn_for: object = None
        """The view, the room and the look."""
        self.coming: Future[tuple[str, Drawing]] | None = None
        """A title and a drawing that are being made in the background."""
        self._titles = ("", "")

    def present(self, title: str, drawing: Drawing, note: str) -> None:
        """Take a drawing."""
        self.drawing = drawing
        self.show(drawing.lines)
        if title != self._titles[0]:
            self.border_title = Content(title)
        if note != self._titles[1]:
            self.border_subtitle = Content(note)
        self._titles = (title, note)


class AsciiFilter(LineFilter):
    """Catches what Textual draws by itself, such as frames."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        """The same segments in ASCII."""
        return [Segment(to_ascii(text), style, control) for text, style, control in segments]


def _changed_columns(old: Line, new: Line) -> tuple[int, int]:
    same = next(
        (at for at, (a, b) in enumerate(zip(old, new, strict=False)) if a != b),
        min(len(old), len(new)),
    )
    left, right = width_of(old[:same]), max(width_of(old), width_of(new))
    if width_of(old) == width_of(new):
        for a, b in zip(reversed(old[same:]), reversed(new[same:]), strict=False):
            if a != b:
                break
            right -= a.cell_length
    return left, max(right, left + 1)

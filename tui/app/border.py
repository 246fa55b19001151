"""The border around a panel or a dialog, with words set into its top and bottom."""

from dataclasses import dataclass, field
from typing import NamedTuple

from rich.segment import Segment

from tui.base.style import TerminalStyle
from tui.figures.lines import Line, blank, fit, shorten_items, span, width_of

TITLE_COLUMN = 1
"""The column in which a title begins."""


class _Strokes(NamedTuple):
    top_left: str
    top_right: str
    bottom_left: str
    bottom_right: str
    horizontal: str
    vertical: str


_ROUND = _Strokes(*"╭╮╰╯─│")
_DOUBLE = _Strokes(*"╔╗╚╝═║")


@dataclass(frozen=True, kw_only=True)
class Border:
    """What a border says, and how it looks."""

    title: Line
    status: Line = field(default_factory=list)
    """At the bottom left."""
    note: str = ""
    """At the bottom right."""
    selected: bool = False
    padding: int = 0
    """Empty columns on each side, inside the border."""

    def around(
        self, lines: list[Line], width: int, height: int, terminal: TerminalStyle
    ) -> list[Line]:
        """Lines inside this border. ``width`` and ``height`` include it."""
        strokes = _ROUND
        if self.selected and not terminal.rich_colours:
            strokes = _DOUBLE  # with few colours, the weight shows which panel is selected
        role = "accent" if self.selected else "frame"

        def stroke(text: str) -> Segment:
            return span(terminal, text, role)

        def edge(left: Line, right: Line) -> Line:
            between = max(width - width_of(left) - width_of(right), 0)
            return [*left, stroke(strokes.horizontal * between), *right]

        note: Line = []
        if self.note:
            text = shorten_items(terminal, self.note, width - 4 - width_of(self.status))
            note = [span(terminal, f" {text} ", "dim")]
        top = edge([stroke(strokes.top_left), *self.title], [stroke(strokes.top_right)])
        bottom = edge(
            [stroke(strokes.bottom_left), *self.status], [*note, stroke(strokes.bottom_right)]
        )

        side = stroke(strokes.vertical)
        inner_width = width - 2
        middle = []
        for row in range(height - 2):
            line: Line = []
            if row < len(lines):
                line = lines[row]
            if self.padding:
                line = [blank(self.padding), *line]
            middle.append([side, *fit(line, inner_width), side])
        return [top, *middle, bottom]


def plain_title(text: str, width: int, terminal: TerminalStyle, *, selected: bool) -> Line:
    """The title of a border that is ``width`` columns wide."""
    style = terminal.style_for("bold")
    if selected:
        style += terminal.style_for("accent")
    return [span(terminal, f" {shorten_items(terminal, text, width - 4)} ", style)]

"""What all dialogs share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size

from tui.app.editor import Editor
from tui.base.style import TerminalStyle
from tui.figures.lines import Drawing, Line, shorten, span

MOVES = {"up": -1, "down": 1, "pageup": -10, "pagedown": 10, "home": -(10**6), "end": 10**6}
"""How many rows each key moves. The ends of a list stop a move that goes too far."""


class Dialog(ABC):
    """Takes every key until it is closed. Escape always closes it."""

    keys = "esc close"
    """What the footer says."""
    editor: Editor | None = None
    """Where pasted text goes."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.closed = False

    @abstractmethod
    def key(self, key: str) -> None:
        """Use a key."""

    @abstractmethod
    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        """At most ``height`` lines."""

    def click(self, row: int) -> None:  # noqa: B027 (a dialog need not take clicks)
        """Use a click on what the drawing located."""

    def paste(self, text: str) -> None:
        """Pasted text goes into the editor, and is never run as keys."""
        if self.editor:
            self.editor.insert(text)


def moved(row: int, key: str, count: int) -> int:
    """The row that a key in `MOVES` leads to. Up and down go round the ends."""
    if key in ("up", "down"):
        return (row + MOVES[key]) % count
    return min(max(row + MOVES[key], 0), count - 1)


def draw_list(
    items: Sequence[tuple[str, str]], chosen: int, width: int, height: int, terminal: TerminalStyle
) -> Drawing:
    """Labels with a note beside each, scrolled to the chosen one. It locates an item's index."""
    first = max(0, min(chosen - height // 2, len(items) - height))
    visible = items[first : first + height]
    labels = [shorten(terminal, label, width - 2) for label, _ in visible]
    label_width = max(map(cell_len, labels), default=0) + 2
    note_width = max(width - label_width, 0)

    lines: list[Line] = []
    for index, label in enumerate(labels, first):
        label = set_cell_size(f" {label}", label_width)
        note = set_cell_size(shorten(terminal, f" {items[index][1]}", note_width), note_width)
        if index == chosen:
            lines.append([span(terminal, label + note, "chosen")])
        else:
            lines.append([span(terminal, label), span(terminal, note, "dim")])

    def locate(column: int, row: int) -> int | None:
        return first + row if 0 <= row < len(lines) else None

    has_more = first + height < len(items)
    return Drawing(lines, locate, "↓ more" if has_more else "")


def under(heading: list[Line], body: Drawing) -> Drawing:
    """A drawing with some lines above it."""
    return Drawing(
        heading + body.lines, lambda column, row: body.locate(column, row - len(heading)), body.note
    )

"""A one-line text editor.

Textual's Input takes the focus a moment after it is asked to, so keys that arrive in a burst,
as they do over a slow link, would run as commands instead. This one takes keys at once.
"""

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from tui.base.style import TerminalStyle
from tui.figures.lines import Line, fit, span

_LONGEST_TEXT = 4096


class Editor:
    """The text starts out selected: typing replaces it, and a cursor key keeps it."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.cursor = len(text)
        self.selected = bool(text)

    def set(self, text: str) -> None:
        """Replace all the text."""
        self.text = text
        self._move_to(len(text))

    def insert(self, text: str) -> None:
        """Type or paste."""
        if self.selected:
            self.set("")
        printable = "".join(filter(str.isprintable, text))
        added = printable[: _LONGEST_TEXT - len(self.text)]
        self.text = self.text[: self.cursor] + added + self.text[self.cursor :]
        self.cursor += len(added)

    def key(self, key: str) -> None:
        """Use a key: a character, or the name of an editing key."""
        match key:
            case "space":
                self.insert(" ")
            case "ctrl+u":
                self.set("")
            case "backspace" | "delete" if self.selected:
                self.set("")
            case "backspace" if self.cursor > 0:
                self.cursor -= 1
                self._delete_at_cursor()
            case "delete":
                self._delete_at_cursor()
            case "left":
                self._move_to(self.cursor - 1)
            case "right":
                self._move_to(self.cursor + 1)
            case "home":
                self._move_to(0)
            case "end":
                self._move_to(len(self.text))
            case _ if len(key) == 1:
                self.insert(key)

    def draw(self, width: int, terminal: TerminalStyle) -> Line:
        """The part of the text around the cursor."""
        before = terminal.text(self.text[: self.cursor])[-width:]
        while before and cell_len(before) >= width:
            before = before[1:]
        under_cursor = self.text[self.cursor : self.cursor + 1] or " "
        line = [
            Segment(before, terminal.style_for("chosen" if self.selected else "bold")),
            span(terminal, under_cursor, Style(reverse=True)),
            span(terminal, self.text[self.cursor + 1 :], "bold"),
        ]
        return fit(line, width)

    def _move_to(self, position: int) -> None:
        self.cursor = min(max(position, 0), len(self.text))
        self.selected = False

    def _delete_at_cursor(self) -> None:
        self.text = self.text[: self.cursor] + self.text[self.cursor + 1 :]

"""A one-line text editor.

Textual's Input takes the focus a moment after it is asked to, so keys that arrive in a burst,
as they do over a slow link, would run as commands instead. This one takes keys at once.
"""

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from tui.base.style import TerminalStyle
from tui.figures.lines import Line, fit

_LONGEST = 4096


class Editor:
    """The text starts out selected: typing replaces it, and a cursor key keeps it."""

    def __init__(self, text: str) -> None:
        self.text, self.cursor, self.selected = text, len(text), bool(text)

    def insert(self, text: str) -> None:
        """Type or paste."""
        if self.selected:
            self.set("")
        text = "".join(filter(str.isprintable, text))[: _LONGEST - len(self.text)]
        self.text = self.text[: self.cursor] + text + self.text[self.cursor :]
        self.cursor += len(text)

    def set(self, text: str) -> None:
        """Replace all the text."""
        self.text, self.cursor, self.selected = text, len(text), False

    def key(self, key: str) -> None:
        """Use a key: a character, or the name of an editing key."""
        text, at = self.text, self.cursor
        places = {"left": at - 1, "right": at + 1, "home": 0, "end": len(text)}
        if len(key) == 1 or key == "space":
            self.insert(key if len(key) == 1 else " ")
        elif key == "ctrl+u" or (self.selected and key in ("backspace", "delete")):
            self.set("")
        elif key == "backspace" and at:
            self.text, self.cursor = text[: at - 1] + text[at:], at - 1
        elif key == "delete":
            self.text = text[:at] + text[at + 1 :]
        elif key in places:
            self.cursor, self.selected = min(max(places[key], 0), len(text)), False

    def draw(self, width: int, terminal: TerminalStyle) -> Line:
        """The part of the text around the cursor."""
        before = terminal.text(self.text[: self.cursor])[-width:]
        while cell_len(before) >= width and before:
            before = before[1:]
        under = terminal.text(self.text[self.cursor : self.cursor + 1] or " ")
        line = [
            Segment(
                before,
                terminal.style_for("chosen") if self.selected else terminal.style_for("bold"),
            ),
            Segment(under, Style(reverse=True)),
            Segment(terminal.text(self.text[self.cursor + 1 :]), terminal.style_for("bold")),
        ]
        return fit(line, width)

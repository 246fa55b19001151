"""Pages of text to read."""

from collections.abc import Callable, Sequence

from rich.cells import cell_len, chop_cells

from tui.app.dialogs.dialog import MOVES, Dialog
from tui.base.style import TerminalStyle
from tui.figures.lines import Drawing, Line, span, wrap

_ROOM_FOR_A_VALUE = 8


class Page(Dialog):
    """It scrolls, and any other key closes it."""

    keys = "↑↓ scroll · esc close"

    def __init__(self, title: str, write: Callable[[int, TerminalStyle], list[Line]]) -> None:
        """``write`` gives all the lines, for a width."""
        super().__init__(title)
        self._write = write
        self._first_line = 0

    def key(self, key: str) -> None:
        if key in MOVES:
            self._first_line += MOVES[key]
        else:
            self.closed = True

    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        lines = self._write(width, terminal)
        # Only here is it known how far the page can scroll.
        self._first_line = max(0, min(self._first_line, len(lines) - height))
        end = self._first_line + height
        return Drawing(lines[self._first_line : end], note="↓ more" if end < len(lines) else "")


def command_page(words: Sequence[str], note: str) -> Page:
    """A command, broken into lines so that it can be copied into a shell."""

    def write(width: int, terminal: TerminalStyle) -> list[Line]:
        lines = []
        for row in _shell_lines([terminal.text(word) for word in words], width):
            lines += [[span(terminal, part, "bold")] for part in chop_cells(row, width)]
        return [*lines, [], *wrap(terminal, note, width, "dim")]

    return Page("The same numbers, without the screen", write)


def _shell_lines(words: Sequence[str], width: int) -> list[str]:
    """Words on lines that end in a backslash. A flag stays with its value where it can."""
    rows = [words[0]]
    for word in words[1:]:
        needed = cell_len(f"{rows[-1]} {word} \\")
        if word.startswith("--"):
            needed += _ROOM_FOR_A_VALUE
        if needed > width:
            rows[-1] += " \\"
            rows.append(word)
        else:
            rows[-1] += f" {word}"
    return rows

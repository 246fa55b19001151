"""What can lie over the panels: a menu, a question, a page of text."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice

from rich.cells import cell_len, chop_cells, set_cell_size
from rich.segment import Segment

from engine.base.errors import InputError, RunError
from engine.sweeps.run_format import is_run
from tui.app.editor import Editor
from tui.base.style import TerminalStyle
from tui.figures.lines import Drawing, Line, shorten, span, wrap
from tui.labkit.controls import Option

_MOVES = {"up": -1, "down": 1, "pageup": -10, "pagedown": 10, "home": -(10**6), "end": 10**6}
_MOST_FILES = 5000


class Dialog(ABC):
    """Takes every key until it is closed. Escape always closes it."""

    keys = "esc close"

    def __init__(self, title: str) -> None:
        self.title = title
        self.closed = False

    @abstractmethod
    def key(self, key: str) -> None:
        """Use a key."""

    @abstractmethod
    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        """At most ``height`` lines."""

    def click(self, row: int) -> None:  # noqa: B027 (optional)
        """Use a click on what the drawing located."""


class Menu(Dialog):
    """A list to choose from. A letter jumps to the next option that starts with it."""

    keys = "↑↓ choose · enter take · esc close"

    def __init__(
        self, title: str, options: Sequence[Option], first: int = 0, about: str = ""
    ) -> None:
        super().__init__(title)
        self.options, self.at, self._about = options, first, about

    def key(self, key: str) -> None:
        """Move or choose."""
        count = len(self.options)
        if key == "enter":
            self.click(self.at)
        elif key in ("up", "down"):
            self.at = (self.at + _MOVES[key]) % count
        elif key in _MOVES:
            self.at = min(max(self.at + _MOVES[key], 0), count - 1)
        elif len(key) == 1:
            turn = (at % count for at in range(self.at + 1, self.at + 1 + count))
            found = [at for at in turn if self.options[at].label.lower().startswith(key.lower())]
            self.at, self.closed = found[0] if found else self.at, not found and key == "q"

    def click(self, row: int) -> None:
        """Take an option."""
        self.closed = True
        self.options[row].action()

    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        """The options around the chosen one."""
        about = [*wrap(terminal, self._about, width)[: height // 2], []] if self._about else []
        items = [(option.label, option.note) for option in self.options]
        listing = _listing(items, self.at, width, height - len(about), terminal)
        return Drawing(
            about + listing.lines, lambda x, y: listing.locate(x, y - len(about)), listing.note
        )


class Question(Dialog):
    """Asks for a line. With ``files`` it lists those that match, to pick from or to walk into."""

    def __init__(
        self, title: str, hint: str, text: str, then: Callable[[str], object], files: bool
    ) -> None:
        super().__init__(title)
        self.editor = Editor(text)
        self.error = ""
        self.keys = "↑↓ pick · tab complete · " * files + "enter confirm · esc cancel"
        self._hint, self._then, self._files = hint, then, files
        self._listed, self._at = self._matches(), -1

    def key(self, key: str) -> None:
        """Edit, pick or confirm."""
        if key in ("up", "down", "pageup", "pagedown"):
            self._at = min(max(self._at + _MOVES[key], -1), len(self._listed) - 1)
            return
        if key == "enter":
            self.click(self._at)
            return
        if key != "tab":
            self.editor.key(key)
        elif self._listed:
            picked = [self._listed[self._at]] if self._at >= 0 else self._listed
            self.editor.set(
                os.path.commonprefix(  # noqa: RUF071 (as a shell does)
                    [name for name in picked if not name.endswith("../")] or picked
                )
            )
        self._listed, self._at, self.error = self._matches(), -1, ""

    def click(self, row: int) -> None:
        """Take a listed file, or with -1 the typed text. A picked folder is entered."""
        text = self._listed[row] if row >= 0 else self.editor.text
        if row >= 0 and text.endswith("/") and not is_run(os.path.expanduser(text)):
            self.editor.set(f"{os.path.normpath(text)}/".removeprefix("./").replace("//", "/"))
            self._listed, self._at = self._matches(), -1
            return
        try:
            self._then(text.strip())
            self.closed = True
        except (InputError, RunError) as error:
            self.error = str(error)

    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        """The hint, the text, any error, and the files."""
        lines = [
            *wrap(terminal, self._hint, width, "dim"),
            [span(terminal, "▸ ", "accent"), *self.editor.draw(width - 2, terminal)],
        ]
        lines += wrap(terminal, self.error, width, "bad") if self.error else []
        if not self._files:
            return Drawing(lines[-height:])
        names = [(name[name.rstrip("/").rfind("/") + 1 :], "") for name in self._listed]
        room = max(min(height - len(lines), 12), 0)
        files = _listing(names, self._at, width, room, terminal)
        shown = [*lines, *files.lines, *[[]] * (room - len(files.lines))]
        return Drawing(shown, lambda x, y: files.locate(x, y - len(lines)), files.note)

    def _matches(self) -> list[str]:
        if not self._files:
            return []
        head, slash, start = self.editor.text.rpartition("/")
        names = ["../"] * (not start)
        with (
            suppress(OSError, ValueError),
            os.scandir(os.path.expanduser(head + slash) or ".") as entries,
        ):
            names += [
                entry.name + "/" * entry.is_dir()
                for entry in islice(entries, _MOST_FILES)
                if entry.name.startswith(start) and (start or not entry.name.startswith("."))
            ]
        return [
            head + slash + name for name in sorted(names, key=lambda n: (n[-1] != "/", n.lower()))
        ]


class Page(Dialog):
    """Text to read. It scrolls, and any other key closes it."""

    keys = "↑↓ scroll · esc close"

    def __init__(self, title: str, write: Callable[[int, TerminalStyle], list[Line]]) -> None:
        super().__init__(title)
        self._write, self._first = write, 0

    def key(self, key: str) -> None:
        """Scroll or close."""
        self._first += _MOVES.get(key, 0)
        self.closed = key not in _MOVES

    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        """The visible part."""
        lines = self._write(width, terminal)
        first = self._first = max(0, min(self._first, len(lines) - height))
        return Drawing(lines[first : first + height], note="↓ more" * (first + height < len(lines)))


def command_page(words: Sequence[str]) -> Page:
    """A command, broken into lines so that it can be copied into a shell."""

    def write(width: int, terminal: TerminalStyle) -> list[Line]:
        rows = [""]
        for word in map(terminal.text, words):
            if rows[-1] and cell_len(rows[-1] + word) > width - 2 - 8 * word.startswith("--"):
                rows[-1] += "\\"
                rows.append("")
            rows[-1] += word + " "
        lines: list[Line] = [
            [span(terminal, part, "bold")]
            for row in rows
            for part in chop_cells(row.rstrip(), width)
        ]
        note = (
            "It has been sent to the clipboard, if the terminal allows that. Add --json for "
            "the numbers."
        )
        return [*lines, [], *wrap(terminal, note, width, "dim")]

    return Page("The same numbers, without the screen", write)


def _listing(
    items: list[tuple[str, str]], at: int, width: int, height: int, terminal: TerminalStyle
) -> Drawing:
    first = max(0, min(at - height // 2, len(items) - height))
    labels = [shorten(terminal, label, width - 2) for label, _ in items[first : first + height]]
    column = max(map(cell_len, labels), default=0) + 2
    lines = []
    for row, label in enumerate(labels, first):
        texts = (
            set_cell_size(f" {label}", column),
            set_cell_size(
                shorten(terminal, f" {items[row][1]}", width - column), max(width - column, 0)
            ),
        )
        roles = ("chosen", "chosen") if row == at else ("text", "dim")
        lines.append(
            [
                Segment(text, terminal.style_for(role))
                for text, role in zip(texts, roles, strict=True)
            ]
        )
    note = "↓ more" * (first + height < len(items))
    return Drawing(lines, lambda _, row: first + row if 0 <= row < len(lines) else None, note)

"""Dialogs that ask for a line of text."""

import os
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from engine.base.errors import InputError, RunError
from engine.sweeps.run_format import is_run
from tui.app.dialogs.dialog import MOVES, Dialog, draw_list, under
from tui.app.dialogs.file_preview import FilePreview
from tui.app.editor import Editor
from tui.base.style import TerminalStyle
from tui.figures.lines import Drawing, Line, empty_lines, span, wrap

_MOST_FILES = 5000
_MOST_LINES = 28
_FILE_ROWS_BESIDE_PREVIEW = 4
_NONE_PICKED = -1
_PARENT = "../"


class Question(Dialog):
    """Asks for a line. If ``then`` refuses it, the reason is shown and the question stays."""

    keys = "enter confirm · esc cancel"
    editor: Editor

    def __init__(self, title: str, hint: str, text: str, then: Callable[[str], object]) -> None:
        super().__init__(title)
        self.editor = Editor(text)
        self.error = ""
        self._hint = hint
        self._then = then

    def key(self, key: str) -> None:
        if key == "enter":
            self._confirm(self.editor.text)
        else:
            self.editor.key(key)
            self.error = ""

    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        return Drawing(self._question_lines(width, terminal)[-height:])

    def _question_lines(self, width: int, terminal: TerminalStyle) -> list[Line]:
        lines = wrap(terminal, self._hint, width, "dim")
        lines.append([span(terminal, "▸ ", "accent"), *self.editor.draw(width - 2, terminal)])
        if self.error:
            lines += wrap(terminal, self.error, width, "bad")
        return lines

    def _confirm(self, text: str) -> None:
        try:
            self._then(text.strip())
        except (InputError, RunError) as error:
            self.error = str(error)
        else:
            self.closed = True


class FileQuestion(Question):
    """Asks for a file, and lists those that match the text, to pick from or to walk into."""

    keys = "↑↓ pick · tab complete · enter confirm · esc cancel"

    def __init__(
        self, title: str, hint: str, text: str, then: Callable[[str], object], preview: FilePreview
    ) -> None:
        super().__init__(title, hint, text, then)
        self._preview = preview
        self._paths = _matching_paths(text)
        self._picked = _NONE_PICKED

    def key(self, key: str) -> None:
        if key in ("up", "down", "pageup", "pagedown"):
            self._picked = min(max(self._picked + MOVES[key], _NONE_PICKED), len(self._paths) - 1)
        elif key == "enter":
            self.click(self._picked)
        elif key == "tab":
            self._complete()
            self._list_files()
        else:
            self.editor.key(key)
            self._list_files()

    def paste(self, text: str) -> None:
        super().paste(text)
        self._list_files()

    def click(self, row: int) -> None:
        if not 0 <= row < len(self._paths):
            self._confirm(self.editor.text)
            return
        path = self._paths[row]
        if path.endswith("/") and not is_run(os.path.expanduser(path)):
            self._enter_folder(path)
        else:
            self._confirm(path)

    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        heading = self._question_lines(width, terminal)
        self._preview.look_at(self._file_in_view())
        preview = self._preview.draw(width, terminal)
        room = max(min(height, _MOST_LINES) - len(heading), 0)
        rows = min(room, _FILE_ROWS_BESIDE_PREVIEW, len(self._paths)) if preview else room

        names = [(_last_part(path), "") for path in self._paths]
        files = draw_list(names, self._picked, width, rows, terminal)
        lines = list(files.lines)
        note = files.note
        if preview:
            lines += [[span(terminal, "─" * width, "frame")], *preview]
            if len(lines) > room:
                note = "modtui inspect shows all"
        # The dialog keeps its height, so that the line which is typed in stays where it is.
        lines = (lines + empty_lines(room))[:room]
        return under(heading, Drawing(lines, files.locate, note))

    def _file_in_view(self) -> str:
        """The picked file, or the only one that matches, or else what has been typed."""
        if self._picked != _NONE_PICKED:
            return self._paths[self._picked]
        if len(self._paths) == 1:
            return self._paths[0]
        return self.editor.text.strip()

    def _list_files(self) -> None:
        self._paths = _matching_paths(self.editor.text)
        self._picked = _NONE_PICKED
        self.error = ""

    def _complete(self) -> None:
        """Take the picked path, or as much as all listed paths share, as a shell does."""
        if self._picked != _NONE_PICKED:
            self.editor.set(self._paths[self._picked])
        elif self._paths:
            children = [path for path in self._paths if not path.endswith(_PARENT)]
            self.editor.set(os.path.commonprefix(children or self._paths))  # noqa: RUF071

    def _enter_folder(self, path: str) -> None:
        folder = os.path.normpath(path).rstrip("/") + "/"
        self.editor.set(folder.removeprefix("./"))
        self._list_files()


def _last_part(path: str) -> str:
    """The name of a file, or of a folder with its slash."""
    return path[path.rstrip("/").rfind("/") + 1 :]


def _matching_paths(text: str) -> list[str]:
    """The paths that begin with a text, folders first. A folder's path ends in a slash."""
    head, slash, start = text.rpartition("/")
    folder = head + slash
    folders = [] if start else [_PARENT]
    files = []
    with suppress(OSError, ValueError), os.scandir(os.path.expanduser(folder) or ".") as entries:
        for entry in islice(entries, _MOST_FILES):
            is_hidden = entry.name.startswith(".") and not start
            if is_hidden or not entry.name.startswith(start):
                continue
            if entry.is_dir():
                folders.append(f"{entry.name}/")
            else:
                files.append(entry.name)
    names = sorted(folders, key=str.lower) + sorted(files, key=str.lower)
    return [folder + name for name in names]

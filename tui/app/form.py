"""The parameter form: what is selected, and what keys and clicks do to it."""

from collections.abc import Callable
from typing import Any

from engine.base.errors import InputError
from tui.app.editor import Editor
from tui.app.form_drawing import draw_form
from tui.app.form_rows import Fold, Heading, Row, form_rows
from tui.base.style import TerminalStyle
from tui.figures.lines import Drawing
from tui.labkit.controls import Field
from tui.labkit.lab import Lab


class Form:
    """A refused value leaves its reason under the field, and the lab as it was."""

    def __init__(self, lab: Lab[Any]) -> None:
        self.lab = lab
        self.editor: Editor | None = None
        """Holds the text while a value is being typed."""
        self.error = ""
        self._open_folds: set[str] = set()

    def rows(self) -> list[Row]:
        """The rows as they are folded now."""
        return form_rows(
            self.lab.fields(),
            leading=self.lab.definition.first_fields,
            open_folds=self._open_folds,
            selected=self.lab.selected,
        )

    def current(self) -> Field | Fold:
        """The selected row. If that has lost its effect and gone, the first is selected."""
        rows = self._selectable()
        for row in rows:
            if row.name == self.lab.selected:
                return row
        self.lab.selected = rows[0].name
        return rows[0]

    @property
    def editing_keys(self) -> str:
        """What the footer says while a value is being typed."""
        keys = "enter set · esc cancel"
        if self.lab.state.sweeps(self.lab.selected):
            keys += " · 2,4,7 or 0:1:11 sweeps it"
        return keys

    def move(self, direction: int) -> None:
        """Select the next or the previous row."""
        current = self.current()
        rows = self._selectable()
        self.select(rows[(rows.index(current) + direction) % len(rows)].name)

    def select(self, name: str) -> None:
        """Select a row by its name."""
        self.lab.selected = name
        self.stop_editing()

    def nudge(self, direction: int) -> None:
        """Change the selected value by a step. On a fold, right opens it and left closes it."""
        row = self.current()
        if isinstance(row, Fold):
            self._set_open(row, direction > 0)
        else:
            self._attempt(lambda: self.lab.nudge(row.name, direction))

    def edit(self) -> None:
        """Start typing a value, or open or close a fold."""
        row = self.current()
        self.error = ""
        if isinstance(row, Fold):
            self._set_open(row, not row.is_open)
        else:
            self.editor = Editor(row.typed)

    def stop_editing(self) -> None:
        """Drop what has been typed."""
        self.editor = None
        self.error = ""

    def key(self, key: str) -> None:
        """Use a key while a value is being typed."""
        assert self.editor is not None
        if key in ("escape", "up", "down", "tab"):
            self.stop_editing()
        elif key == "enter":
            self._enter(self.editor.text)
        else:
            self.editor.key(key)

    def click(self, index: int, *, columns_from_right: int) -> None:
        """A click selects a row. On the selected one it adjusts by an arrow, or else edits."""
        rows = self.rows()
        if index >= len(rows) or isinstance(row := rows[index], Heading):
            return
        was_selected = row == self.current()
        self.select(row.name)
        if isinstance(row, Fold):
            self.edit()
            return
        if not was_selected:
            return
        # The row ends in ◂value▸, and each arrow also takes a click just beside it.
        left_arrow = len(row.shown) + 2
        if columns_from_right <= 1:
            self.nudge(+1)
        elif left_arrow <= columns_from_right <= left_arrow + 1:
            self.nudge(-1)
        else:
            self.edit()

    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        """The rows around the selected one. The drawing locates a row's index in `rows`."""
        selected = self.current()
        return draw_form(
            self.rows(),
            selected=selected,
            editor=self.editor,
            error=self.error,
            facts=self.lab.facts(),
            width=width,
            height=height,
            terminal=terminal,
        )

    def _selectable(self) -> list[Field | Fold]:
        return [row for row in self.rows() if not isinstance(row, Heading)]

    def _set_open(self, fold: Fold, is_open: bool) -> None:
        if is_open:
            self._open_folds.add(fold.title)
        else:
            self._open_folds.discard(fold.title)

    def _enter(self, text: str) -> None:
        name = self.current().name
        self._attempt(lambda: self.lab.enter(name, text))
        # Refused text stays, selected, so that it can be mended or typed over.
        self.editor = Editor(text) if self.error else None

    def _attempt(self, change: Callable[[], None]) -> None:
        try:
            change()
        except InputError as error:
            self.error = str(error)
        else:
            self.error = ""

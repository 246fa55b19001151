"""The parameter form: its keys and its drawing."""

from collections.abc import Callable
from typing import Any

from rich.cells import cell_len

from engine.base.errors import InputError
from tui.app.editor import Editor
from tui.base.style import TerminalStyle
from tui.figures.lines import Drawing, Line, blank, shorten, span, wrap
from tui.labkit.controls import Field
from tui.labkit.lab import Lab


class Form:
    """A refused value leaves its reason under the field, and the lab as it was."""

    def __init__(self, lab: Lab[Any]) -> None:
        self.lab = lab
        self.editor: Editor | None = None
        self.error = ""

    @property
    def field(self) -> Field:
        """The selected field."""
        fields = self.lab.fields()
        found = next(
            (field for field in fields if field.parameter.name == self.lab.selected), fields[0]
        )
        self.lab.selected = found.parameter.name
        return found

    def move(self, direction: int) -> None:
        """Select the next or the previous field."""
        fields = self.lab.fields()
        self.select((fields.index(self.field) + direction) % len(fields))

    def select(self, row: int) -> None:
        """Select a field by its number."""
        self.lab.selected, self.editor, self.error = self.lab.fields()[row].parameter.name, None, ""

    def nudge(self, direction: int) -> None:
        """Change the selected value by a step."""
        self._attempt(lambda: self.lab.nudge(self.field.parameter.name, direction))

    def edit(self) -> None:
        """Start typing a value."""
        self.editor, self.error = Editor(self.field.typed), ""

    def key(self, key: str) -> None:
        """Use a key while a value is being typed."""
        editor = self.editor
        assert editor is not None
        if key in ("escape", "up", "down", "tab"):
            self.editor, self.error = None, ""
        elif key == "enter":
            self._attempt(lambda: self.lab.enter(self.field.parameter.name, editor.text))
            self.editor = Editor(editor.text) if self.error else None
        else:
            editor.key(key)

    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        """The fields around the selected one, then what follows from them, then its help."""
        selected, lines, owners, focus = self.field, [], [], 0
        for at, field in enumerate(self.lab.fields()):
            rows = self._rows(field, field == selected, width, terminal)
            lines += rows
            owners += [at] * len(rows)
            focus = len(lines) if field == selected else focus
        facts = [
            [
                span(terminal, f" {name}", "dim"),
                span(
                    terminal,
                    shorten(terminal, value, width - len(terminal.text(name)) - 3).rjust(
                        width - 2 - len(terminal.text(name))
                    ),
                    "dim",
                ),
            ]
            for name, value in self.lab.facts()
        ]
        lines += [[span(terminal, "─" * width, "frame")], *facts] * bool(facts)
        help_lines = wrap(terminal, selected.parameter.help, width - 2, "dim")
        if len(lines) + len(help_lines) < height:
            lines += [
                [span(terminal, "─" * width, "frame")],
                *([blank(1), *line] for line in help_lines),
            ]
        first = max(0, min(focus - height + height // 3, len(lines) - height))
        more = "↑" * (first > 0) + "↓" * (first + height < len(lines))
        return Drawing(
            lines[first : first + height],
            lambda _, row: owners[first + row] if 0 <= first + row < len(owners) else None,
            f"{more} more" if more else "",
        )

    def _rows(self, field: Field, chosen: bool, width: int, terminal: TerminalStyle) -> list[Line]:
        tag = f" {field.tag}" if field.tag else ""
        most, label = max(width - len(tag + field.shown) - 4, 8), field.parameter.label
        if len(terminal.text(label)) > most and len(label.rpartition(" ")[2].strip("⟨⟩")) == 1:
            label = label.rpartition(" ")[0] or label  # without its symbol
        label = shorten(terminal, label, most)
        room = width - cell_len(label + tag) - 4
        value = shorten(terminal, field.shown, room)
        gap = " " * (room - cell_len(value) + 1)
        if not chosen:
            return [
                [
                    span(terminal, f" {label}"),
                    span(terminal, tag, "warn"),
                    span(terminal, f"{gap} {value} ", "bold"),
                ]
            ]
        rows = [[span(terminal, f" {label}{tag}{gap}◂{value}▸", "chosen")]]
        if self.editor:
            rows.append([span(terminal, " ▸ ", "accent"), *self.editor.draw(width - 3, terminal)])
        if self.error:
            rows += [[blank(1), *line] for line in wrap(terminal, self.error, width - 1, "bad")]
        return rows

    def _attempt(self, change: Callable[[], None]) -> None:
        try:
            change()
            self.error = ""
        except InputError as error:
            self.error = str(error)

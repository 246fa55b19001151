"""Draws the parameter form."""

from collections.abc import Sequence

from rich.cells import cell_len

from tui.app.editor import Editor
from tui.app.form_rows import Fold, Heading, Row
from tui.base.style import TerminalStyle
from tui.figures.lines import Drawing, Line, blank, fit, shorten, span, wrap
from tui.labkit.controls import Field

_SHORTEST_LABEL = 8
_MARGINS = 3
"""The columns of a row that are neither label nor value: the left edge and the arrows."""


def draw_form(
    rows: Sequence[Row],
    *,
    selected: Field | Fold,
    editor: Editor | None,
    error: str,
    facts: Sequence[tuple[str, str]],
    width: int,
    height: int,
    terminal: TerminalStyle,
) -> Drawing:
    """The rows, then what follows from them, then the selected one's help, as far as they fit."""
    # Where room is short, parameters are worth more than the names of their groups.
    rows_in_sight = 0
    for row in rows:
        if isinstance(row, Fold):
            break
        rows_in_sight += 1
    show_headings = rows_in_sight < height

    lines: list[Line] = []
    row_of_line: list[int] = []
    end_of_selected = 0
    for index, row in enumerate(rows):
        if isinstance(row, Heading) and not show_headings:
            continue
        lines.append(_draw_row(row, width, terminal, chosen=row == selected))
        if row == selected:
            lines += _draw_editing(editor, error, width, terminal)
            end_of_selected = len(lines)
        row_of_line += [index] * (len(lines) - len(row_of_line))

    for section in (_draw_facts(facts, width, terminal), _draw_help(selected, width, terminal)):
        if len(lines) + len(section) <= height:
            lines += section

    # Scroll so that a few rows stay in sight under the selected one.
    first = end_of_selected + height // 3 - height
    first = max(0, min(first, len(lines) - height))

    def locate(column: int, line: int) -> int | None:
        if 0 <= first + line < len(row_of_line):
            return row_of_line[first + line]
        return None

    note = _scroll_note(above=first > 0, below=first + height < len(lines))
    return Drawing(lines[first : first + height], locate, note)


def _scroll_note(*, above: bool, below: bool) -> str:
    if above and below:
        return "↑↓ more"
    if above:
        return "↑ more"
    if below:
        return "↓ more"
    return ""


def _draw_row(row: Row, width: int, terminal: TerminalStyle, *, chosen: bool) -> Line:
    if isinstance(row, Heading):
        return _draw_rule(row.title, width, terminal)
    if isinstance(row, Fold):
        arrow = "▾" if row.is_open else "▸"
        text = f" {arrow} {row.title}".ljust(width - 4) + f"{row.size:3} "
        return [span(terminal, text, "chosen" if chosen else "dim")]
    return _draw_field(row, width, terminal, chosen=chosen)


def _draw_field(field: Field, width: int, terminal: TerminalStyle, *, chosen: bool) -> Line:
    room = width - _MARGINS
    tag = f" {field.tag}" if field.tag else ""
    # The chart's axis also shows which parameter is x, so that tag gives way to the label.
    if field.tag == "[x]" and len(field.parameter.title + tag + field.shown) > room:
        tag = ""
    room -= len(tag)
    label_room = max(room - len(field.shown), _SHORTEST_LABEL)
    label = _shortened_label(field.parameter.title, label_room, terminal)
    value = shorten(terminal, field.shown, room - cell_len(label))
    gap = " " * (room - cell_len(label) - cell_len(value))
    if chosen:
        return [span(terminal, f" {label}{tag}{gap}◂{value}▸", "chosen")]
    return [
        span(terminal, f" {label}"),
        span(terminal, tag, "warn"),
        span(terminal, f"{gap} {value} ", "bold"),
    ]


def _shortened_label(label: str, width: int, terminal: TerminalStyle) -> str:
    """A label that is too long first loses its symbol: "patterns p" becomes "patterns"."""
    words, _, symbol = label.rpartition(" ")
    if len(terminal.text(label)) > width and words and len(symbol.strip("⟨⟩")) == 1:
        label = words
    return shorten(terminal, label, width)


def _draw_editing(
    editor: Editor | None, error: str, width: int, terminal: TerminalStyle
) -> list[Line]:
    lines = []
    if editor:
        lines.append([span(terminal, " ▸ ", "accent"), *editor.draw(width - 3, terminal)])
    if error:
        lines += [[blank(1), *line] for line in wrap(terminal, error, width - 1, "bad")]
    return lines


def _draw_facts(
    facts: Sequence[tuple[str, str]], width: int, terminal: TerminalStyle
) -> list[Line]:
    if not facts:
        return []
    lines = [_draw_rule("These give", width, terminal)]
    for name, value in facts:
        room = width - 2 - len(terminal.text(name))
        value = shorten(terminal, value, room - 1).rjust(room)
        lines.append([span(terminal, f" {name}{value}", "dim")])
    return lines


def _draw_help(row: Field | Fold, width: int, terminal: TerminalStyle) -> list[Line]:
    if isinstance(row, Fold):
        title = row.title
        text = "Parameters that are rarely needed. Enter shows or hides them."
    else:
        title = row.parameter.title
        text = row.parameter.help
    lines = [[blank(1), *line] for line in wrap(terminal, text, width - 2, "dim")]
    return [_draw_rule(title, width, terminal), *lines]


def _draw_rule(title: str, width: int, terminal: TerminalStyle) -> Line:
    rule = span(terminal, "─" * width, "frame")
    return fit([span(terminal, "─", "frame"), span(terminal, f" {title} ", "dim"), rule], width)

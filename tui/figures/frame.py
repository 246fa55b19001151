"""What surrounds a plot in the terminal: the legend above, and the two axes."""

from collections.abc import Iterable, Mapping, Sequence
from statistics import median_low
from typing import NamedTuple

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from tui.base.style import TerminalStyle
from tui.figures.canvas import Canvas
from tui.figures.kinds import Mark
from tui.figures.lines import Line, blank, flow, shorten, span, width_of
from tui.figures.scales import Scale
from tui.figures.ticks import round_ticks

X_AXIS_LINES = 2
_COLUMNS_PER_NUMBER = 8
_NAME_GAP = 2
_SHORTEST_ENTRY = 4


class PlacedLabel(NamedTuple):
    """A tick's label, and the column of the tick."""

    column: int
    text: str


def legend_entry(terminal: TerminalStyle, sample: str, style: Style, label: str) -> Line:
    """A sample of a line or an area, and what it stands for."""
    return [Segment(sample, style), span(terminal, f" {label}")]


def legend_lines(
    title: Line, entries: Sequence[Line], key: str, room: tuple[int, int], terminal: TerminalStyle
) -> list[Line]:
    """A title, entries and a key in a width and height. Entries that do not fit are counted."""
    width, height = room
    entries = [_cut_entry(entry, width, terminal) for entry in entries]
    shown = min(len(entries), height * width // _SHORTEST_ENTRY)
    while True:
        items = [title, *entries[:shown]]
        if shown < len(entries):
            items.append([span(terminal, f"+{len(entries) - shown} more", "dim")])
        if key:
            items.append([span(terminal, shorten(terminal, key, width), "dim")])
        lines = flow([item for item in items if width_of(item)], width)
        if len(lines) <= height or shown == 0:
            return lines[:height]
        shown -= 1


def _cut_entry(entry: Line, width: int, terminal: TerminalStyle) -> Line:
    *sample, label = entry
    return [*sample, Segment(shorten(terminal, label.text, width - width_of(sample)), label.style)]


def with_y_axis(
    plot: Sequence[Line], labels: Mapping[int, str], margin: int, terminal: TerminalStyle
) -> list[Line]:
    """The rows of a plot, each after its label, if it has one, and the axis line."""
    lines = []
    for row, line in enumerate(plot):
        label = terminal.text(labels.get(row, ""))
        edge = "┤" if label else "│"
        lines.append(
            [
                blank(margin - cell_len(label)),
                span(terminal, label, "dim"),
                span(terminal, edge, "frame"),
                *line,
            ]
        )
    return lines


def even_labels(scale: Scale, columns: int, terminal: TerminalStyle) -> list[PlacedLabel]:
    """As many round ticks as have room. Dropping single ones would leave uneven gaps."""
    most_gaps = columns // _COLUMNS_PER_NUMBER
    if scale.axis.names:
        typical_name = median_low(map(cell_len, scale.axis.names))
        most_gaps = min(columns // (typical_name + _NAME_GAP), len(scale.axis.names))
    labels: list[PlacedLabel] = []
    for gaps in range(max(most_gaps, 1), 0, -1):
        labels = [
            PlacedLabel(scale.cell_of(tick.value, columns), terminal.text(tick.label))
            for tick in round_ticks(scale, gaps)
            if tick.label
        ]
        _, ticked = _label_row(labels, columns, terminal)
        if len(ticked) == len(labels):
            break
    return labels


def x_axis_lines(
    name: str,
    labels: Iterable[PlacedLabel],
    marks: Sequence[tuple[int, Mark]],
    *,
    margin: int,
    columns: int,
    terminal: TerminalStyle,
) -> list[Line]:
    """The axis line, which also carries the marks and the axis's name, and the tick labels."""
    label_row, ticked = _label_row(labels, columns, terminal)
    frame = terminal.style_for("frame")
    rule = Canvas(1, columns, fill=(terminal.text("─"), frame))
    for column in ticked:
        rule.put_behind(0, column, (terminal.text("┬"), frame))
    _write_marks(rule, marks, terminal)
    # A remark in brackets is the first part of the name to go when room is short.
    for text in (name, name.partition(" (")[0]):
        padded = f" {shorten(terminal, text, columns - 4)} "
        from_right = [(0, start) for start in range(columns - cell_len(padded) - 1, -1, -1)]
        if not text or rule.write(padded, terminal.style_for("bold"), from_right):
            break
    return [
        [blank(margin), span(terminal, "└", "frame"), *rule.lines()[0]],
        [blank(margin + 1), *label_row],
    ]


def _write_marks(rule: Canvas, marks: Sequence[tuple[int, Mark]], terminal: TerminalStyle) -> None:
    plain = terminal.style_for("text")
    named = [(column, mark.label) for column, mark in marks if mark.label]
    for column, _ in named:
        rule.put(0, column, (terminal.text("┴"), plain))
    for column, mark in marks:
        if not mark.label:
            rule.put(0, column, (terminal.text("▲"), terminal.style_for("accent")))
    for column, label in named:
        text = terminal.text(label.strip())
        left = column - cell_len(text)
        rule.write(text, plain, [(0, start) for start in (column + 1, left, column + 2, left - 1)])


def _label_row(
    labels: Iterable[PlacedLabel], columns: int, terminal: TerminalStyle
) -> tuple[Line, list[int]]:
    """Labels centred on their columns, and the columns of those that had room."""
    row = Canvas(1, columns)
    ticked = []
    for column, text in labels:
        if row.write_centred(text, terminal.style_for("dim"), column):
            ticked.append(column)
    return row.lines()[0], ticked

"""Draws any figure into a given room, for a panel or for a command's output."""

from dataclasses import replace

from tui.base.style import TerminalStyle
from tui.figures.bars import draw_bars
from tui.figures.chart import draw_chart
from tui.figures.heatmap import draw_heatmap
from tui.figures.kinds import Bars, Chart, Figure, HeatMap, Message, Panels, Report, Table, Tiles
from tui.figures.lines import Drawing, Line, blank, fit, shorten, span, width_of, wrap
from tui.figures.table import draw_table
from tui.figures.tiles import draw_tiles

_SMALLEST_CHART = (16, 5)
_ROOM_FOR_DETAIL = 86
_SMALLEST_PART = (26, 7)


def draw(figure: Figure, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """At most ``height`` lines, the caption last."""
    spare = height - len(figure.rows) - 2 if isinstance(figure, Table) else 0
    caption = _caption(figure.caption, width, max((height - 2) // 6, spare), terminal)
    body = _body(figure, width, height - len(caption), terminal)
    return replace(body, lines=body.lines[: height - len(caption)] + caption)


def _body(figure: Figure, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    if width < 1 or height < 1:
        return Drawing([])
    match figure:
        case Chart() | HeatMap() if width < _SMALLEST_CHART[0] or height < _SMALLEST_CHART[1]:
            return _message("No room for this here; z zooms.", width, height, terminal)
        case Chart(detail=Chart() as detail) if width >= _ROOM_FOR_DETAIL:
            return _with_detail(figure, detail, width, height, terminal)
        case Chart():
            return draw_chart(figure, width, height, terminal)
        case HeatMap():
            return draw_heatmap(figure, width, height, terminal)
        case Bars():
            return draw_bars(figure, width, height, terminal)
        case Tiles():
            return draw_tiles(figure, width, height, terminal)
        case Table():
            return draw_table(figure, width, height, terminal)
        case Panels():
            return _panels(figure, width, height, terminal)
        case Report():
            return _report(figure, width, height, terminal)
        case Message():
            return _message(figure.text, width, height, terminal)
    raise TypeError(type(figure))


def _with_detail(
    chart: Chart, detail: Chart, width: int, height: int, terminal: TerminalStyle
) -> Drawing:
    split = width * 3 // 5
    left = draw_chart(chart, split - 2, height, terminal)
    right = draw_chart(detail, width - split, height, terminal)
    return Drawing(
        [fit(one, split) + other for one, other in zip(left.lines, right.lines, strict=True)],
        lambda x, y: left.locate(x, y) if x < split else right.locate(x - split, y),
    )


def _caption(text: str, width: int, most: int, terminal: TerminalStyle) -> list[Line]:
    """As many whole findings as fit."""
    lines: list[Line] = []
    findings = text.splitlines()
    for done, finding in enumerate(findings):
        wrapped = wrap(terminal, finding, width, "good")
        if len(lines) + len(wrapped) > most:
            if not done and most > 0:
                return [[span(terminal, shorten(terminal, finding, width), "good")]]
            break
        lines += wrapped
    return lines


def _message(text: str, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    lines = wrap(terminal, text, min(width, 70), "dim")
    above: list[Line] = [[]] * ((height - len(lines)) // 2)
    return Drawing(above + [[blank((width - width_of(line)) // 2), *line] for line in lines])


def _report(figure: Report, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    margin, lines = max(len(label) for label, _ in figure.items) + 2, []
    for label, text in figure.items:
        first, *rest = wrap(terminal, text, width - margin)
        lines += [[span(terminal, label.ljust(margin), "dim"), *first]]
        lines += [[blank(margin), *line] for line in rest]
    return Drawing(lines, note="z shows more" * (len(lines) > height))


def _panels(figure: Panels, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    count = len(figure.figures)

    def room(across: int) -> tuple[int, int]:
        return (width + 2) // across - 2, height // -(-count // across)

    def ease(across: int) -> float:
        return min(have / need for have, need in zip(room(across), _SMALLEST_PART, strict=True))

    across = max(range(1, count + 1), key=ease)
    if ease(across) < 1 < count:
        fewer = _panels(replace(figure, figures=figure.figures[:-1]), width, height, terminal)
        shown = fewer.note.partition(" ")[0] or count - 1
        return replace(fewer, note=f"{shown} of {count} plots; z zooms")
    wide, tall = room(across)
    lines: list[Line] = [[] for _ in range(height)]
    for at, (title, part) in enumerate(figure.figures):
        heading = [[span(terminal, shorten(terminal, title, wide), "accent")]] * bool(title)
        drawn = heading + draw(part, wide, tall - len(heading), terminal).lines
        for row, line in enumerate((drawn + [[]] * tall)[:tall], at // across * tall):
            lines[row] += fit(line, wide + 2 * (at % across < across - 1))
    return Drawing(lines)

"""Draws any figure into a given room, for a panel or for a command's output."""

from dataclasses import replace

from rich.cells import cell_len, set_cell_size

from tui.base.style import TerminalStyle
from tui.figures.bars import draw_bars
from tui.figures.chart import draw_chart
from tui.figures.heatmap import draw_heatmap
from tui.figures.kinds import (
    Bars,
    Chart,
    Figure,
    HeatMap,
    Message,
    Panels,
    Report,
    Table,
    Tiles,
    Tree,
)
from tui.figures.lines import (
    Drawing,
    Line,
    blank,
    empty_lines,
    shorten_items,
    shorten_words,
    span,
    width_of,
    wrap,
)
from tui.figures.panels import draw_panels
from tui.figures.raster import draw_bars_with_history
from tui.figures.table import draw_table
from tui.figures.tiles import draw_tiles
from tui.figures.tree import draw_tree

_SMALLEST_PLOT_WIDTH = 16
_SMALLEST_PLOT_HEIGHT = 5
_HEIGHT_PER_TEXT_LINE = 6
_LOW_CHART = 12
_WIDEST_MESSAGE = 70
# Text takes more than its share of the lines only if the figure keeps this many.
_KEPT_BESIDE_WARNING = 6
_KEPT_BESIDE_CAPTION = 8
_LOWEST_ILLUSTRATION = 8


def draw(figure: Figure, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """At most ``height`` lines: the figure, its warning, and its caption."""
    text_height = (height - 2) // _HEIGHT_PER_TEXT_LINE
    if isinstance(figure, Table):
        text_height = max(text_height, height - len(figure.rows) - 2)
    warning_height = max(text_height + 1, height - _KEPT_BESIDE_WARNING, 1)
    below = _warning_lines(figure.warning, width, warning_height, terminal)[:height]
    # A low chart that marks its findings needs its rows more than it needs them in words.
    if not (isinstance(figure, Chart) and figure.points and height < _LOW_CHART):
        below += _caption_lines(
            figure.caption,
            width,
            terminal,
            most=text_height - len(below),
            most_for_first=height - len(below) - _KEPT_BESIDE_CAPTION,
        )
    body_height = height - len(below)
    body = _draw_body(figure, width, body_height, terminal)
    note = " · ".join(filter(None, (body.note, figure.footnote)))
    lines = body.lines[:body_height] + below
    if isinstance(figure, Table) and figure.illustration:
        spare = height - len(lines) - 1
        if spare >= _LOWEST_ILLUSTRATION:
            lines += [[], *draw(figure.illustration, width, spare, terminal).lines]
    return replace(body, lines=lines, note=note)


def _draw_body(figure: Figure, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    if width < 1 or height < 1:
        return Drawing([])
    too_small = width < _SMALLEST_PLOT_WIDTH or height < _SMALLEST_PLOT_HEIGHT
    match figure:
        case Chart() | HeatMap() | Tree() if too_small:
            return _draw_message("No room for this here; z zooms.", width, height, terminal)
        case Chart():
            return draw_chart(figure, width, height, terminal)
        case HeatMap():
            return draw_heatmap(figure, width, height, terminal)
        case Tree():
            return draw_tree(figure, width, height, terminal)
        case Bars(history=HeatMap() as history):
            return draw_bars_with_history(figure, history, width, height, terminal)
        case Bars():
            return draw_bars(figure, width, height, terminal)
        case Tiles():
            return draw_tiles(figure, width, height, terminal)
        case Table():
            return draw_table(figure, width, height, terminal)
        case Panels():
            return draw_panels(figure, width, height, terminal, draw)
        case Report():
            return _draw_report(figure, width, height, terminal)
        case Message():
            return _draw_message(figure.text, width, height, terminal)
    raise TypeError(type(figure))


def _warning_lines(warning: str, width: int, most: int, terminal: TerminalStyle) -> list[Line]:
    """The warning after a "!", so that it stands out without colour too."""
    if not warning:
        return []
    lines = wrap(terminal, f"! {warning}", width, "warn")
    if len(lines) > most:
        rest = " ".join(line[0].text for line in lines[most - 1 :])
        lines[most - 1 :] = [[span(terminal, shorten_words(terminal, rest, width), "warn")]]
    return lines


def _caption_lines(
    caption: str, width: int, terminal: TerminalStyle, *, most: int, most_for_first: int
) -> list[Line]:
    """As many whole findings as fit on ``most`` lines. The first may take more, or is cut."""
    findings = caption.splitlines()
    if not findings or most < 1:
        return []
    lines = wrap(terminal, findings[0], width, "good")
    if len(lines) > max(most, most_for_first):
        return [[span(terminal, shorten_items(terminal, findings[0], width), "good")]]
    for finding in findings[1:]:
        wrapped = wrap(terminal, finding, width, "good")
        if len(lines) + len(wrapped) > most:
            break
        lines += wrapped
    return lines


def _draw_message(text: str, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    lines = wrap(terminal, text, min(width, _WIDEST_MESSAGE), "dim")
    centred = [[blank((width - width_of(line)) // 2), *line] for line in lines]
    return Drawing(empty_lines((height - len(lines)) // 2) + centred)


def _draw_report(report: Report, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    margin = max(cell_len(terminal.text(label)) for label, _ in report.items) + 2
    lines = []
    for label, text in report.items:
        first, *rest = wrap(terminal, text, width - margin)
        lines.append([span(terminal, set_cell_size(terminal.text(label), margin), "dim"), *first])
        lines += [[blank(margin), *line] for line in rest]
    if len(lines) > height:
        return Drawing(lines, note="z shows more")
    return Drawing(lines)

"""Lays out any figure on a page, and saves that with its provenance as metadata."""

import io
import math
import string
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import matplotlib.style

from engine.version import VERSION
from tui.base.style import TerminalStyle
from tui.figures.chart import close_up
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
from tui.figures.picture import chart, diagrams, heatmap, tables
from tui.figures.picture.page import (
    COLUMN_WIDTH,
    GREY_INK,
    INK,
    PAGE_WIDTH,
    SMALL_SIZE,
    TEXT_SIZE,
    Box,
    Page,
    Size,
    line_height,
)
from tui.figures.picture.typesetting import FONT, Typesetter, wrapped
from tui.figures.provenance import Provenance

_DOTS_PER_INCH = 300
_MARGIN = 0.04
_GAP = 0.12
_NARROWEST_PANEL = 2.1
_TREE_HEIGHT = 2.3
_MANY_TILES = 16
_WARNING_INK = "#b33c00"

_STYLE = {
    "font.family": [FONT, "sans-serif"],
    "font.size": TEXT_SIZE,
    "text.color": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.labelsize": SMALL_SIZE,
    "ytick.labelsize": SMALL_SIZE,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.1,
    "lines.markeredgewidth": 0,
    "legend.fontsize": SMALL_SIZE,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0.3,
    "legend.labelspacing": 0.25,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 1.8,
    "legend.handletextpad": 0.5,
    "agg.path.chunksize": 10_000,
    # Text stays text, which can be searched and edited. Journals refuse Type 3 fonts.
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    # The same figure then gives the same bytes.
    "svg.hashsalt": "modtui",
}

# matplotlib's settings are global, and the app exports on background threads.
_lock = threading.Lock()


@contextmanager
def journal_style() -> Iterator[None]:
    """matplotlib's settings for laying out and saving a picture."""
    # "default" sets aside the user's own matplotlibrc, which may ask for LaTeX or other fonts.
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # An SVG keeps the characters that the font lacks, for the viewer's fonts to draw.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def render(figure: Figure, title: str, file_format: str, provenance: Provenance) -> bytes:
    """The content of a "pdf", "png" or "svg" file."""
    with _lock, journal_style():
        text = Typesetter(embeds_font=file_format != "svg").with_names(provenance.file_names())
        page = lay_out(figure, title, text)
        content = io.BytesIO()
        page.figure.savefig(
            content,
            format=file_format,
            dpi=_DOTS_PER_INCH,
            metadata=_metadata(title, file_format, provenance),
        )
    return content.getvalue()


def lay_out(figure: Figure, title: str, text: Typesetter) -> Page:
    """A page one or two columns wide, with the figure on it."""
    block = _block(title, figure)
    width = COLUMN_WIDTH
    needed = block.needed_width() + 2 * _MARGIN
    if needed > COLUMN_WIDTH and isinstance(figure, Table):
        width = needed  # unlike a plot, a table cannot use more
    elif needed > COLUMN_WIDTH:
        width = max(needed, PAGE_WIDTH)
    inner_width = width - 2 * _MARGIN
    height = block.height(inner_width)
    page = Page(Size(width, height + 2 * _MARGIN))
    block.paint(page, Box(_MARGIN, _MARGIN, inner_width, height), text)
    page.fit_plots()
    return page


def _metadata(title: str, file_format: str, provenance: Provenance) -> dict[str, Any]:
    """Each format has its own names for these. None leaves out the date."""
    title = TerminalStyle().text(title)
    program = f"modtui {VERSION}"
    description = provenance.description()
    if file_format == "pdf":
        return {"Title": title, "Subject": description, "Creator": program, "CreationDate": None}
    if file_format == "svg":
        return {"Title": title, "Description": description, "Creator": program, "Date": None}
    return {"Title": title, "Description": description, "Software": program}


class _Note(NamedTuple):
    """A line of text under a figure."""

    line: str
    colour: str


@dataclass(frozen=True)
class _Block:
    """A figure with its title above, and its warning, caption and footnote below."""

    title: str
    figure: Figure
    letter: str = ""
    """Such as "(a)", for one of several panels."""
    rows: tuple[tuple["_Block", ...], ...] = ()
    """The blocks of the parts, if the figure is `Panels`."""

    def needed_width(self) -> float:
        if self.rows:
            return max(sum(part.needed_width() + _GAP for part in row) - _GAP for row in self.rows)
        if isinstance(self.figure, Table):
            return tables.table_size(self.figure).width
        if isinstance(self.figure, Tiles) and len(self.figure.tiles) > _MANY_TILES:
            return PAGE_WIDTH - 2 * _MARGIN
        return _NARROWEST_PANEL

    def height(self, width: float) -> float:
        title = len(self._title_lines(width)) * line_height(TEXT_SIZE)
        notes = len(self._notes(width)) * line_height(SMALL_SIZE)
        return title + self._body_height(width) + notes

    def paint(self, page: Page, box: Box, text: Typesetter) -> None:
        text = text.with_names([*self.figure.names, self.figure.state])
        top = box.top
        for line in self._title_lines(box.width):
            page.write(box.left, top, text.words(line), TEXT_SIZE)
            top += line_height(TEXT_SIZE)
        notes = self._notes(box.width)
        bottom = box.top + box.height - len(notes) * line_height(SMALL_SIZE)
        self._paint_body(page, box._replace(top=top, height=bottom - top), text)
        for row, note in enumerate(notes):
            note_top = bottom + row * line_height(SMALL_SIZE)
            page.write(box.left, note_top, text.words(note.line), SMALL_SIZE, color=note.colour)

    def _title_lines(self, width: float) -> list[str]:
        words = " · ".join(filter(None, (self.title, self.figure.state)))
        return wrapped(f"{self.letter} {words}".strip(), width, TEXT_SIZE)

    def _notes(self, width: float) -> list[_Note]:
        warning = wrapped(self.figure.warning, width, SMALL_SIZE)
        caption = wrapped(self.figure.caption, width, SMALL_SIZE)
        caption += wrapped(self.figure.footnote, width, SMALL_SIZE)
        notes = [_Note(line, _WARNING_INK) for line in warning]
        return notes + [_Note(line, GREY_INK) for line in caption]

    def _body_height(self, width: float) -> float:
        figure = self.figure
        match figure:
            case Chart():
                return chart.chart_height(figure, width)
            case HeatMap():
                return heatmap.heatmap_height(figure, width)
            case Tree():
                return _TREE_HEIGHT
            case Bars():
                return diagrams.bars_height(figure)
            case Tiles():
                return diagrams.tiles_height(figure, width)
            case Table():
                return tables.table_size(figure).height
            case Report():
                return tables.report_height(figure, width)
        return sum(self._row_heights(width)) + _GAP * (len(self.rows) - 1)

    def _paint_body(self, page: Page, box: Box, text: Typesetter) -> None:
        figure = self.figure
        match figure:
            case Chart():
                chart.paint_chart(page, box, figure, text)
            case HeatMap():
                heatmap.paint_heatmap(page, box, figure, text)
            case Tree():
                diagrams.paint_tree(page, box, figure, text)
            case Bars():
                diagrams.paint_bars(page, box, figure, text)
            case Tiles():
                diagrams.paint_tiles(page, box, figure, text)
            case Table():
                tables.paint_table(page, box, figure, text)
            case Report():
                tables.paint_report(page, box, figure, text)
            case Panels():
                self._paint_parts(page, box, text)

    def _paint_parts(self, page: Page, box: Box, text: Typesetter) -> None:
        heights = self._row_heights(box.width)
        # A taller neighbour may have given this block more height than it asked for.
        stretch = (box.height - _GAP * (len(heights) - 1)) / sum(heights)
        top = box.top
        for row, height in zip(self.rows, heights, strict=True):
            left = box.left
            for part, width in zip(row, self._column_widths(box.width), strict=False):
                part.paint(page, Box(left, top, width, height * stretch), text)
                left += width + _GAP
            top += height * stretch + _GAP

    def _row_heights(self, width: float) -> list[float]:
        widths = self._column_widths(width)
        return [max(map(_Block.height, row, widths)) for row in self.rows]

    def _column_widths(self, width: float) -> list[float]:
        assert isinstance(self.figure, Panels)
        count = len(self.rows[0])
        needs = [
            max(row[column].needed_width() for row in self.rows if column < len(row))
            for column in range(count)
        ]
        shares = needs
        if self.figure.sizes and len(self.rows) == 1:
            shares = list(self.figure.sizes)
        room = width - _GAP * (count - 1)
        widths = [room * share / sum(shares) for share in shares]
        # The sizes that were asked for must not push a table into its neighbour.
        if any(given < needed for given, needed in zip(widths, needs, strict=True)):
            return [room * needed / sum(needs) for needed in needs]
        return widths


def _block(title: str, figure: Figure, letters: list[str] | None = None) -> _Block:
    """The block of a figure. The parts of `Panels` take their letters from the front of a list."""
    if isinstance(figure, Message):
        figure = Report((("", figure.text),), warning=figure.warning)
    if isinstance(figure, Chart):
        figure = _with_room_for_close_up(figure)
    if not isinstance(figure, Panels):
        if letters and not title.startswith("("):
            return _Block(title, figure, letter=f"({letters.pop(0)})")
        return _Block(title, figure)

    if letters is None and len(figure.figures) > 1:
        letters = list(string.ascii_lowercase)
    parts = [_block(part_title, part, letters) for part_title, part in figure.figures]
    columns = figure.columns or _usual_columns(len(parts))
    rows = [tuple(parts[start : start + columns]) for start in range(0, len(parts), columns)]
    return _Block(title, figure, rows=tuple(rows))


def _usual_columns(count: int) -> int:
    if count <= 3:
        return count
    return min(math.ceil(math.sqrt(count)), 3)


def _with_room_for_close_up(whole: Chart) -> Figure:
    """The chart, or two panels if an inset would cover its curves."""
    detail = close_up(whole)
    if detail is None or chart.inset_place(whole):
        return whole
    bare = replace(whole, detail=None, caption="", warning="", footnote="", state="")
    return Panels(
        (
            ("", bare),
            ("", replace(detail, detail=None, caption="", warning="", footnote="", state="")),
        ),
        columns=1,
        caption=whole.caption,
        warning=whole.warning,
        footnote=whole.footnote,
        state=whole.state,
        names=whole.names,
    )

"""Puts the session's state into the widgets, and knows what lies under the mouse."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

from textual.geometry import Region, Size

from tui.app import bars
from tui.app.border import TITLE_COLUMN, Border, plain_title
from tui.app.figure_panel import FigurePanel, Picture, Request, Submit
from tui.app.layout import SMALLEST_HEIGHT, SMALLEST_WIDTH, arrange, headline_rows
from tui.app.session import PANELS, Session
from tui.app.widgets import Canvas
from tui.figures.draw import draw
from tui.figures.kinds import Message
from tui.figures.lines import Drawing, Line
from tui.labkit.view import PanelName

_BARS = ("header", "headline", "notice", "footer", "caption", "too-small")
_WIDEST_DIALOG = 90
_DIALOG_PADDING = 1


class Painter:
    """Owns the widgets. One set of them serves every lab."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.canvases = {name: Canvas(name) for name in (*PANELS, "dialog", *_BARS)}
        self._figures: dict[PanelName, FigurePanel] = {}
        self._drawings: dict[str, Drawing] = {}
        """What each panel and the dialog show inside their borders."""
        self._painted: dict[str, object] = {}
        self._bars: dict[str, bars.Bar] = {}
        self._drawer = ThreadPoolExecutor(1, "modtui-draw")
        self._submit: Submit | None = None
        self.charts_wait = False
        """Whether a chart that is drawn in the background is left as it is for now."""

    @property
    def widgets(self) -> list[Canvas]:
        return list(self.canvases.values())

    def draw_in_background(self, then: Callable[[], object]) -> None:
        """From now on update charts on a thread, which calls ``then`` when one is ready."""

        def submit(make: Callable[[], Picture]) -> Future[Picture]:
            future = self._drawer.submit(make)
            future.add_done_callback(lambda _: then())
            return future

        self._submit = submit

    def close(self) -> None:
        """Let the drawing thread end."""
        self._drawer.shutdown(wait=False, cancel_futures=True)

    # Painting

    def paint(self, size: Size, *, new_results: bool = True) -> None:
        """Without ``new_results``, a panel keeps its drawing unless its view or room changed."""
        if size.width < SMALLEST_WIDTH or size.height < SMALLEST_HEIGHT:
            self._paint_too_small(size)
            return
        self.canvases["too-small"].put(None)

        places = self._places(size)
        for name in PANELS:
            self.canvases[name].put(places.get(name))
        for panel in self.session.lab.shown:
            if panel in places:
                self._paint_figure(panel, places[panel], new_results)
        if "form" in places:
            self._paint_form(places["form"])
        self._paint_bars(size)
        self._paint_dialog(size)

    def _places(self, size: Size) -> dict[str, Region]:
        session = self.session
        top = 1 + headline_rows(size.width)
        # A caption covers the footer and the borders above it. The tour needs one more row.
        bottom = 2 if session.tour_controls else 1
        area = Region(0, top, size.width, size.height - top - bottom)
        if session.zoomed:
            return {session.panel: area}
        return arrange(area, session.lab.definition)

    def _paint_too_small(self, size: Size) -> None:
        message = Message(
            f"The terminal is {size.width}x{size.height}.\n"
            f"modtui needs {SMALLEST_WIDTH}x{SMALLEST_HEIGHT}."
        )
        canvas = self.canvases["too-small"]
        canvas.put(size.region)
        canvas.show(draw(message, size.width, size.height, self.session.terminal).lines)

    def _paint_figure(self, name: PanelName, place: Region, new_results: bool) -> None:
        session = self.session
        panel = self._figures.setdefault(name, FigurePanel())
        panel.update(
            Request(session.lab.shown[name], _inside(place), session.terminal),
            partial(session.lab.figure, name),
            new_results=new_results,
            submit=self._submit,
            charts_wait=self.charts_wait,
        )
        title, drawing = panel.picture
        session.lab.presentations.rows_in_view[session.lab.shown[name].key] = drawing.table_rows
        selected = name == session.panel
        if name == "main":
            self._bars["tabs"] = bars.view_tabs(session, title, place.width - 2, selected=selected)
            title_line = self._bars["tabs"].line
        else:
            title_line = plain_title(title, place.width, session.terminal, selected=selected)

        status: Line = []
        if name == "main" or session.zoomed:
            room = max(place.width - 4 - len(drawing.note), place.width // 2)
            status = bars.status(session, room)
        border = Border(title=title_line, status=status, note=drawing.note, selected=selected)
        self._show_bordered(name, place, border, drawing)

    def _paint_form(self, place: Region) -> None:
        session = self.session
        drawing = session.form.draw(*_inside(place), session.terminal)
        selected = session.panel == "form"
        title = plain_title("Parameters", place.width, session.terminal, selected=selected)
        border = Border(title=title, note=drawing.note, selected=selected)
        self._show_bordered("form", place, border, drawing)

    def _paint_dialog(self, size: Size) -> None:
        dialog = self.session.dialog
        terminal = self.session.terminal
        if dialog is None:
            self.canvases["dialog"].put(None)
            return
        width = min(_WIDEST_DIALOG, size.width - 2)
        drawing = dialog.draw(width - 2 - 2 * _DIALOG_PADDING, size.height - 5, terminal)
        height = len(drawing.lines) + 2
        spare_rows = size.height - 3 - height
        place = Region((size.width - width) // 2, 1 + spare_rows // 3, width, height)
        self.canvases["dialog"].put(place)
        title = plain_title(dialog.title, width, terminal, selected=True)
        border = Border(title=title, note=drawing.note, selected=True, padding=_DIALOG_PADDING)
        self._show_bordered("dialog", place, border, drawing)

    def _show_bordered(self, name: str, place: Region, border: Border, drawing: Drawing) -> None:
        terminal = self.session.terminal
        self._drawings[name] = drawing
        content = (place, border, drawing.lines, terminal)
        if content != self._painted.get(name):
            self._painted[name] = content
            lines = border.around(drawing.lines, place.width, place.height, terminal)
            self.canvases[name].show(lines)

    def _paint_bars(self, size: Size) -> None:
        session = self.session
        width, height = size
        self._bars["header"] = bars.header(session, width)
        self._bars["footer"] = bars.footer(session, width)
        notice = bars.notice(session, width)
        caption = bars.caption(session, width)
        self._show_bar("header", 0, [self._bars["header"].line], width)
        self._show_bar("headline", 1, bars.headline(session, width, headline_rows(width)), width)
        self._show_bar("notice", height - max(len(caption), 1) - len(notice), notice, width)
        self._show_bar("footer", height - 1, [self._bars["footer"].line], width)
        self._show_bar("caption", height - len(caption), caption, width)

    def _show_bar(self, name: str, row: int, lines: list[Line], width: int) -> None:
        canvas = self.canvases[name]
        canvas.put(Region(0, row, width, len(lines)) if lines else None)
        canvas.show(lines)

    # The mouse

    def click(self, x: int, y: int) -> None:
        """Do what a click on a cell of the screen means."""
        if self.session.dialog:
            self.session.attempt(partial(self._click_dialog, x, y))
            return
        for name in ("header", "footer", *PANELS):
            place = self.canvases[name].place
            if place and place.contains(x, y):
                self.session.attempt(partial(self._click_in, name, place, x - place.x, y - place.y))

    def _click_dialog(self, x: int, y: int) -> None:
        session = self.session
        place = self.canvases["dialog"].place
        if session.dialog is None or not place:
            return
        if not place.contains(x, y):
            session.dialog = None
            return
        row = self._drawings["dialog"].locate(x - place.x - 1 - _DIALOG_PADDING, y - place.y - 1)
        if row is not None:
            session.dialog.click(int(row))

    def _click_in(self, name: str, place: Region, column: int, row: int) -> None:
        """``column`` and ``row`` count from the corner of the place, its border included."""
        session = self.session
        if name in self._bars:
            self._click_bar(name, column)
            return
        value = None
        if 0 < row < place.height - 1:
            value = self._drawings[name].locate(column - 1, row - 1)
        if name == "form":
            if value is not None:
                session.form.click(int(value), columns_from_right=place.width - 1 - column)
            return

        session.panel = name
        session.form.stop_editing()
        if row == 0 and name == "main":
            self._click_bar("tabs", column - TITLE_COLUMN)
        elif row == 0:
            session.key("v")
        elif value is not None and not isinstance(session.figure, Message):
            session.lab.click(session.view, value)

    def _click_bar(self, name: str, column: int) -> None:
        self.session.form.stop_editing()
        if action := self._bars[name].action_at(column):
            action()


def _inside(place: Region) -> Size:
    """The room inside a border."""
    return Size(place.width - 2, place.height - 2)

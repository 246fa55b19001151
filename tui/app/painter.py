"""Puts the session's state into widgets, drawing again only what has changed."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from textual.geometry import Region, Size

from tui.app import bars
from tui.app.layout import SMALLEST, arrange
from tui.app.session import PANELS, Session
from tui.app.widgets import Canvas, Panel
from tui.figures.draw import draw
from tui.figures.kinds import Chart, HeatMap, Message, Panels
from tui.figures.lines import Drawing, shorten
from tui.labkit.view import PanelName

_DIALOG_WIDTH = 76
_SLOW = (Chart, HeatMap, Panels)


class Painter:
    """Owns the widgets, and knows what lies under the mouse."""

    def __init__(self, session: Session, drawn: Callable[[object], object] | None = None) -> None:
        """With ``drawn``, charts are updated on a thread, which calls it when one is ready."""
        self.session = session
        self._drawn, self._drawer = drawn, ThreadPoolExecutor(1, "modtui-draw")
        self.panels = {name: Panel(name) for name in PANELS}
        self.dialog = Panel("dialog")
        self.strips = {
            name: Canvas(name) for name in ("header", "status", "footer", "caption", "small")
        }
        self._targets: dict[str, bars.Targets] = {}

    @property
    def widgets(self) -> list[Canvas]:
        """All of them."""
        return [*self.panels.values(), self.dialog, *self.strips.values()]

    def close(self) -> None:
        """Let the drawing thread end."""
        self._drawer.shutdown(wait=False, cancel_futures=True)

    def paint(self, size: Size, *, figures: bool = True) -> None:
        """Without ``figures``, a panel keeps its drawing unless its view or room has changed."""
        session, (width, height) = self.session, size
        too_small = width < SMALLEST[0] or height < SMALLEST[1]
        self.strips["small"].put(size.region if too_small else None)
        if too_small:
            words = f"The terminal is {width}x{height}.\nmodtui needs {SMALLEST[0]}x{SMALLEST[1]}."
            self.strips["small"].show(draw(Message(words), width, height, session.terminal).lines)
            return
        lab, zoomed = session.lab, session.panel if session.zoomed else None
        places = arrange(
            width, height, lab.definition.live_share, lab.definition.square_live, zoomed
        )
        for name, panel in self.panels.items():
            panel.put(places.get(name))
            panel.set_class(name == session.panel, "selected")
        for slot in session.lab.shown:
            self._paint_figure(slot, figures)
        if place := places.get("form"):
            drawing = session.form.draw(place.width - 2, place.height - 2, session.terminal)
            self.panels["form"].present("Parameters", drawing, session.terminal.text(drawing.note))
        self._paint_strips(width, height)
        self._paint_dialog(width, height)

    def click(self, x: int, y: int) -> None:
        """Do what a click means."""
        session = self.session
        if session.dialog and (place := self.dialog.place):
            row = self.dialog.drawing.locate(x - place.x - 2, y - place.y - 1)
            if not place.contains(x, y):
                session.dialog = None
            elif row is not None:
                session.attempt(partial(session.dialog.click, int(row)))
            return
        for name, targets in self._targets.items():
            if (place := self.strips[name].place) and place.contains(x, y):
                session.form.editor = None
                session.key(next((key for end, key in targets if x < end), ""))
        for name, panel in self.panels.items():
            if (place := panel.place) and place.contains(x, y):
                session.attempt(
                    partial(self._click_panel, name, place, x - place.x - 1, y - place.y - 1)
                )

    def _click_panel(self, name: str, place: Region, x: int, y: int) -> None:
        session, panel = self.session, self.panels[name]
        inside = 0 <= y < place.height - 2
        value = panel.drawing.locate(x, y) if inside else None
        if name != "form":
            session.panel, session.form.editor = name, None
            if y < 0:
                session.key("v")
            elif value is not None and not isinstance(
                session.lab.figure(session.view.panel), Message
            ):
                session.lab.click(session.view, value)
        elif value is not None and value < len(session.lab.fields()):
            field = session.form.field
            session.form.select(int(value))
            arrow = place.width - 4 - len(field.shown)
            if session.form.field == field and x >= place.width - 3:
                session.form.nudge(+1)
            elif session.form.field == field and arrow - 1 <= x <= arrow:
                session.form.nudge(-1)
            elif session.form.field == field:
                session.form.edit()

    def _paint_figure(self, slot: PanelName, fresh: bool) -> None:
        session, panel = self.session, self.panels[slot]
        if panel.place is None:
            return
        view, (width, height), terminal = (
            session.lab.shown[slot],
            panel.place.size,
            session.terminal,
        )
        changed = panel.drawn_for != (view, width, height, terminal)
        if panel.coming and panel.coming.done():
            (title, drawing), panel.coming = panel.coming.result(), None
            if not changed:
                panel.present(title, drawing, terminal.text(drawing.note))
        if not (fresh or changed) or (
            (figure := session.lab.figure(slot)) is panel.figure and not changed
        ):
            return

        def make() -> tuple[str, Drawing]:
            title = " · ".join(filter(None, (view.title, figure.state)))
            return shorten(terminal, title, width - 6), draw(
                figure, width - 2, height - 2, terminal
            )

        # A chart takes tens of milliseconds, which a key should not wait for.
        update = not changed and type(figure) is type(panel.figure) and isinstance(figure, _SLOW)
        if update and self._drawn:
            if panel.coming is None:
                panel.figure, panel.coming = figure, self._drawer.submit(make)
                panel.coming.add_done_callback(self._drawn)
            return
        panel.figure, panel.drawn_for, panel.coming = figure, (view, width, height, terminal), None
        title, drawing = make()
        panel.present(title, drawing, terminal.text(drawing.note))

    def _paint_strips(self, width: int, height: int) -> None:
        session = self.session
        header, self._targets["header"] = bars.header(session, width)
        footer, self._targets["footer"] = bars.footer(session, width)
        caption = bars.caption(session, width) if session.caption else []
        status = bars.status(session, width)
        for name, row, lines in (
            ("header", 0, [header]),
            ("status", height - 1 - len(status), status),
            ("footer", height - 1, [footer]),
            ("caption", height - len(caption), caption),
        ):
            self.strips[name].put(Region(0, row, width, len(lines)) if lines else None)
            self.strips[name].show(lines)

    def _paint_dialog(self, width: int, height: int) -> None:
        dialog, terminal = self.session.dialog, self.session.terminal
        if dialog is None:
            self.dialog.put(None)
            return
        wide = min(_DIALOG_WIDTH, width - 2)
        drawing = dialog.draw(wide - 4, height - 5, terminal)
        tall = len(drawing.lines) + 2
        self.dialog.put(Region((width - wide) // 2, 1 + (height - 3 - tall) // 3, wide, tall))
        self.dialog.present(
            shorten(terminal, dialog.title, wide - 6), drawing, terminal.text(drawing.note)
        )

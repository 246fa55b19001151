"""The Textual app: it passes keys and time to the session, and has the painter show it."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from textual import events, on
from textual.app import App, ComposeResult
from textual.filter import LineFilter, NoColor
from textual.message import Message
from textual.pilot import Pilot
from textual.strip import Strip

from engine.base.errors import InputError
from tui.app.cast import CastFile
from tui.app.driver import Budget, SturdyDriver, TerminalLost
from tui.app.painter import Painter
from tui.app.session import Session
from tui.app.themes import theme_of
from tui.app.widgets import AsciiFilter

_DOZE_SECONDS = 0.6
"""Once nothing has changed for this long, the app looks only this often."""
_SETTLE_SECONDS = 0.03
"""After a change, the time that quick work gets to finish before its panel is emptied."""


@dataclass(frozen=True)
class Pace:
    """Frames a second, and the most bytes a second that they may take."""

    fps: float = 12
    bytes_per_second: float = 42_000
    strict: bool = False
    """The limit holds for answers to keys too."""


SLOW_LINK = Pace(4, 8_000, strict=True)


class _Drawn(Message):
    """A drawing is ready."""


class ModtuiApp(App[None]):
    """With ``pace=None`` it has no clock of its own, and `advance` moves it."""

    CSS_PATH = "app.tcss"
    TITLE = "modtui"
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = None
    ALLOW_SELECT = False

    def __init__(self, session: Session, pace: Pace | None = Pace()) -> None:
        self.session = session
        self._look_filters: list[LineFilter] = []
        self._look_filters += [AsciiFilter()] * session.terminal.ascii
        self._look_filters += [NoColor()] * (session.terminal.depth == "none")
        super().__init__(driver_class=SturdyDriver)
        self.painter = Painter(session, (lambda _: self.post_message(_Drawn())) if pace else None)
        self.script_runner: Callable[[float], None] | None = None
        """Plays a script; it is called before each tick."""
        self.cut_off = False
        self._pace = pace
        self._budget = Budget(
            pace.bytes_per_second if pace else 0, strict=bool(pace and pace.strict)
        )
        self._cast: CastFile | None = None
        self._ticked = time.monotonic()
        self._settling = False
        self._changes, self._changed = 0, self._ticked
        self._use_theme()

    def compose(self) -> ComposeResult:
        """One set of widgets serves every lab."""
        yield from self.painter.widgets

    def get_line_filters(self) -> Sequence[LineFilter]:
        """The look decides about colour, not Textual's own reading of ``NO_COLOR``."""
        return self._look_filters

    def on_mount(self) -> None:
        """Show the first frame, and only then start the work, whose imports would delay it."""
        self.screen.set_class(not self.session.terminal.rich_colours, "plain")
        self.painter.paint(self.size)
        if self._pace:
            self.call_after_refresh(self.session.wake)
            self.set_interval(1 / self._pace.fps, self._tick)

    def on_unmount(self) -> None:
        """Stop the work and the recording."""
        self.session.stop(0)
        self.painter.close()
        self.session.recording = ""
        self._record()

    async def on_event(self, event: events.Event) -> None:
        """Input goes straight to the session, in the order in which it came."""
        session = self.session
        if isinstance(event, events.Key):
            printable = event.is_printable and event.key != "space"
            self.press(event.character if printable and event.character else event.key)
        elif isinstance(event, events.Paste):
            session.paste(event.text)
            self._respond()
        elif isinstance(event, events.MouseDown):
            self.painter.click(event.screen_x, event.screen_y)
            self._respond()
        elif isinstance(event, events.MouseScrollUp | events.MouseScrollDown):
            self.press("up" if isinstance(event, events.MouseScrollUp) else "down")
        elif not isinstance(event, events.MouseEvent):
            await super().on_event(event)

    def on_resize(self, event: events.Resize) -> None:
        """Lay the panels out again."""
        self.painter.paint(event.size)

    @on(_Drawn)
    def _show_drawing(self) -> None:
        self.painter.paint(self.size, figures=False)

    def on_terminal_lost(self, _: TerminalLost) -> None:
        """Leave, so that the session can be saved."""
        self.cut_off = True
        self.exit()

    def press(self, key: str) -> None:
        """Use a key of the user's. It ends a script that is playing."""
        if self.script_runner and self._pace:
            self.script_runner, self.session.caption = None, ""
            self.session.dialog = self.session.form.editor = None
            key = key if key in ("q", "ctrl+c") else ""
        self.session.key(key)
        self._respond()

    def advance(self, seconds: float) -> None:
        """Let time pass, and draw."""
        if self.script_runner:
            self.script_runner(seconds)
        self.session.tick(seconds)
        self._use_theme()
        self.painter.paint(self.size)
        if self.session.finished:
            self.exit()

    async def settle(self, pilot: Pilot[None]) -> None:
        """Wait until Textual has applied every change of style and layout."""
        for _ in range(2):
            await pilot._wait_for_screen()
            self.screen._refresh_layout()

    def screen_lines(self) -> list[Strip]:
        """What is on the screen now."""
        return self.screen._compositor.render_strips()

    def _respond(self) -> None:
        session = self.session
        if session.finished:
            self.exit()
        if session.clipboard:
            self.copy_to_clipboard(session.clipboard)
            session.clipboard = ""
        self._use_theme()
        self.painter.paint(self.size, figures=False)
        if self._pace and not self._settling:
            self._settling = True
            self.set_timer(_SETTLE_SECONDS, self._settled)

    def _settled(self) -> None:
        self._settling = False
        self._tick(forced=True)  # what the key has made stale must go, whatever the budget

    def _tick(self, forced: bool = False) -> None:
        self._record()
        now, changes = time.monotonic(), sum(widget.changes for widget in self.painter.widgets)
        if forced or changes != self._changes or self.session.busy or self.script_runner:
            self._changes, self._changed = changes, now
        if now - self._changed > _DOZE_SECONDS > now - self._ticked:
            return
        if not self._settling and self._budget.allows(self._driver, urgent=forced):
            seconds, self._ticked = min(now - self._ticked, 1.0), now
            self.advance(seconds)

    def _record(self) -> None:
        session = self.session
        try:
            if self._cast and self._cast.path != session.recording:
                cast, self._cast = self._cast, None
                cast.close()
            if session.recording:
                self._cast = self._cast or CastFile(session.recording, session.terminal)
                self._cast.add(self.screen_lines())
        except InputError as error:
            self._cast, session.recording = None, ""
            session.notify(str(error), bad=True)

    def _use_theme(self) -> None:
        theme = theme_of(self.session.terminal)
        if self.theme != theme.name:
            self.register_theme(theme)
            self.theme = theme.name

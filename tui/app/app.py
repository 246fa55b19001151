"""The Textual app: it passes keys and time to the session, and has the painter show it."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import Protocol

from textual import events, on
from textual.app import App, ComposeResult
from textual.filter import LineFilter, NoColor
from textual.message import Message
from textual.pilot import Pilot
from textual.strip import Strip

from engine.base.errors import InputError, RunError
from tui.app import textual_internals
from tui.app.cast import CastFile
from tui.app.driver import SturdyDriver, TerminalLost
from tui.app.idle_compiling import IdleCompiling
from tui.app.pace import Budget, Pace
from tui.app.painter import Painter
from tui.app.session import Session
from tui.app.themes import theme_of
from tui.app.widgets import AsciiFilter

_DOZE_SECONDS = 0.6
"""Once nothing has changed for this long, the app looks only this often."""
_SETTLE_SECONDS = 0.03
"""After a key, the time that quick work gets to finish before its panel is emptied."""
_TYPING_SECONDS = 0.5
"""For this long after a key, another is likely to follow."""
_LONGEST_TICK_SECONDS = 1.0
"""After a stall, the animation does not try to catch up by more than this."""


class Presenter(Protocol):
    """Something that works the app in the user's place: a script, or the tour."""

    def advance(self, seconds: float) -> None:
        """Do whatever is due."""

    def key(self, key: str) -> bool:
        """Use a key of the user's. False means that the user takes over."""


class _Drawn(Message):
    """A drawing that was made in the background is ready."""


class ModtuiApp(App[None]):
    """With ``pace=None`` it has no clock of its own, and `advance` moves it."""

    CSS_PATH = "app.tcss"
    TITLE = "modtui"
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = None
    ALLOW_SELECT = False

    def __init__(self, session: Session, pace: Pace | None) -> None:
        self.session = session
        # Textual asks for the filters while it sets itself up.
        self._terminal_filters: list[LineFilter] = []
        if session.terminal.ascii:
            self._terminal_filters.append(AsciiFilter())
        if session.terminal.depth == "none":
            self._terminal_filters.append(NoColor())
        super().__init__(driver_class=SturdyDriver)

        self.painter = Painter(session)
        if pace:
            self.painter.draw_in_background(then=lambda: self.post_message(_Drawn()))
        self.presenter: Presenter | None = None
        self.cut_off = False
        """Whether the app ended because its terminal was lost, or on a signal."""
        self.finished_casts: list[str] = []
        self._pace = pace
        self._budget = Budget(pace or Pace())
        self._idle_compiling = IdleCompiling(session)
        self._cast: CastFile | None = None
        self._settling = False
        self._last_tick_time = time.monotonic()
        self._last_key_time = 0.0
        self._last_change_time = self._last_tick_time
        self._lines_repainted = 0
        self._use_theme()

    def compose(self) -> ComposeResult:
        yield from self.painter.widgets

    def get_line_filters(self) -> Sequence[LineFilter]:
        # Our terminal style decides about colour, and not Textual's own reading of NO_COLOR.
        return self._terminal_filters

    def on_mount(self) -> None:
        self.painter.paint(self.size)
        # After Ctrl-Z and fg, the terminal has forgotten what it showed.
        self.app_resume_signal.subscribe(self, lambda _: self.screen.refresh(layout=True))
        if self._pace:
            # The work starts after the first frame, which its imports would delay.
            self.call_after_refresh(self.session.wake)
            self.set_interval(1 / self._pace.fps, self._tick)

    def on_unmount(self) -> None:
        self.session.stop(0)
        self.painter.close()
        self.session.recording = ""
        self._record()

    async def on_event(self, event: events.Event) -> None:
        # Input goes straight to the session, in the order in which it came.
        match event:
            case events.Key(key="ctrl+z"):
                self.action_suspend_process()
            case events.Key():
                self.press(_key_name(event))
            case events.Paste():
                self.session.paste(event.text)
                self._respond()
            case events.MouseDown():
                self.painter.click(event.screen_x, event.screen_y)
                self._respond()
            case events.MouseScrollUp():
                self.press("up")
            case events.MouseScrollDown():
                self.press("down")
            case events.MouseEvent():
                pass
            case _:
                await super().on_event(event)

    def on_resize(self, event: events.Resize) -> None:
        self.painter.paint(event.size)

    @on(_Drawn)
    def _show_drawing(self) -> None:
        self.painter.paint(self.size, new_results=False)

    def on_terminal_lost(self, _: TerminalLost) -> None:
        self.cut_off = True
        self.exit()

    def press(self, key: str) -> None:
        """Use a key of the user's."""
        if self.presenter is None:
            self.session.key(key)
        elif not self.presenter.key(key):
            self.presenter = None
            # The key that takes over does nothing else, unless it quits.
            if key in ("q", "ctrl+c"):
                self.session.key(key)
        self._respond()

    def advance(self, seconds: float) -> None:
        """Let time pass, and draw."""
        if self.presenter:
            self.presenter.advance(seconds)
        self.session.tick(seconds)
        self._use_theme()
        self.painter.paint(self.size)
        if self.session.finished:
            self.exit()

    async def settle(self, pilot: Pilot[None]) -> None:
        """Wait until Textual has applied every change of style and layout."""
        await textual_internals.settle(self, pilot)

    def screen_lines(self) -> list[Strip]:
        """What is on the screen now."""
        return textual_internals.screen_lines(self)

    def _respond(self) -> None:
        """Show the effect of a key at once, and what follows from it a moment later."""
        session = self.session
        self._last_key_time = time.monotonic()
        if session.finished:
            self.exit()
        if session.clipboard:
            self.copy_to_clipboard(session.clipboard)
            session.clipboard = ""
        self._use_theme()
        self.painter.paint(self.size, new_results=False)
        if self._pace and not self._settling:
            self._settling = True
            self.set_timer(_SETTLE_SECONDS, self._settled)

    def _settled(self) -> None:
        self._settling = False
        self._tick(answers_key=True)

    def _tick(self, answers_key: bool = False) -> None:
        self._record()
        now = time.monotonic()
        repainted = sum(widget.lines_repainted for widget in self.painter.widgets)
        if answers_key or repainted != self._lines_repainted or self.session.busy or self.presenter:
            self._lines_repainted = repainted
            self._last_change_time = now

        dozing = now - self._last_change_time > _DOZE_SECONDS
        elapsed = now - self._last_tick_time
        if dozing and elapsed < _DOZE_SECONDS:
            return
        if not self._settling and self._link_has_room(answers_key):
            self._last_tick_time = now
            self._idle_compiling.tick(elapsed)
            # Even on its own thread, a chart slows the answer to a key. So while the user is
            # typing, charts are begun only just after a key, when the next is furthest away.
            is_typing = now - self._last_key_time < _TYPING_SECONDS
            self.painter.charts_wait = is_typing and not answers_key
            self.advance(min(elapsed, _LONGEST_TICK_SECONDS))

    def _link_has_room(self, answers_key: bool) -> bool:
        driver = textual_internals.driver_of(self)
        if not isinstance(driver, SturdyDriver):
            return True  # there is no terminal
        within_budget = self._budget.allows(driver.bytes_sent, answers_key=answers_key)
        return within_budget and not driver.backed_up

    def _record(self) -> None:
        """Add the screen to the cast, which is opened and closed as the session asks."""
        session = self.session
        try:
            if self._cast and self._cast.path != session.recording:
                self._cast.close()
                self.finished_casts.append(self._cast.path)
                self._cast = None
            if session.recording:
                self._cast = self._cast or CastFile(session.recording, session.terminal)
                self._cast.add(self.screen_lines())
        except (InputError, RunError) as error:
            self._cast = None
            session.recording = ""
            session.notify(str(error), bad=True)

    def _use_theme(self) -> None:
        theme = theme_of(self.session.terminal)
        if self.theme != theme.name:
            self.register_theme(theme)
            self.theme = theme.name


def _key_name(event: events.Key) -> str:
    """The character itself, such as "?" for Textual's "question_mark", or else the key's name."""
    if event.is_printable and event.character and event.key != "space":
        return event.character
    return event.key

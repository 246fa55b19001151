"""Runs the app in a real terminal, and leaves that terminal and the work in order."""

from __future__ import annotations

import asyncio
import os
import signal
import sys
import threading
from contextlib import suppress
from typing import TYPE_CHECKING

from tui.app.autosave import save_session
from tui.app.cast import describe_cast
from tui.app.collector import spare_imports
from tui.app.pace import Pace
from tui.app.session import Session
from tui.base.signals import STOP_SIGNALS

if TYPE_CHECKING:
    from tui.app.app import ModtuiApp, Presenter

_SECONDS_TO_LEAVE = 1.5
_COLOUR_SYSTEMS = {"truecolor": "truecolor", "256": "256", "16": "standard", "none": "standard"}
_SIGNAL_STATUS = 128
"""A shell reports a program that a signal ended with this number plus the signal's."""


def launch(session: Session, *, pace: Pace, mouse: bool, presenter: Presenter | None = None) -> int:
    """Run until the user quits or the connection ends, and return the exit status."""
    # Textual reads these as it is imported. Sizes in the environment would hide a resize.
    os.environ["TEXTUAL_COLOR_SYSTEM"] = _COLOUR_SYSTEMS[session.terminal.depth]
    os.environ.setdefault("TEXTUAL_DISABLE_KITTY_KEY", "1")
    os.environ.setdefault("ESCDELAY", "50")
    # Textual may wait two of its frames before it shows a key's effect. It draws only what has
    # changed, and `Pace` limits that, so a high rate costs nothing.
    os.environ.setdefault("TEXTUAL_FPS", "250")
    for name in ("COLUMNS", "LINES"):
        os.environ.pop(name, None)
    from tui.app.app import ModtuiApp

    app = ModtuiApp(session, pace)
    app.presenter = presenter
    sys.setswitchinterval(0.001)  # a key needs the GIL many times over, each time after this wait
    spare_imports()

    ending = _Ending(app)
    asyncio.run(ending.run_app(mouse=mouse))
    crashed = bool(app.return_code)
    ending.save_once(cut_off=app.cut_off or crashed)
    session.stop(0.2)

    if ending.signal_number:
        return _SIGNAL_STATUS + ending.signal_number
    if app.cut_off:
        return _SIGNAL_STATUS + signal.SIGHUP
    # The app's own notice is gone with its screen, and the commands are for the shell.
    for path in app.finished_casts:
        print(f"modtui: {session.terminal.text(describe_cast(path))}", file=sys.stderr)
    return app.return_code or 0


class _Ending:
    """Sees to it that the session is saved exactly once, however the app ends."""

    def __init__(self, app: ModtuiApp) -> None:
        self.signal_number = 0
        self._app = app
        self._saved = False
        self._saving = threading.Lock()

    async def run_app(self, *, mouse: bool) -> None:
        loop = asyncio.get_running_loop()

        def on_signal(number: int, _: object) -> None:
            if self.signal_number:
                return
            self.signal_number = number
            self._app.cut_off = True
            # A stalled link can block the app for good, so it gets only so long to leave.
            watchdog = threading.Timer(_SECONDS_TO_LEAVE, self._give_up)
            watchdog.daemon = True
            watchdog.start()
            if not loop.is_closed():
                loop.call_soon_threadsafe(self._app.exit)

        for number in STOP_SIGNALS:
            signal.signal(number, on_signal)
        await self._app.run_async(mouse=mouse)

    def save_once(self, *, cut_off: bool) -> None:
        with self._saving:
            # What the tour did is not the user's work.
            if self._saved or self._app.presenter:
                return
            self._saved = True
            session = self._app.session
            if problem := save_session(session, cut_off=cut_off):
                with suppress(OSError):
                    print(f"modtui: {session.terminal.text(problem)}", file=sys.stderr, flush=True)

    def _give_up(self) -> None:
        self.save_once(cut_off=True)
        os._exit(_SIGNAL_STATUS + self.signal_number)

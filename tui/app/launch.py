"""Runs the app in a real terminal, and leaves that terminal and the work in order."""

import asyncio
import os
import signal
import sys
import threading
from collections.abc import Callable

from tui.app.autosave import rescue
from tui.app.collector import spare_imports
from tui.app.session import Session
from tui.base.signals import STOP_SIGNALS

_LEAVE_SECONDS = 1.5
_DEPTHS = {"truecolor": "truecolor", "256": "256", "16": "standard", "none": "standard"}


def launch(
    session: Session,
    *,
    slow_link: bool,
    fps: float | None,
    mouse: bool,
    script_runner: Callable[[float], None] | None = None,
) -> int:
    """Run until the user quits or the connection ends; return the exit status."""
    # Textual reads these as it is imported. Sizes in the environment would hide a resize.
    os.environ["TEXTUAL_COLOR_SYSTEM"] = _DEPTHS[session.terminal.depth]
    os.environ.setdefault("TEXTUAL_DISABLE_KITTY_KEY", "1")
    os.environ.setdefault("ESCDELAY", "50")
    for name in ("COLUMNS", "LINES"):
        os.environ.pop(name, None)
    from tui.app.app import SLOW_LINK, ModtuiApp, Pace

    pace = SLOW_LINK if slow_link else Pace()
    if fps:
        pace = Pace(
            fps, pace.bytes_per_second * (1 if slow_link else max(fps / pace.fps, 1)), slow_link
        )
    app = ModtuiApp(session, pace)
    app.script_runner = script_runner
    sys.setswitchinterval(0.001)  # a key needs the GIL many times over, each time after this wait
    spare_imports()
    caught: list[int] = []
    saving = threading.Lock()

    def save_once() -> None:
        with saving:
            if app.cut_off:
                app.cut_off = False
                rescue(session)

    def give_up() -> None:
        """A stalled link can block the app for good."""
        save_once()
        os._exit(128 + caught[0])

    async def run() -> None:
        loop = asyncio.get_running_loop()

        def on_signal(number: int, _: object) -> None:
            if not caught:
                caught.append(number)
                app.cut_off = True
                watchdog = threading.Timer(_LEAVE_SECONDS, give_up)
                watchdog.daemon = True
                watchdog.start()
                if not loop.is_closed():
                    loop.call_soon_threadsafe(app.exit)

        for number in STOP_SIGNALS:
            signal.signal(number, on_signal)
        await app.run_async(mouse=mouse)

    asyncio.run(run())
    app.cut_off |= bool(app.return_code)
    lost = app.cut_off
    save_once()
    session.stop(0.2)
    return 128 + caught[0] if caught else app.return_code or (128 + signal.SIGHUP) * lost

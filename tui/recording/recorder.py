"""Records a script with no terminal, on a virtual clock."""

import asyncio
from typing import IO

from textual.pilot import Pilot

from engine.base.errors import InputError, quoted
from tui.app.actions import new_session
from tui.app.app import ModtuiApp
from tui.app.cast import CastEncoder
from tui.base.style import TerminalStyle
from tui.recording.script import MAX_SECONDS, Script
from tui.recording.script_runner import ScriptRunner

# A script's timed waits are limited when it is read. Its keys and other waits get as much again.
_MAX_RECORDED_SECONDS = 2 * MAX_SECONDS


def record_script(script: Script, file: IO[bytes]) -> float:
    """Play a script, write its cast to a file, and return its length in seconds.

    Each frame gets a fixed amount of work, done on this thread, so the frames do not depend on
    how fast or how busy the machine is.
    """
    return asyncio.run(_run_app(script, file))


async def _run_app(script: Script, file: IO[bytes]) -> float:
    terminal = TerminalStyle(script.first_theme, ascii=script.ascii)
    session = new_session(terminal, threads=1, deterministic=True)
    session.compute_budget.applies = True
    runner = ScriptRunner(script, session)
    app = ModtuiApp(session, pace=None)
    app.presenter = runner

    async with app.run_test(size=script.size) as pilot:
        session.wake()
        try:
            return await _record_frames(script, runner, app, pilot, file)
        except (InputError, OSError) as error:
            # An error that left this block would get Textual's crash report.
            failure = error
    raise failure


async def _record_frames(
    script: Script, runner: ScriptRunner, app: ModtuiApp, pilot: Pilot[None], file: IO[bytes]
) -> float:
    encoder = CastEncoder(app.session.terminal)
    frames = 0
    while not runner.finished:
        seconds = frames / script.fps
        if seconds > _MAX_RECORDED_SECONDS:
            raise InputError(f"the recording is longer than the limit of {_MAX_RECORDED_SECONDS} s")
        app.session.compute_budget.earn(1 / script.fps)
        app.advance(1 / script.fps)
        if app.session.finished and frames == 0:
            raise InputError(f"{quoted(script.name)} quits the app before its first frame")
        frames += 1
        if app.session.finished:
            break
        await app.settle(pilot)
        file.write(encoder.encode(seconds, app.screen_lines()))

    seconds = frames / script.fps
    file.write(encoder.end(seconds))
    return seconds

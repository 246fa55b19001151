"""Records a script with no terminal, on a virtual clock."""

import asyncio

from engine.base.errors import InputError
from tui.app.actions import new_session
from tui.app.app import ModtuiApp
from tui.app.cast import CastEncoder
from tui.base.style import TerminalStyle
from tui.recording.script import MAX_SECONDS, Script
from tui.recording.script_runner import ScriptRunner


def record(script: Script) -> tuple[str, float]:
    """The cast's text and its length in seconds.

    Each frame gets a fixed amount of work, done on this thread, so the frames do not depend on
    how fast or how busy the machine is.
    """
    return asyncio.run(_record(script))


async def _record(script: Script) -> tuple[str, float]:
    first = script.steps[0]
    terminal = TerminalStyle(first.text if first.verb == "theme" else "dark", ascii=script.ascii)
    session = new_session(terminal, threads=1, deterministic=True)
    app, encoder = ModtuiApp(session, pace=None), CastEncoder(terminal)
    app.script_runner = script_runner = ScriptRunner(script, session)
    parts, frame, failure = [], 0, None
    async with app.run_test(size=script.size) as pilot:
        session.wake()
        try:
            while not script_runner.finished and not session.finished:
                if frame > 2 * MAX_SECONDS * script.fps:
                    raise InputError(f"the recording is longer than {2 * MAX_SECONDS} s")
                app.advance(1 / script.fps)
                if not session.finished:
                    await app.settle(pilot)
                    parts.append(encoder.encode(frame / script.fps, app.screen_lines()))
                frame += 1
        except InputError as error:
            failure = error
    if failure:
        raise failure
    return "".join([*parts, encoder.end(frame / script.fps)]), frame / script.fps

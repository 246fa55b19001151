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
    first_step = script.steps[0]
    theme = first_step.text if first_step.verb == "theme" else "dark"
    terminal = TerminalStyle(theme, ascii=script.ascii)
    session = new_session(terminal, threads=1, deterministic=True)
    runner = ScriptRunner(script, session)
    app = ModtuiApp(session, pace=None)
    app.presenter = runner

    encoder = CastEncoder(terminal)
    parts = []
    frame = 0
    failure = None
    async with app.run_test(size=script.size) as pilot:
        session.wake()
        # An error that left this block would get Textual's crash report, so it is raised after.
        try:
            while not runner.finished and not session.finished:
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
    seconds = frame / script.fps
    return "".join([*parts, encoder.end(seconds)]), seconds

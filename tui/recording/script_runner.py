"""Plays a script on a session, on whatever clock calls it."""

from collections.abc import Callable, Generator

from engine.base.errors import InputError, RunError, unknown_choice_error
from engine.base.settings import find_preset
from tui.app.actions import show_view, use_preset
from tui.app.session import Session
from tui.recording.script import Script, Step

_KEY_SECONDS = 0.25
_LETTER_SECONDS = 0.08
_PATIENCE_SECONDS = 300

Play = Generator[None, float, None]
"""Receives the seconds that have passed, each time that it waits."""


class ScriptRunner:
    """Call it with the seconds since the last call, until it is `finished`."""

    def __init__(self, script: Script, session: Session) -> None:
        self.finished = False
        self._script, self._session = script, session
        self._play = self._all_steps()
        next(self._play)

    def __call__(self, seconds: float) -> None:
        """Do whatever is due. A wrong line raises `InputError`."""
        try:
            if not self.finished:
                self._play.send(seconds)
        except StopIteration:
            self.finished = True

    def _all_steps(self) -> Play:
        yield
        for step in self._script.steps:
            try:
                yield from self._step(step)
                if self._session.failure:
                    raise InputError(self._session.failure)
            except (InputError, RunError) as error:
                raise self._script.error(step.line, error) from None

    def _step(self, step: Step) -> Play:
        session, text = self._session, step.text
        match step.verb:
            case "theme":
                session.restyle(theme=text)
            case "lab":
                session.switch(text)
            case "preset":
                use_preset(session, find_preset(session.lab.definition.presets, text))
                session.notice = ""
            case "view":
                show_view(session, session.lab.definition.view(text))
            case "open":
                session.open(text)
            case "caption":
                session.caption = text
            case "set":
                name, value = text.split(maxsplit=1)
                names = [field.parameter.name for field in session.lab.fields()]
                if name not in names:
                    raise unknown_choice_error("parameter", name, names)
                session.lab.enter(name, value)
                session.lab.selected = name
            case "press" | "type":
                for key in text.split() if step.verb == "press" else text:
                    session.key(key)
                    yield from _sleep(_KEY_SECONDS if step.verb == "press" else _LETTER_SECONDS)
            case "wait" if text == "converged":
                yield from self._until(lambda: session.lab.converged)
            case "wait" if text == "done":
                yield from self._until(lambda: not session.lab.computing)
            case "wait":
                yield from _sleep(float(text))

    def _until(self, condition: Callable[[], bool]) -> Play:
        waited = yield
        while not condition() and not self._session.failure:
            waited += yield
            if waited > _PATIENCE_SECONDS:
                hint = "; the run is paused" * self._session.lab.playback.paused
                raise InputError(f"still waiting after {_PATIENCE_SECONDS} s{hint}")


def _sleep(seconds: float) -> Play:
    while seconds > 1e-9:
        seconds -= yield

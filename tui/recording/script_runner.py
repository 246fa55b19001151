"""Plays a script on a session, on whatever clock calls it."""

from collections.abc import Callable, Generator, Iterable, Sequence

from engine.base.errors import InputError, RunError, unknown_choice_error
from engine.base.settings import find_preset
from tui.app.dialogs.dialog import Dialog
from tui.app.palettes import use_preset
from tui.app.session import Session
from tui.recording.script import Action, Condition, Script, Step

_KEY_SECONDS = 0.25
_LETTER_SECONDS = 0.08
_LONGEST_WAIT_SECONDS = 300
_NEED_AN_ANSWER = (Action.LAB, Action.PRESET, Action.VIEW, Action.OPEN, Action.SET)
"""After an ``open`` that asks a question, these would go on without the file."""

Play = Generator[None, float, None]
"""A part of a script being played. Each ``yield`` waits for a frame, and gets its seconds."""


class ScriptRunner:
    """Call `advance` with the seconds since the last call, until it is `finished`."""

    def __init__(
        self, script: Script, session: Session, steps: Sequence[Step] | None = None
    ) -> None:
        """``steps`` picks a part of the script."""
        self.finished = False
        self._script = script
        self._session = session
        self._question: Dialog | None = None
        self._play = self._play_steps(steps or script.steps)
        # A generator can be sent a value only once it has reached its first yield.
        next(self._play)

    def advance(self, seconds: float) -> None:
        """Do whatever is due. A wrong line raises `InputError`."""
        if self.finished:
            return
        try:
            self._play.send(seconds)
        except StopIteration:
            self.finished = True

    def key(self, key: str) -> bool:
        """A script has no keys of its own, so any key takes over."""
        return False

    def _play_steps(self, steps: Sequence[Step]) -> Play:
        yield
        for step in steps:
            try:
                yield from self._play_step(step)
                if self._session.failure:
                    raise InputError(self._session.failure)
            except (InputError, RunError) as error:
                raise self._script.error(step.line, error) from None
            # Each instruction is one step for the undo key, as each edit of the user's is.
            self._session.lab.remember()

    def _play_step(self, step: Step) -> Play:
        session = self._session
        text = step.text
        is_unanswered = self._question is not None and self._question is session.dialog
        if is_unanswered and step.action in _NEED_AN_ANSWER:
            raise InputError(
                "the app is still asking how to read the file that was opened; answer with press, "
                "or give the file to a parameter, as in: set series FILE"
            )
        match step.action:
            case Action.THEME:
                session.restyle(theme=text)
            case Action.LAB:
                session.switch(text)
            case Action.PRESET:
                use_preset(session, find_preset(session.lab.definition.presets, text))
                session.notice = ""
            case Action.VIEW:
                session.show_view(session.lab.definition.view(text))
            case Action.OPEN:
                earlier_dialog = session.dialog
                session.open(text)
                if session.dialog is not earlier_dialog:
                    self._question = session.dialog
            case Action.CAPTION:
                session.caption = text
            case Action.SET:
                self._set(*text.split(maxsplit=1))
            case Action.PRESS:
                yield from self._press(text.split(), _KEY_SECONDS)
            case Action.TYPE:
                yield from self._press(text, _LETTER_SECONDS)
            case Action.WAIT:
                yield from self._wait(text)

    def _set(self, name: str, value: str) -> None:
        lab = self._session.lab
        names = [field.name for field in lab.fields()]
        if name not in names:
            raise unknown_choice_error("parameter", name, names)
        lab.enter(name, value)
        lab.selected = name

    def _press(self, keys: Iterable[str], seconds_each: float) -> Play:
        for key in keys:
            self._session.key(key)
            yield from _sleep(seconds_each)

    def _wait(self, text: str) -> Play:
        session = self._session
        if text == Condition.CONVERGED:
            yield from self._until(lambda: session.lab.converged)
        elif text == Condition.DONE:
            yield from self._until(lambda: not session.lab.computing)
        else:
            yield from _sleep(float(text))

    def _until(self, condition: Callable[[], bool]) -> Play:
        # The work has to be done anyway, so holding it back would only lengthen the recording.
        budget = self._session.compute_budget
        applied = budget.applies
        budget.applies = False
        # The work that the last instruction asked for starts only with the next frame.
        waited = yield
        while not condition() and not self._session.failure:
            waited += yield
            if waited > _LONGEST_WAIT_SECONDS:
                reason = f"still waiting after {_LONGEST_WAIT_SECONDS} s"
                if self._session.lab.playback.paused:
                    reason += "; the run is paused"
                raise InputError(reason)
        budget.applies = applied


def _sleep(seconds: float) -> Play:
    # Twelve twelfths must make a whole second, in spite of rounding.
    while seconds > 1e-9:
        seconds -= yield

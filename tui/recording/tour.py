"""The guided tour: a script that the user can pause, and step through by its captions."""

from importlib.resources import files

from engine.base.errors import InputError
from tui.app.session import Session
from tui.recording.script import Action, Script, Step, parse_script
from tui.recording.script_runner import ScriptRunner


def tour_script() -> Script:
    """The script of the tour."""
    return parse_script((files("tui.recording") / "tour.txt").read_text("utf-8"), "tour")


class Tour:
    """Each caption begins a stop. A stop sets up all that it needs, so any can be jumped to."""

    def __init__(self, script: Script, session: Session) -> None:
        self._script = script
        self._session = session
        self._stops = _split_into_stops(script.steps)
        self._paused = False
        self._go_to(0)

    def advance(self, seconds: float) -> None:
        """Do whatever is due."""
        if self._paused:
            return
        try:
            self._runner.advance(seconds)
        except InputError as error:
            self._session.notify(str(error), bad=True)
        if self._runner.finished and self._stop + 1 < len(self._stops):
            self._go_to(self._stop + 1)

    def key(self, key: str) -> bool:
        """Space pauses, and the arrows go to another stop. Any other key takes over."""
        if key == "space":
            self._paused = not self._paused
            self._session.lab.playback.paused = self._paused
            self._show_controls()
        elif key == "left":
            self._skip_to(max(self._stop - 1, 0))
        elif key == "right":
            self._skip_to(min(self._stop + 1, len(self._stops) - 1))
        elif key in ("q", "ctrl+c", "ctrl+q"):
            self._session.finished = True
        else:
            self._hand_over()
            return False
        return True

    def _skip_to(self, stop: int) -> None:
        self._paused = False
        self._session.lab.playback.paused = False
        self._go_to(stop)
        self.advance(0)  # a pause that follows at once must already find the new caption

    def _go_to(self, stop: int) -> None:
        self._close_dialogs()
        self._stop = stop
        self._runner = ScriptRunner(self._script, self._session, self._stops[stop])
        self._show_controls()

    def _show_controls(self) -> None:
        done = self._stop + 1
        dots = "●" * done + "○" * (len(self._stops) - done)
        space = "space pause"
        if self._paused:
            space = "paused: space goes on"
        self._session.tour_controls = (
            f"{dots} {done}/{len(self._stops)} · {space} · ← back · → next · esc take over"
        )

    def _close_dialogs(self) -> None:
        self._session.dialog = None
        self._session.form.stop_editing()

    def _hand_over(self) -> None:
        self._close_dialogs()
        self._session.caption = ""
        self._session.tour_controls = ""
        self._session.lab.playback.paused = False


def _split_into_stops(steps: tuple[Step, ...]) -> list[list[Step]]:
    stops: list[list[Step]] = []
    for step in steps:
        if not stops or (step.action is Action.CAPTION and step.text):
            stops.append([])
        stops[-1].append(step)
    return stops

"""The app's state: its labs, what is selected, and where a key goes. It knows no widget."""

from __future__ import annotations

import dataclasses
import os
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from engine.api.models import find_model
from engine.base.errors import AmbiguousInput, InputError, RunError, quoted
from engine.base.settings import Settings
from engine.files.settings_file import read_settings
from engine.runtime.context import RunContext
from engine.runtime.isolated_call import close_subprocesses
from engine.sweeps.run_format import is_run
from engine.sweeps.run_reader import latest_plan
from tui.app.background_task import BackgroundTask
from tui.app.dialogs.dialog import Dialog
from tui.app.dialogs.file_preview import FilePreview
from tui.app.dialogs.menu import Menu
from tui.app.dialogs.question import FileQuestion, Question
from tui.app.form import Form
from tui.base.jobs import JobRunner, ThreadJobRunner, describe_failure
from tui.base.style import TerminalStyle
from tui.figures.kinds import Figure
from tui.figures.provenance import Provenance
from tui.labkit.compute_budget import ComputeBudget
from tui.labkit.controls import Key, Option
from tui.labkit.history import History
from tui.labkit.host import WRITING, Retry
from tui.labkit.lab import Lab
from tui.labkit.view import LabView
from tui.labs.registry import lab_class

T = TypeVar("T")
PANELS = ("main", "live", "side", "form")
_NOTICE_SECONDS = 5.0
_ERROR_SECONDS = 10.0
_SYNONYMS = {"=": "+", "_": "-", "f1": "?", "ctrl+p": ":", "ctrl+r": "Y", "ctrl+y": "Y"}


class Session:
    """Everything happens at once and in order, so a burst of keys means what it would slowly."""

    def __init__(
        self,
        terminal: TerminalStyle,
        threads: int | None,
        lab: str = "recall",
        *,
        deterministic: bool = False,
    ) -> None:
        self.terminal = terminal
        self.threads = threads
        self.deterministic = deterministic
        self.compute_budget = ComputeBudget()
        self.awake = threading.Event()
        """Work waits for this, so that its imports do not delay the first frame."""
        self.labs: dict[str, Lab[Any]] = {}
        self.forms: dict[str, Form] = {}
        self.lab = self._lab(lab)
        self.panel = PANELS[0]
        self.zoomed = False
        self.dialog: Dialog | None = None
        self.notice = ""
        self.notice_is_bad = False
        self.caption = ""
        """What a script says at the bottom of the screen."""
        self.tour_controls = ""
        """The progress and the keys of the tour, while it plays."""
        self.clipboard = ""
        """Text that the app is to copy."""
        self.recording = ""
        """The file that is being recorded to, or is asked for."""
        self.finished = False
        self.prepares_other_labs = False
        """Whether `tui.app.idle_compiling` has begun its work."""
        self.plain_launch = False
        """Whether the command line asked for no settings, file or lab."""
        self.background_tasks: list[BackgroundTask[Any]] = []
        self.common_keys: list[Key] = []
        self._notice_seconds_left = 0.0
        self._quits_after_writing = False
        self._preview_runner = self.runner()

    @property
    def form(self) -> Form:
        """The form of the lab in front."""
        return self.forms[self.lab.name]

    @property
    def view(self) -> LabView:
        """The view in the selected panel; the main one if that is the form."""
        for panel, view in self.lab.shown.items():
            if panel == self.panel:
                return view
        return self.lab.shown["main"]

    @property
    def figure(self) -> Figure:
        """What that view shows."""
        return self.lab.figure(self.view.panel)

    @property
    def is_untouched(self) -> bool:
        """Whether everything is still as a plain launch leaves it."""
        return len(self.labs) == 1 and self.lab.history.is_empty and self.plain_launch

    @property
    def is_waiting(self) -> bool:
        """Whether there is work that Escape would cancel."""
        return bool(self.background_tasks) or self.lab.analyses.pending(self.lab.wanted())

    @property
    def failure(self) -> str:
        """Why background work has failed, if it has."""
        return next((runner.failure for runner in self.lab.runners if runner.failure), "")

    @property
    def busy(self) -> bool:
        """Whether any background work is under way."""
        runners = [*self.lab.runners, self._preview_runner]
        return bool(self.background_tasks) or any(runner.busy for runner in runners)

    def bindings(self) -> list[Key]:
        """Every key that works now."""
        return [*self.lab.keys(), *self.common_keys]

    # What a lab may ask for: see `tui.labkit.host.Host`.

    def runner(self) -> JobRunner[Any]:
        if self.deterministic:
            return JobRunner()
        return ThreadJobRunner(self.awake)

    def notify(self, text: str, *, bad: bool = False, seconds: float = _NOTICE_SECONDS) -> None:
        self.notice = text
        self.notice_is_bad = bad
        self._notice_seconds_left = _ERROR_SECONDS if bad else seconds

    def prompt(
        self,
        title: str,
        hint: str,
        text: str,
        then: Callable[[str], object],
        *,
        files: bool = False,
    ) -> None:
        if files:
            preview = FilePreview(self._preview_runner, series=self.lab.definition.reads_series)
            self.dialog = FileQuestion(title, hint, text, then, preview)
        else:
            self.dialog = Question(title, hint, text, then)

    def choose(
        self, title: str, options: Sequence[Option], first: int = 0, about: str = ""
    ) -> None:
        self.dialog = Menu(title, options, first, about)

    def show_error(self, error: Exception, retry: Retry | None = None) -> None:
        if not (isinstance(error, AmbiguousInput) and retry):
            self.notify(describe_failure(error), bad=True)
            return
        options = [
            Option(choice, "", partial(retry, error.option, choice)) for choice in error.choices
        ]
        self.choose(f"Choose: {error.option}", options, about=f"{error.cause}.")

    def run_in_background(
        self,
        what: str,
        work: Callable[[RunContext], T],
        then: Callable[[T], object],
        retry: Retry | None = None,
    ) -> None:
        if not self.deterministic and self.awake.is_set():
            task = BackgroundTask(
                what=what, work=work, then=then, retry=retry, runner=self.runner()
            )
            task.start(self.threads)
            self.background_tasks.append(task)
            return
        # With no screen yet, or on the virtual clock, the work is done here and now.
        try:
            result = work(RunContext(self.threads))
        except AmbiguousInput as error:
            can_ask = retry is not None and self.awake.is_set()
            if not can_ask:
                raise
            self.show_error(error, retry)
        else:
            then(result)

    def open_in(self, lab: str, path: str) -> None:
        self.switch(lab).open(path)

    # What keys and scripts do

    def cancel(self) -> None:
        """Give up what is being waited for."""
        if self.is_waiting:
            self.notify("Cancelled.")
        for task in self.background_tasks:
            task.runner.cancel()
        self.background_tasks = []
        self._quits_after_writing = False
        self.lab.analyses.cancel()

    def quit(self) -> None:
        """Finish, but not before the files that are being written are there."""
        if any(task.what == WRITING for task in self.background_tasks):
            self._quits_after_writing = True
            self.notify("Quitting as soon as the file is written. Ctrl-C quits without it.")
        else:
            self.finished = True

    def switch(self, name: str) -> Lab[Any]:
        """Bring a lab to the front. The one that was there stops working."""
        lab = self._lab(name)
        if lab is not self.lab:
            self.lab.sleep()
            self.lab = lab
            self.panel = PANELS[0]
            self.zoomed = False
            lab.wake()
        return lab

    def show_view(self, view: LabView) -> None:
        """Put a view in its panel, and select that."""
        self.lab.show(view)
        self.panel = self.lab.panel_of(view)

    def provenance(self) -> Provenance:
        """What a file that is saved from the lab in front records."""
        return self.lab.provenance(self.lab.shown["main"])

    def load(self, settings: Settings) -> None:
        """Take on settings, in the lab that they name."""
        lab = self._lab(settings.lab or self.lab.name)
        view = lab.definition.view(settings.view) if settings.view else None
        lab.load(settings)
        self.switch(lab.name)
        if view:
            lab.show(view)

    def open(self, path: str, *, more: bool = False) -> None:
        """Open settings, or whatever else the lab in front can open."""
        if is_run(os.path.expanduser(path)):
            self.switch(latest_plan(path, find_model).model.name).open(path)
            return
        if not path.lower().endswith(".toml"):
            self.lab.open(path, more=more)
            return
        settings = read_settings(path)
        try:
            self.load(settings)
        except InputError as error:
            raise InputError(f"{quoted(path)}: {error}") from None

    def restyle(self, **changes: Any) -> None:
        """Change the terminal style."""
        self.terminal = dataclasses.replace(self.terminal, **changes)

    # Time and input

    def tick(self, seconds: float) -> None:
        """Let time pass."""
        self._notice_seconds_left -= seconds
        if self._notice_seconds_left <= 0:
            self.notice = ""
        for task in list(self.background_tasks):
            if (outcome := task.runner.poll()) is not None:
                self.background_tasks.remove(task)
                self.attempt(partial(task.finish, self, outcome))
                # After a failure the app stays open, so that the reason can be read.
                if isinstance(outcome, Exception):
                    self._quits_after_writing = False
                if self._quits_after_writing:
                    self.quit()
        self.attempt(partial(self.lab.tick, seconds))

    def key(self, key: str) -> None:
        """Use a key: a character, or a name such as ``enter``."""
        self.attempt(partial(self._route, key))

    def paste(self, text: str) -> None:
        """Pasted text goes into an editor, and is never run as keys."""
        if self.dialog:
            self.dialog.paste(text)
        elif self.form.editor:
            self.form.editor.insert(text)

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what the user asked for, as one step for undo. If it is refused, say why."""
        try:
            action()
        except (InputError, RunError) as error:
            self.notify(str(error), bad=True)
        if self.dialog and self.dialog.closed:
            self.dialog = None
        if not isinstance(self.dialog, FileQuestion):
            self._preview_runner.cancel()
        if self.awake.is_set():
            self.lab.remember()

    def wake(self) -> None:
        """Let the work begin. What the command line has set is where undo ends."""
        for lab in self.labs.values():
            lab.history = History()
            lab.remember()
        self.lab.wake()
        self.awake.set()

    def stop(self, seconds: float) -> bool:
        """Stop all work; False if some has not stopped in time."""
        runners = [self._preview_runner, *(task.runner for task in self.background_tasks)]
        for lab in self.labs.values():
            runners += lab.runners
        for runner in runners:
            runner.cancel()
        self.awake.set()
        stopped = all(runner.join(seconds) for runner in runners)
        close_subprocesses()
        return stopped

    def _lab(self, name: str) -> Lab[Any]:
        """A lab by its name. It is made when it is first asked for."""
        if name not in self.labs:
            lab = lab_class(name)(self)
            lab.remember()
            self.labs[name] = lab
            self.forms[name] = Form(lab)
        return self.labs[name]

    def _route(self, key: str) -> None:
        """A key goes to the first of these that is there: dialog, editor, view, bindings."""
        if key in ("ctrl+c", "ctrl+q"):
            self.finished = True
        elif self.dialog and key == "escape":
            self.dialog = None
        elif self.dialog:
            self.dialog.key(key)
        elif self.form.editor:
            self.form.key(key)
        elif self.panel == "form" or not self.lab.walk(self.view, key):
            self._run_binding(_SYNONYMS.get(key, key))

    def _run_binding(self, key: str) -> None:
        self.notice = ""
        self.form.error = ""
        self.form.current()  # makes sure that a row is selected, for the keys that use it
        for binding in self.bindings():
            if key in binding.actions:
                binding.actions[key]()
                return

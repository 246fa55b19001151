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
from tui.app.dialogs import Dialog, Menu, Question
from tui.app.form import Form
from tui.base.jobs import JobRunner, ThreadJobRunner, describe_failure
from tui.base.style import TerminalStyle
from tui.labkit.controls import Key, Option
from tui.labkit.host import Retry
from tui.labkit.lab import Lab
from tui.labkit.view import LabView
from tui.labs.registry import lab_class

T = TypeVar("T")
PANELS = ("main", "live", "side", "form")
_NOTICE_SECONDS = 5.0
_SYNONYMS = {"=": "+", "_": "-", "f1": "?"}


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
        self.awake = threading.Event()
        """Work waits for this, so that its imports do not delay the first frame."""
        self.labs: dict[str, Lab[Any]] = {}
        self.forms: dict[str, Form] = {}
        self.lab = self._lab(lab)
        self.panel = PANELS[0]
        self.zoomed = False
        self.dialog: Dialog | None = None
        self.notice, self.notice_is_bad = "", False
        self.caption = ""
        self.clipboard = ""
        self.recording = ""
        """The file that is being recorded to, or is asked for."""
        self.finished = False
        self.background_tasks: list[BackgroundTask] = []
        self.common_keys: list[Key] = []
        self._notice_left = 0.0

    @property
    def form(self) -> Form:
        """The form of the lab in front."""
        return self.forms[self.lab.name]

    @property
    def view(self) -> LabView:
        """The view in the selected panel; the main one if that is the form."""
        return next(
            (view for slot, view in self.lab.shown.items() if slot == self.panel),
            self.lab.shown["main"],
        )

    @property
    def failure(self) -> str:
        """Why background work has failed, if it has."""
        return next((runner.failure for runner in self.lab.runners if runner.failure), "")

    @property
    def busy(self) -> bool:
        """Whether any background work is under way."""
        return bool(self.background_tasks) or any(runner.busy for runner in self.lab.runners)

    def bindings(self) -> list[Key]:
        """Every key that works now."""
        return [*self.lab.keys(), *self.common_keys]

    def runner(self) -> JobRunner[Any]:
        """A new channel for background work."""
        return JobRunner() if self.deterministic else ThreadJobRunner(self.awake)

    def notify(self, text: str, *, bad: bool = False) -> None:
        """Show a notice for a few seconds."""
        self.notice, self.notice_is_bad, self._notice_left = text, bad, _NOTICE_SECONDS * (1 + bad)

    def prompt(
        self,
        title: str,
        hint: str,
        text: str,
        then: Callable[[str], object],
        *,
        files: bool = False,
    ) -> None:
        """Ask for a line of text."""
        self.dialog = Question(title, hint, text, then, files)

    def choose(
        self, title: str, options: Sequence[Option], first: int = 0, about: str = ""
    ) -> None:
        """Offer a menu."""
        self.dialog = Menu(title, options, first, about)

    def show_error(self, error: Exception, retry: Retry | None = None) -> None:
        """Show why something could not be done. For an ambiguous file, offer the choices."""
        if isinstance(error, AmbiguousInput) and retry:
            options = [Option(c, "", partial(retry, error.option, c)) for c in error.choices]
            self.choose(f"Choose: {error.option}", options, about=f"{error.cause}.")
        else:
            self.notify(describe_failure(error), bad=True)

    def run_in_background(
        self,
        what: str,
        context: Callable[[RunContext], T],
        then: Callable[[T], object],
        retry: Retry | None = None,
    ) -> None:
        """Do work in the background. With no screen yet, or on the virtual clock, do it now."""
        if not self.deterministic and self.awake.is_set():
            self.background_tasks.append(
                BackgroundTask(self.runner(), what, context, then, retry, self.threads)
            )
            return
        try:
            result = context(RunContext(self.threads))
        except AmbiguousInput as error:
            if not (retry and self.awake.is_set()):
                raise
            return self.show_error(error, retry)
        then(result)

    def cancel(self) -> None:
        """Give up what is being waited for."""
        waiting = self.background_tasks or self.lab.analyses.pending(self.lab.wanted())
        for task in self.background_tasks:
            task.runner.cancel()
        self.background_tasks = []
        self.lab.analyses.cancel()
        if waiting:
            self.notify("Cancelled.")

    def switch(self, name: str) -> Lab[Any]:
        """Bring a lab to the front. The one that was there stops working."""
        lab = self._lab(name)
        if lab is not self.lab:
            self.lab.sleep()
            self.lab, self.panel, self.zoomed = lab, PANELS[0], False
            lab.wake()
        return lab

    def open_in(self, lab: str, path: str) -> None:
        """Bring a lab to the front, and open a file in it."""
        self.switch(lab).open(path)

    def load(self, settings: Settings) -> None:
        """Take on settings, in the lab that they name."""
        lab = self._lab(settings.lab or self.lab.name)
        view = lab.definition.view(settings.view) if settings.view else None
        lab.state.load(settings)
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
        """Change the look."""
        self.terminal = dataclasses.replace(self.terminal, **changes)

    def tick(self, seconds: float) -> None:
        """Let time pass."""
        self._notice_left -= seconds
        if self._notice_left <= 0:
            self.notice = ""
        for task in list(self.background_tasks):
            if (outcome := task.runner.poll()) is not None:
                self.background_tasks.remove(task)
                self.attempt(partial(task.finish, self, outcome))
        self.attempt(partial(self.lab.tick, seconds))

    def key(self, key: str) -> None:
        """Use a key: a character, or a name such as ``enter``."""
        self.attempt(lambda: self._route(key))

    def paste(self, text: str) -> None:
        """Pasted text goes into an editor, and is never run as keys."""
        editor = self.dialog.editor if isinstance(self.dialog, Question) else self.form.editor
        if editor:
            editor.insert(text)

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what the user asked for; if it is refused, say why."""
        try:
            action()
        except (InputError, RunError) as error:
            self.notify(str(error), bad=True)
        if self.dialog and self.dialog.closed:
            self.dialog = None

    def wake(self) -> None:
        """Let the work begin."""
        self.lab.wake()
        self.awake.set()

    def stop(self, seconds: float) -> bool:
        """Stop all work; False if some has not stopped in time."""
        runners = [runner for lab in self.labs.values() for runner in lab.runners]
        runners += [task.runner for task in self.background_tasks]
        for runner in runners:
            runner.cancel()
        self.awake.set()
        stopped = all(runner.join(seconds) for runner in runners)
        close_subprocesses()
        return stopped

    def _lab(self, name: str) -> Lab[Any]:
        if name not in self.labs:
            self.labs[name] = lab_class(name)(self)
            self.forms[name] = Form(self.labs[name])
        return self.labs[name]

    def _route(self, key: str) -> None:
        if key in ("ctrl+c", "ctrl+q"):
            self.finished = True
        elif self.dialog and key == "escape":
            self.dialog = None
        elif self.dialog:
            self.dialog.key(key)
        elif self.form.editor:
            self.form.key(key)
        elif self.panel == "form" or not self.lab.walk(self.view, key):
            key = _SYNONYMS.get(key, key)
            self.notice = self.form.error = ""
            _ = self.form.field
            for binding in self.bindings():
                if key in binding.actions:
                    binding.actions[key]()
                    return

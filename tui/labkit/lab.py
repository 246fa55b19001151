"""A lab, as the app sees it: the state of one tab."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from engine.base.errors import InputError
from engine.base.settings import Settings
from engine.runtime.context import Task
from tui.base.jobs import JobRunner
from tui.figures.kinds import Figure, Message
from tui.figures.provenance import Provenance
from tui.labkit.analysis_cache import AnalysisCache
from tui.labkit.controls import Field, Key, Option
from tui.labkit.definition import LabDefinition
from tui.labkit.exporting import curves_used_by, unfinished_work
from tui.labkit.history import History, Moment
from tui.labkit.host import Host
from tui.labkit.outcome import Failed, NotReady, Outcome, Ready, require
from tui.labkit.playback import Playback
from tui.labkit.presentations import Presentations
from tui.labkit.sources import RunTask, SweepSources
from tui.labkit.view import AnyView, LabView, PanelName

S = TypeVar("S")
T = TypeVar("T")


class LabState(Protocol):
    """The part of a lab that holds its parameters: a `SweepState` or a `FileState`.

    A method that is given bad input raises `InputError` and changes nothing.
    """

    @property
    def computing(self) -> bool:
        """Whether the state's own results are still to change."""

    def fields(self) -> list[Field]:
        """The parameters that have an effect now."""

    def enter(self, name: str, text: str) -> None:
        """Set a parameter from typed text."""

    def nudge(self, name: str, direction: int) -> None:
        """Move a parameter to its next possible value, up (+1) or down (-1)."""

    def sweeps(self, name: str) -> bool:
        """Whether a parameter takes a list of values."""

    def settings(self, view: str) -> Settings:
        """What `load` needs to bring this state back, with the key of a view."""

    def load(self, settings: Settings) -> None:
        """Take on settings."""

    def snapshot(self) -> object:
        """All that the user has chosen, for undo. Two snapshots of the same choices are equal."""

    def restore(self, snapshot: Any) -> bool:
        """Go back to a snapshot. False, and no change, if it has turned out to be impossible."""

    def open(self, path: str, *, more: bool = False) -> None:
        """Open what is not a settings file; with ``more``, beside what is open."""

    def command(self, view: LabView) -> list[str]:
        """The words of the command that gives a view's numbers."""

    def tick(self, seconds: float) -> None:
        """Take in new results."""

    def wake(self) -> None:
        """Start whatever work is missing, since the tab has come to the front."""

    def save_results(self, folder: Path) -> None:
        """Store what has been measured, once all work has stopped."""

    def restore_results(self, folder: Path) -> None:
        """Take back what `save_results` stored."""


class Lab(ABC, Generic[S]):
    """Joins a lab's parts. Only the screen's thread calls it, and no call takes long.

    A subclass sets `definition`, makes its `state` and any `Player`, and says in `sources` what
    its views are computed from. The other methods have defaults that it may extend.
    """

    definition: ClassVar[LabDefinition[Any]]
    state: LabState

    def __init__(self, host: Host) -> None:
        self.host = host
        self.runners: list[JobRunner[Any]] = []
        self.analyses = AnalysisCache(self.new_runner(), host.threads)
        self.presentations = Presentations()
        self.playback = Playback()
        self.history = History()
        self.selected = ""
        """The name of the row that is selected in the form: a parameter, or a fold."""
        self.shown: dict[PanelName, AnyView[S]] = {}
        for view in self.definition.views:
            if not view.joined_into:
                self.shown.setdefault(view.panel, view)
        self.default_view = self.shown["main"]

    @property
    def name(self) -> str:
        return self.definition.name

    @property
    def views(self) -> tuple[AnyView[S], ...]:
        """The views that the app offers, those with a tab first."""
        views = [view for view in self.definition.views if not view.joined_into]
        return tuple(sorted(views, key=lambda view: not view.tab))

    @property
    def tabs(self) -> list[AnyView[S]]:
        """The views that stand in the row of tabs over the main panel."""
        return [view for view in self.views if view.tab]

    # Results and figures

    @abstractmethod
    def sources(self, run: RunTask) -> S:
        """What the views are computed from, given the way to get an analysis's result."""

    def needs(self) -> list[Callable[[S], object]]:
        """Functions of the sources whose analyses are wanted now, the most urgent first."""
        views = list(self.shown.values())
        if self.definition.headline:
            views.append(self.definition.headline)
        return [view.prepare for view in views]

    def outcome(self, compute: Callable[[S], T]) -> Outcome[T]:
        """How the result of a ``compute`` function stands. This starts no work."""
        try:
            return Ready(compute(self.sources(self._cached_result)))
        except NotReady as not_ready:
            return not_ready.outcome
        except InputError as error:
            return Failed.of(error)

    def figure(self, panel: PanelName) -> Figure:
        """What a panel shows. It is the same object until there is something new."""
        return self.presentations.figure(self.shown[panel], self.sources(self._cached_result))

    def headline(self) -> str:
        """The lab's answer in words, or why there is none yet."""
        if self.definition.headline is None:
            return ""
        sources = self.sources(self._cached_result)
        figure = self.presentations.figure(self.definition.headline, sources)
        assert isinstance(figure, Message)
        return figure.text

    def show(self, view: AnyView[S]) -> None:
        """Put a view in its panel."""
        if view.joined_into:
            view = self.definition.view(view.joined_into)
        self.shown[view.panel] = view
        self.analyses.retry()

    def panel_of(self, view: AnyView[S]) -> PanelName:
        """The panel in which `show` puts a view."""
        return self.definition.view(view.joined_into or view.key).panel

    def wanted(self) -> list[Task[Any]]:
        """The analyses that are needed now, found by noting what the views ask for."""
        tasks: list[Task[Any]] = []

        def note(task: Task[T]) -> T:
            if task not in tasks:
                tasks.append(task)
            return self._cached_result(task)

        sources = self.sources(note)
        for compute in self.needs():
            with suppress(NotReady, InputError):
                compute(sources)
        return tasks

    def _cached_result(self, task: Task[T]) -> T:
        return require(self.analyses.outcome(task))

    # Time and background work

    @property
    def computing(self) -> bool:
        """Whether results other than the animation are still to come."""
        return self.state.computing or self.analyses.pending(self.wanted())

    @property
    def converged(self) -> bool:
        """Whether the animation has come to an end."""
        return not self.computing

    def new_runner(self) -> JobRunner[Any]:
        """A runner that stops when the tab is hidden, and whose failures are shown."""
        runner = self.host.runner()
        self.runners.append(runner)
        return runner

    def update_analyses(self) -> None:
        """Take in finished analyses, and start those that are missing."""
        self.analyses.update(self.wanted())

    def tick(self, seconds: float) -> None:
        """Take in new results, and move the animation on."""
        self.update_analyses()
        self.state.tick(seconds)

    def wake(self) -> None:
        """Start whatever work is missing, since the tab has come to the front."""
        self.analyses.retry()
        self.state.wake()

    def sleep(self) -> None:
        """Stop all work, since the tab is hidden."""
        for runner in self.runners:
            runner.cancel()

    # Parameters. A lab overrides these where one of its parameters needs special care.

    def fields(self) -> list[Field]:
        """The lines of the form."""
        return self.state.fields()

    def enter(self, name: str, text: str) -> None:
        """Set a parameter from typed text, or raise `InputError` and change nothing."""
        self.state.enter(name, text)

    def nudge(self, name: str, direction: int) -> None:
        """Move a parameter to its next possible value."""
        self.state.nudge(name, direction)

    def settings(self) -> Settings:
        """The parameters and the main view."""
        return self.state.settings(self.shown["main"].key)

    def load(self, settings: Settings) -> None:
        """Take on settings. Their view is shown by the session."""
        self.state.load(settings)

    def open(self, path: str, *, more: bool = False) -> None:
        """Open data or a stored run; with ``more``, beside what is open."""
        self.state.open(path, more=more)
        self.presentations.first_rows.clear()

    def command(self, view: AnyView[S]) -> list[str]:
        """The words of the command that gives a view's numbers."""
        return self.state.command(view)

    def provenance(self, view: AnyView[S]) -> Provenance:
        """What an export of a view records."""
        sources = self.sources(self._cached_result)
        unfinished = ""
        if isinstance(sources, SweepSources) and (curves := curves_used_by(view, sources)):
            unfinished = unfinished_work(curves)
        return Provenance(
            command=tuple(self.command(view)),
            settings=self.state.settings(view.key),
            unfinished=unfinished,
        )

    # Undo and redo

    def remember(self) -> None:
        """Make whatever has changed since the last call one step that can be undone."""
        self.history.record(Moment(self.state.snapshot(), self.shown["main"]))

    def undo(self) -> bool:
        """Take back the last change. False if there is none."""
        return self.history.undo(self._restore)

    def redo(self) -> bool:
        """Make a change again that was taken back. False if there is none."""
        return self.history.redo(self._restore)

    def _restore(self, moment: Moment) -> bool:
        if not self.state.restore(moment.snapshot):
            return False
        self.show(moment.view)
        return True

    # What the lab adds to the screen

    @abstractmethod
    def status(self) -> list[str]:
        """Items for the status line, the most important first."""

    @abstractmethod
    def keys(self) -> list[Key]:
        """Keys beyond those that every lab has."""

    def facts(self) -> list[tuple[str, str]]:
        """Names and values that follow from the parameters, shown under the form."""
        return []

    def saves(self) -> list[Option]:
        """What can be saved, besides settings."""
        return []

    def click(self, view: AnyView[S], value: float) -> None:
        """Respond to a click, given the value that the drawing has at that place."""

    def walk(self, view: AnyView[S], key: str) -> bool:
        """Use an arrow key or Enter in the selected view. False leaves the key to the form."""
        return False

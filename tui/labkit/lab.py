"""What a lab is to the app, and what the app is to a lab."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Protocol, TypeVar

from engine.base.errors import InputError, quoted, unknown_choice_error
from engine.base.parameters import Parameter
from engine.base.settings import Preset, Settings
from engine.runtime.context import RunContext, Task
from tui.base.jobs import JobRunner
from tui.labkit.analysis_cache import Analyses

if TYPE_CHECKING:
    from pathlib import Path

    from tui.figures.kinds import Figure

T = TypeVar("T")
Retry = Callable[[str, str], object]
"""Tries again with an option set to a value."""
PanelName = Literal["live", "side", "main"]
SPEEDS = (0.125, 0.25, 0.5, 1, 2, 4, 8, 16, 64)


@dataclass(frozen=True)
class View:
    """One way to look at a lab. The screen and the command's ``--view`` share it."""

    key: str
    title: str
    slot: PanelName
    source: str
    """The kind of snapshot that it is built from."""
    build: Callable[[Any], Figure]


class Key(NamedTuple):
    """A key: what it does, and how the footer and the help name it."""

    keys: str
    """Its names, with spaces between."""
    meaning: str
    action: Callable[..., object]
    """Called with nothing; or with -1 or +1 if there are two names."""
    footer: str = ""


class Field(NamedTuple):
    """A line of the form."""

    parameter: Parameter
    shown: str
    typed: str
    """The text that editing starts from."""
    tag: str = ""


class Option(NamedTuple):
    """A line of a menu."""

    label: str
    note: str
    action: Callable[[], object]


class Host(Protocol):
    """The app, as a lab sees it."""

    threads: int | None
    """0 on the virtual clock, where work is done in steps and no speed is shown."""

    def runner(self) -> JobRunner[Any]:
        """A new channel for background work."""

    def notify(self, text: str, *, bad: bool = False) -> None:
        """Show a notice for a few seconds."""

    def prompt(
        self,
        title: str,
        hint: str,
        text: str,
        then: Callable[[str], object],
        *,
        files: bool = False,
    ) -> None:
        """Ask for a line of text. If ``then`` raises `InputError`, the question stays."""

    def choose(
        self, title: str, options: Sequence[Option], first: int = 0, about: str = ""
    ) -> None:
        """Offer a menu."""

    def show_error(self, error: Exception, retry: Retry | None = None) -> None:
        """Show why something could not be done. For an ambiguous file, offer the choices."""

    def run_in_background(
        self,
        what: str,
        context: Callable[[RunContext], T],
        then: Callable[[T], object],
        retry: Retry | None = None,
    ) -> None:
        """Do work in the background, whichever tab is in front, and then use its result."""

    def switch(self, name: str) -> Lab:
        """Bring a lab to the front."""


class Lab(ABC):
    """The state of one tab. Only the screen's thread calls it, and no call takes long."""

    name: ClassVar[str]
    about: ClassVar[str]
    views: ClassVar[tuple[View, ...]]
    """The first of each slot is shown at the start."""
    presets: ClassVar[tuple[Preset, ...]] = ()
    opens: ClassVar[str] = "Settings (.toml) or a stored run (a folder)."
    live_share: ClassVar[float] = 0.42
    """The part of the height that the upper panel gets."""
    square_live: ClassVar[bool] = False
    """The live panel needs no more width than a square, and the side panel gets the rest."""
    always: ClassVar[tuple[str, ...]] = ()
    """Kinds of analysis that are made whatever is shown."""

    def __init__(self, host: Host) -> None:
        self.host = host
        self.shown: dict[PanelName, View] = {view.slot: view for view in reversed(self.views)}
        self.selected = ""
        """The name of the parameter that is selected in the form."""
        self.playback = Playback()
        self.runners: list[JobRunner[Any]] = []
        self.analyses = Analyses(self.new_runner(), host.threads)
        self.scroll: dict[str, int] = {}
        """For each view that is a table, its first row."""

    @abstractmethod
    def fields(self) -> list[Field]:
        """The parameters that have an effect now."""

    @abstractmethod
    def enter(self, name: str, text: str) -> None:
        """Set a parameter from typed text, or raise `InputError` and change nothing."""

    @abstractmethod
    def nudge(self, name: str, direction: int) -> None:
        """Move a parameter to its next possible value."""

    def call(self, kind: str) -> Task[Any] | None:
        """The analysis that gives a kind of snapshot, if it is one's."""
        return None

    def source(self, kind: str) -> object:
        """The snapshot of a kind; or a string that says why there is none."""
        call = self.call(kind)
        assert call is not None
        return self.analyses.get(call)

    @abstractmethod
    def status(self) -> list[str]:
        """Items for the status line, the most important first."""

    def tick(self, seconds: float) -> None:
        """Take in snapshots and move the animation on."""
        self.analyses.update(self.wanted())

    def wake(self) -> None:
        """Start whatever work is missing: the tab has come to the front."""
        self.analyses.retry()

    def wanted(self) -> list[Task[Any]]:
        """The analyses that the panels need now."""
        kinds = dict.fromkeys((*self.always, *(view.source for view in self.shown.values())))
        return list(filter(None, map(self.call, kinds)))

    @abstractmethod
    def settings(self) -> Settings:
        """What `load` needs to bring this state back."""

    @abstractmethod
    def load(self, settings: Settings) -> None:
        """Take on settings, or raise `InputError` and change nothing."""

    @abstractmethod
    def command(self, view: View) -> list[str]:
        """The words of the command that gives a view's numbers."""

    def keys(self) -> list[Key]:
        """Keys beyond those that every lab has."""
        return []

    def sweeps(self, name: str) -> bool:
        """Whether a parameter takes a list of values."""
        return False

    def facts(self) -> list[tuple[str, str]]:
        """Values that follow from the parameters, shown under them."""
        return []

    def saves(self) -> list[Option]:
        """What can be saved, besides settings."""
        return []

    def open(self, path: str, *, more: bool = False) -> None:
        """Open what is not a settings file; with ``more``, beside what is open."""
        raise InputError(f"{quoted(path)} is neither a stored run nor a .toml file of settings")

    def click(self, view: View, value: float) -> None:  # noqa: B027 (optional)
        """Respond to a click on what a drawing locates."""

    def walk(self, view: View, key: str) -> bool:
        """Use an arrow key or Enter in the selected view; False leaves it to the form."""
        return False

    def rescue(self, folder: Path) -> None:  # noqa: B027 (optional)
        """Save results after the work has stopped: the connection is gone."""

    def restore(self, folder: Path) -> None:  # noqa: B027 (optional)
        """Take back what `rescue` saved."""

    @property
    def converged(self) -> bool:
        """Whether the animation has come to an end."""
        return not self.computing

    @property
    def computing(self) -> bool:
        """Whether results other than the animation are still to come."""
        return self.analyses.pending(self.wanted())

    def new_runner(self) -> JobRunner[Any]:
        """A channel that stops when the tab is hidden, and whose failures are shown."""
        self.runners.append(self.host.runner())
        return self.runners[-1]

    def sleep(self) -> None:
        """Stop all work: the tab is hidden."""
        for runner in self.runners:
            runner.cancel()

    def show(self, view: View) -> None:
        """Put a view in its panel."""
        self.shown[view.slot] = view
        self.analyses.retry()


class Playback:
    """Pause and speed, and the animation that is owed."""

    def __init__(self) -> None:
        self.paused = False
        self.speed: float = 1
        self._owed = 0.0

    def toggle(self) -> None:
        """Pause or go on."""
        self.paused = not self.paused

    def change_speed(self, direction: int) -> None:
        """One notch faster or slower."""
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + direction, 0), len(SPEEDS) - 1)]

    def take(self, amount: float) -> int:
        """The whole units that are due, once an amount at normal speed is added."""
        self._owed += 0 if self.paused else amount * self.speed
        due = int(self._owed + 1e-9)
        self._owed -= due
        return due

    def keys(self, step: Callable[[], None], restart: Callable[[], None]) -> list[Key]:
        """The keys of an animation."""
        return [
            Key("space", "pause or go on", self.toggle, "pause"),
            Key("n", "pause and take one step", step, "step"),
            Key("r", "restart", restart, "restart"),
            Key("- +", "slower, faster", self.change_speed),
        ]

    @property
    def words(self) -> str:
        """For the header."""
        return "paused" if self.paused else f"speed ×{self.speed:g}" if self.speed != 1 else ""


def find_view(views: Sequence[View], key: str) -> View:
    """A view by its key."""
    for view in views:
        if view.key == key:
            return view
    raise unknown_choice_error("view", key, [view.key for view in views])


def next_possible(
    parameter: Parameter, value: Any, direction: int, attempt: Callable[[Any], None]
) -> None:
    """Try ever further values until one is accepted; else raise the first refusal."""
    refusal, start = None, value
    for _ in range(600):
        previous, value = value, parameter.next_value(value, direction)
        if value in (previous, start):
            break
        try:
            return attempt(value)
        except InputError as error:
            refusal = refusal or error
    if refusal:
        raise refusal
    return None

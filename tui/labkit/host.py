"""The app, as a lab sees it."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

from engine.base.settings import Settings
from engine.runtime.context import RunContext
from tui.base.jobs import JobRunner
from tui.figures.provenance import Provenance
from tui.labkit.compute_budget import ComputeBudget
from tui.labkit.controls import Option

T = TypeVar("T")

WRITING = "Writing"
"""What background work that writes a file is called. Quitting waits for such work."""

Retry = Callable[[str, str], object]
"""Reads a file again, given the name of a reading option and a value for it."""


class Host(Protocol):
    """What a lab may ask of the app."""

    threads: int | None
    """How many threads to compute on; None for all the allotted cores."""
    deterministic: bool
    """True while a script is recorded: work is done in fixed steps, and no speed is shown."""
    compute_budget: ComputeBudget

    def runner(self) -> JobRunner[Any]:
        """A new runner for background jobs."""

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
        """Ask for a line of text. If ``then`` raises `InputError`, the question stays open."""

    def choose(
        self, title: str, options: Sequence[Option], first: int = 0, about: str = ""
    ) -> None:
        """Offer a menu."""

    def show_error(self, error: Exception, retry: Retry | None = None) -> None:
        """Show why something could not be done. For an ambiguous file, offer the choices."""

    def run_in_background(
        self,
        what: str,
        work: Callable[[RunContext], T],
        then: Callable[[T], object],
        retry: Retry | None = None,
    ) -> None:
        """Do work in the background, whichever tab is in front, and then use its result."""

    def provenance(self) -> Provenance:
        """What a file that is saved from the lab in front records."""

    def load(self, settings: Settings) -> None:
        """Bring the lab that the settings name to the front, with those settings."""

    def open_in(self, lab: str, path: str) -> None:
        """Bring a lab to the front, and open a file in it."""

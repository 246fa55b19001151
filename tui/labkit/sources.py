"""What a view's ``compute`` function takes its result from.

The app and the commands fill these in differently, which is how one view serves both. In a
command each call waits for its result. In the app a call whose result is not there yet raises
`NotReady`, and the work is started in the background.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NoReturn, Protocol, TypeVar

from engine.base.errors import InputError
from engine.runtime.context import Task
from tui.figures.kinds import Figure
from tui.labkit.curves import Curves
from tui.labkit.view import LabView

T = TypeVar("T")
P = TypeVar("P")
Q = TypeVar("Q")
F = TypeVar("F")


class RunTask(Protocol):
    """Gives the result of an analysis."""

    def __call__(self, task: Task[T], /) -> T: ...


@dataclass(frozen=True, kw_only=True)
class FileSources(Generic[P]):
    """The sources of a lab that analyses files."""

    files: tuple[str, ...]
    """Empty for the lab's synthetic example."""
    params: P
    run: RunTask


@dataclass(frozen=True, kw_only=True)
class SweepSources(Generic[P, Q, F]):
    """The sources of a lab that measures curves, beside one run that is watched."""

    params: P
    """The current values of the model's parameters."""
    sampling: Q
    run: RunTask
    curves: Callable[[], Curves]
    frame: Callable[[], F]
    """The watched run: as it is now in the app, and at its end in a command."""


def sweep_curves(sources: SweepSources[Any, Any, Any]) -> Curves:
    """The ``compute`` function of every view that draws the sweep."""
    return sources.curves()


def shows_curves(view: LabView) -> bool:
    """Whether a view draws the sweep. Only such a view can draw a stored run."""
    return view.compute is sweep_curves


def draw_curves(view: LabView, curves: Curves) -> Figure:
    """Draw results that are already there, such as a stored run, with a view of curves."""

    def unavailable(*_: object) -> NoReturn:
        raise InputError(f"the view {view.key} does not draw a sweep")

    sources: SweepSources[Any, Any, Any] = SweepSources(
        params=curves.plan.base,
        sampling=curves.plan.sampling,
        run=unavailable,
        curves=lambda: curves,
        frame=unavailable,
    )
    return view.figure(sources)


def no_curves() -> NoReturn:
    """In place of ``curves``, for sources of a single run."""
    raise InputError("no sweep has been measured")

"""Analyses that are run when a view asks for them, one after another in the background."""

from collections.abc import Callable, Generator, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

from engine.base.errors import Cancelled
from engine.runtime.cancel import StopFlag
from engine.runtime.context import LastResults, RunContext, Task
from tui.base.jobs import JobRunner
from tui.figures.plot import preload
from tui.labkit.outcome import Failed, Outcome, Pending, Ready

T = TypeVar("T")

_MOST_CANCELLED = 20


class Finished(NamedTuple):
    """A task that has run."""

    task: Task[Any]
    outcome: Ready[Any] | Failed


class _Stage(NamedTuple):
    """How far the running task is."""

    what: str
    done: int
    total: int


class AnalysisCache:
    """Keeps the last result of each analysis function.

    A result is given only for the very task that made it, so none is ever stale.
    """

    def __init__(self, runner: JobRunner[tuple[Finished, ...]], threads: int | None) -> None:
        self._runner = runner
        self._threads = threads
        self._results: dict[Callable[..., Any], Finished] = {}
        # Failures are kept apart, so that the last good result is still there to go back to.
        self._failures: dict[Callable[..., Any], Finished] = {}
        self._steps: LastResults = {}
        self._running: list[Task[Any]] = []
        self._cancelled: list[Task[Any]] = []
        self._stage: _Stage | None = None

    def update(self, wanted: Sequence[Task[Any]]) -> None:
        """Take in new results, and work on just those wanted tasks that are still missing."""
        for finished in self._runner.poll() or ():
            if isinstance(finished.outcome, Failed):
                self._failures[finished.task.function] = finished
            else:
                self._results[finished.task.function] = finished

        missing = self._missing(wanted)
        if not missing:
            self._stop()
        elif missing != self._missing(self._running) or not self._runner.busy:
            self._running = missing
            self._stage = None
            self._runner.start(partial(self._run, missing, self._steps))

    def outcome(self, task: Task[T]) -> Outcome[T]:
        """How a task stands. Asking does not start it: `update` does."""
        for known in (self._results, self._failures):
            finished = known.get(task.function)
            if finished and finished.task == task:
                return finished.outcome
        if task in self._cancelled:
            return Pending("Cancelled. Press r to compute it.")
        return Pending("Computing… Esc cancels.")

    def pending(self, wanted: Sequence[Task[Any]]) -> bool:
        """Whether any of these tasks is still to be run."""
        return bool(self._missing(wanted))

    def doing(self) -> list[str]:
        """Items for the status line."""
        stage = self._stage
        if stage is None or not self._runner.busy:
            return []
        if stage.total > 1:
            return [f"{stage.what}: {stage.done:,} of {stage.total:,}"]
        return [f"{stage.what}…"]

    def cancel(self) -> None:
        """Stop, and leave the running tasks undone until `retry`."""
        self._cancelled += self._missing(self._running)
        self._cancelled = self._cancelled[-_MOST_CANCELLED:]
        self._stop()

    def retry(self) -> None:
        """Let cancelled and failed tasks run again."""
        self._cancelled = []
        self._failures = {}

    def forget(self) -> None:
        """Drop every result, since files may have changed."""
        self._stop()
        self._results = {}
        # A job that is still stopping writes to the old dictionary, so it cannot be cleared.
        self._steps = {}
        self.retry()

    def _stop(self) -> None:
        if self._running:
            self._running = []
            self._runner.cancel()

    def _missing(self, tasks: Sequence[Task[Any]]) -> list[Task[Any]]:
        return [
            task
            for task in tasks
            if isinstance(self.outcome(task), Pending) and task not in self._cancelled
        ]

    def _report(self, what: str, done: int, total: int) -> None:
        self._stage = _Stage(what, done, total)

    def _run(
        self, tasks: list[Task[Any]], steps: LastResults, stop: StopFlag
    ) -> Generator[tuple[Finished, ...], None, None]:
        preload()
        context = RunContext(self._threads, stop, steps, self._report)
        finished: list[Finished] = []
        for task in tasks:
            try:
                finished.append(Finished(task, Ready(task(context))))
            except Cancelled:
                raise
            except Exception as error:
                finished.append(Finished(task, Failed.of(error)))
            # The screen may skip a snapshot, so each holds everything so far.
            yield tuple(finished)

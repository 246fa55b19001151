"""Analyses that are made when a view asks for them, one after another in the background."""

from collections.abc import Callable, Generator, Sequence
from functools import partial
from typing import Any

from engine.base.errors import Cancelled
from engine.runtime.cancel import StopFlag
from engine.runtime.context import LastResults, RunContext, Task
from tui.base.jobs import JobRunner, describe_failure
from tui.figures.plot import preload

Done = dict[Callable[..., Any], tuple[Task[Any], Any]]
"""For each function, its last call and the result or the exception."""


class Analyses:
    """A result is only ever given for the very call that made it, so none is stale."""

    def __init__(self, runner: JobRunner[Done], threads: int | None) -> None:
        self._runner, self._threads = runner, threads
        self._done: Done = {}
        self._failed: Done = {}
        """Kept apart, so that the last good result is still there to go back to."""
        self._memory: LastResults = {}
        self._running: list[Task[Any]] = []
        self._cancelled: list[Task[Any]] = []
        self._progress = ("", 0, 0)

    def update(self, wanted: Sequence[Task[Any]]) -> None:
        """Take in results, and work on just the calls that are still missing."""
        for function, done in (self._runner.poll() or {}).items():
            (self._failed if isinstance(done[1], Exception) else self._done)[function] = done
        missing = self._missing(wanted)
        if missing and (missing != self._missing(self._running) or not self._runner.busy):
            self._running, self._progress = missing, ("", 0, 0)
            self._runner.start(partial(self._work, missing, self._memory))
        elif not missing and self._running:
            self._running = []
            self._runner.cancel()

    def outcome(self, call: Task[Any]) -> Any:
        """The result, the exception that the call raised, or None."""
        found = (known.get(call.function, (None, None)) for known in (self._done, self._failed))
        return next((outcome for held, outcome in found if held == call), None)

    def get(self, call: Task[Any]) -> object:
        """The result, or a string that says why there is none."""
        outcome = self.outcome(call)
        if isinstance(outcome, Exception):
            return describe_failure(outcome)
        if outcome is None:
            cancelled = call in self._cancelled
            return "Cancelled. r computes it." if cancelled else "Computing… Esc cancels."
        return outcome

    def pending(self, wanted: Sequence[Task[Any]]) -> bool:
        """Whether any of these is still to come."""
        return bool(self._missing(wanted))

    def doing(self) -> list[str]:
        """For the status line."""
        what, done, total = self._progress
        if not (what and self._runner.busy):
            return []
        return [f"{what}: {done:,} of {total:,}" if total > 1 else f"{what}…"]

    def cancel(self) -> None:
        """Stop, and leave the calls undone until `retry`."""
        self._cancelled = [*self._cancelled, *self._missing(self._running)][-20:]
        self._running = []
        self._runner.cancel()

    def retry(self) -> None:
        """Let cancelled calls run again, and those that failed."""
        self._cancelled, self._failed = [], {}

    def forget(self) -> None:
        """Begin afresh: files may have changed."""
        self._runner.cancel()
        self._done, self._memory, self._running = {}, {}, []
        self.retry()

    def _missing(self, calls: Sequence[Task[Any]]) -> list[Task[Any]]:
        return [c for c in calls if self.outcome(c) is None and c not in self._cancelled]

    def _work(
        self, calls: list[Task[Any]], memory: LastResults, stop: StopFlag
    ) -> Generator[Done, None, None]:
        def report(what: str, done: int, total: int) -> None:
            self._progress = (what, done, total)

        preload()
        done: Done = {}
        for call in calls:
            try:
                outcome = call(RunContext(self._threads, stop, memory, report))
            except Cancelled:
                raise
            except Exception as error:
                outcome = error.with_traceback(None)
            done = {**done, call.function: (call, outcome)}
            yield done

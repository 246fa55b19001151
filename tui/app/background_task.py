"""One-off background work, such as reading or writing a file. It outlives a change of tab."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Generic, TypeVar

from engine.base.errors import Cancelled
from engine.runtime.cancel import StopFlag
from engine.runtime.context import RunContext
from tui.base.jobs import JobRunner
from tui.labkit.host import Host, Retry
from tui.labkit.outcome import Ready

T = TypeVar("T")


@dataclass(eq=False, kw_only=True)
class BackgroundTask(Generic[T]):
    """Work for a runner, and what to do with its result on the screen's thread."""

    what: str
    """For the status line, such as "Reading brain.csv"."""
    work: Callable[[RunContext], T]
    then: Callable[[T], object]
    retry: Retry | None
    runner: JobRunner[Ready[T] | Exception]

    def start(self, threads: int | None) -> None:
        def job(stop: StopFlag) -> Generator[Ready[T] | Exception, None, None]:
            outcome: Ready[T] | Exception
            try:
                outcome = Ready(self.work(RunContext(threads, stop)))
            except Cancelled:
                raise
            except Exception as error:
                outcome = error
            yield outcome

        self.runner.start(job)

    def finish(self, host: Host, outcome: Ready[T] | Exception) -> None:
        """Use what the runner gave."""
        if isinstance(outcome, Ready):
            self.then(outcome.value)
        else:
            host.show_error(outcome, self.retry)

"""One-off background work, such as reading or writing a file. It outlives a change of tab."""

from collections.abc import Callable, Generator
from typing import Any

from engine.base.errors import Cancelled
from engine.runtime.cancel import StopFlag
from engine.runtime.context import RunContext
from tui.base.jobs import JobRunner
from tui.labkit.host import Host, Retry

Outcome = tuple[Any, Exception | None]


class BackgroundTask:
    """Starts at once. Its channel gives one outcome, for `finish`."""

    def __init__(
        self,
        runner: JobRunner[Outcome],
        what: str,
        context: Callable[[RunContext], Any],
        then: Callable[[Any], object],
        retry: Retry | None,
        threads: int | None,
    ) -> None:
        self.runner, self.what = runner, what
        self._then, self._retry = then, retry

        def job(stop: StopFlag) -> Generator[Outcome, None, None]:
            try:
                outcome: Outcome = context(RunContext(threads, stop)), None
            except Cancelled:
                raise
            except Exception as error:
                outcome = None, error
            yield outcome

        runner.start(job)

    def finish(self, host: Host, outcome: Outcome) -> None:
        """Use the result, on the screen's thread."""
        result, error = outcome
        if error:
            host.show_error(error, self._retry)
        else:
            self._then(result)

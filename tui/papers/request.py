"""What each paper's ``reproduce`` function is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from engine.runtime.context import RunContext, Task
from engine.sweeps.plan import Plan
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.results import Results
from tui.headless.output import Output
from tui.headless.sweep_command import measure


@dataclass(frozen=True)
class Request:
    """What a paper's ``reproduce`` function is given."""

    seed: int
    quick: bool
    threads: int | None
    output: Output
    files: tuple[str, ...] = ()
    """The user's EEG or scans."""
    cache: ResultCache = field(default_factory=ResultCache)

    def measure(self, plan: Plan) -> Results:
        """Run a sweep. Points that an earlier one has measured are not measured again."""
        return measure(plan, self.output, self.threads, cache=self.cache)

    def compute(self, step: Callable[[RunContext], Any] | Task[Any]) -> Any:
        """Run an analysis."""
        with self.output.working(self.threads) as context:
            return step(context)

"""What each paper's ``reproduce`` function is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from engine.runtime.context import Call, Work
from engine.sweeps.plan import Plan
from engine.sweeps.result_cache import Ledger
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
    ledger: Ledger = field(default_factory=Ledger)

    def measure(self, plan: Plan) -> Results:
        """Run a sweep. Points that an earlier one has measured are not measured again."""
        return measure(plan, self.output, self.threads, ledger=self.ledger)

    def compute(self, step: Callable[[Work], Any] | Call) -> Any:
        """Run an analysis."""
        with self.output.working(self.threads) as work:
            return step(work)

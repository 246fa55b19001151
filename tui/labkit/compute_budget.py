"""How much computing the sweeps of a recorded script may do."""

from dataclasses import dataclass

# With the drawing, these keep a demo of 15 s within about 30 s of one core.
_FIRST_SECONDS = 10.0
_SECONDS_PER_RECORDED_SECOND = 0.5


@dataclass
class ComputeBudget:
    """Seconds of computing that are left. They are estimates, the same on every machine.

    Without a limit, a few seconds of a slow lab would take minutes to record.
    """

    applies: bool = False
    """False in the live app, and while a script waits for its results."""
    seconds_left: float = _FIRST_SECONDS

    @property
    def is_spent(self) -> bool:
        return self.applies and self.seconds_left <= 0

    def earn(self, recorded_seconds: float) -> None:
        """Add what some time on the recording's clock allows."""
        self.seconds_left += _SECONDS_PER_RECORDED_SECOND * recorded_seconds

    def spend(self, seconds: float) -> None:
        """Count work that has been done."""
        if self.applies:
            self.seconds_left -= seconds

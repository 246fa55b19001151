"""The three states of a result that is computed in the background."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from tui.base.jobs import describe_failure

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True, eq=False)
class Ready(Generic[T_co]):
    """The result is there."""

    value: T_co


@dataclass(frozen=True)
class Pending:
    """The result is still to come."""

    message: str
    """What a panel says meanwhile."""


@dataclass(frozen=True)
class Failed:
    """The result will not come."""

    message: str
    error: Exception | None = None

    @classmethod
    def of(cls, error: Exception) -> "Failed":
        """The failure that an exception stands for."""
        # The traceback would keep every array of the failed computation alive.
        return cls(describe_failure(error), error.with_traceback(None))


Outcome = Ready[T] | Pending | Failed


class NotReady(Exception):
    """Leaves a view's ``compute`` function when something that it needs is not there."""

    def __init__(self, outcome: Pending | Failed) -> None:
        super().__init__(outcome.message)
        self.outcome = outcome


def require(outcome: Outcome[T]) -> T:
    """The value of an outcome. Raises `NotReady` if there is none."""
    if isinstance(outcome, Ready):
        return outcome.value
    raise NotReady(outcome)


def value_or_none(outcome: Outcome[T]) -> T | None:
    """The value of an outcome, or None while it is pending or has failed."""
    if isinstance(outcome, Ready):
        return outcome.value
    return None

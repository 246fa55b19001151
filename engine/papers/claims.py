"""A paper's claims, and verdicts on them that follow from measurements and their errors.

A verdict is True, False, or None where the sample is too small to tell.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from engine.base.statistics import Estimate

Verdict = bool | None
CONFIDENCE = 0.998
"""Of each one-sided comparison. It is strict because a report makes dozens of them."""


@dataclass(frozen=True)
class Claim:
    """What a paper says, beside what was measured."""

    paper: str
    claim: str
    expected: str
    measured: str
    test: str
    """The rule by which the verdict was reached."""
    holds: Verdict
    value: float | None = None
    error: float | None = None
    """The headline number of `measured`, and its standard error."""

    @property
    def verdict(self) -> str:
        """The verdict in words."""
        return {True: "holds", False: "does not hold", None: "undecided"}[self.holds]


def above(estimate: Estimate, level: float, repeats: int) -> Verdict:
    """Whether the true value lies above a level, by Student's t."""
    from scipy.special import stdtrit

    margin = stdtrit(repeats - 1, CONFIDENCE) * estimate.error
    if estimate.value - margin > level:
        return True
    return False if estimate.value + margin <= level else None


def below(estimate: Estimate, level: float, repeats: int) -> Verdict:
    """Whether the true value lies below a level."""
    return above(Estimate(-estimate.value, estimate.error), -level, repeats)


def within(estimate: Estimate, low: float, high: float, repeats: int) -> Verdict:
    """Whether the true value lies in a range."""
    return all_of([above(estimate, low, repeats), below(estimate, high, repeats)])


def all_of(verdicts: Iterable[Verdict]) -> Verdict:
    """False if any is; else undecided if any is."""
    held = set(verdicts)
    return False if False in held else None if None in held else True


def any_of(verdicts: Iterable[Verdict]) -> Verdict:
    """True if any is; else undecided if any is."""
    return negation(all_of(map(negation, verdicts)))


def negation(verdict: Verdict) -> Verdict:
    """The opposite verdict."""
    return None if verdict is None else not verdict

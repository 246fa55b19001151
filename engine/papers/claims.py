"""A paper's claims, and verdicts on them that follow from measurements and their errors.

A claim is split into the comparisons that its wording asks for, such as one for each value of p.
Each comparison gives an `Answer`, and `judge` turns the answers into the claim's `Verdict`.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import pairwise
from typing import Any

from engine.base.statistics import Estimate

Answer = bool | None
"""The result of one comparison. None means that the sample is too small to tell."""

CONFIDENCE = 0.998
"""Of each one-sided comparison. It is strict because a report makes dozens of them."""


class Verdict(Enum):
    """What the measurements say about a claim. The values are printed, and appear in JSON."""

    HOLDS = "holds"
    """The claim is true as it is worded."""
    PARTLY = "partly"
    """It is false as worded, but some of its cases are true, or a stated weaker form is."""
    FAILS = "does not hold"
    UNDECIDED = "undecided"
    """Nothing contradicts it, but the data are missing or too few to confirm all of it."""


@dataclass(frozen=True, kw_only=True)
class Claim:
    """What a paper says, beside what was measured."""

    paper: str
    claim: str
    expected: str
    measured: str
    test: str
    """The rule by which the verdict was reached."""
    verdict: Verdict
    value: float | None = None
    """The headline number of `measured`."""
    error: float | None = None
    """The standard error of `value`."""

    @property
    def holds(self) -> Answer:
        """Whether the claim is true as it is worded. One that holds only partly is not."""
        if self.verdict is Verdict.UNDECIDED:
            return None
        return self.verdict is Verdict.HOLDS

    def row(self) -> dict[str, Any]:
        """The claim as a JSON object."""
        return {**vars(self), "holds": self.holds, "verdict": self.verdict.value}


def judge(cases: Iterable[Answer], *, weaker: Answer = False) -> Verdict:
    """The verdict on a claim that says that all of its cases are true.

    Args:
        cases: The answer for each case. With none, there is nothing to go by.
        weaker: Whether a weaker form of the claim is true, such as "in most runs" for "always".
            It can only turn "does not hold" into "partly". The claim's rule must name it.
    """
    answers = set(cases)
    if answers == {True}:
        return Verdict.HOLDS
    if False not in answers:
        return Verdict.UNDECIDED
    if True in answers or weaker:
        return Verdict.PARTLY
    return Verdict.FAILS


def tally(claims: Iterable[Claim]) -> dict[str, int]:
    """How many claims have each verdict, by its word."""
    counts = Counter(claim.verdict for claim in claims)
    return {verdict.value: counts[verdict] for verdict in Verdict}


def above(estimate: Estimate, level: float, repeats: int) -> Answer:
    """Whether the true value lies above a level, by Student's t.

    ``repeats`` is the number of independent values behind the estimate's error. With fewer than
    two, or with an undefined value or error, there is no answer.
    """
    from scipy.special import stdtrit  # a slow import

    margin = stdtrit(repeats - 1, CONFIDENCE) * estimate.error
    if estimate.value - margin > level:
        return True
    if estimate.value + margin <= level:
        return False
    return None


def below(estimate: Estimate, level: float, repeats: int) -> Answer:
    """Whether the true value lies below a level."""
    return above(Estimate(-estimate.value, estimate.error), -level, repeats)


def within(estimate: Estimate, low: float, high: float, repeats: int) -> Answer:
    """Whether the true value lies in a range."""
    return all_of([above(estimate, low, repeats), below(estimate, high, repeats)])


def near(estimate: Estimate, target: float, tolerance: float, repeats: int) -> Answer:
    """Whether the true value lies within a tolerance of a target."""
    return within(estimate, target - tolerance, target + tolerance, repeats)


def interval_within(interval: tuple[float, float], low: float, high: float) -> Answer:
    """Whether a value that is known to lie in an interval also lies in a range."""
    start, end = interval
    if end < low or start > high:
        return False
    if low <= start and end <= high:
        return True
    return None


def correlated_difference(first: Estimate, second: Estimate) -> Estimate:
    """The difference of two estimates from the same runs. Its error covers any correlation."""
    return Estimate(first.value - second.value, first.error + second.error)


def crossing(x: Sequence[float], curve: Sequence[Estimate], level: float) -> Estimate:
    """The x at which a curve first passes through a level, by linear interpolation.

    It is NaN if the curve never does, and a comparison with NaN has no answer.
    """
    for (left, before), (right, after) in pairwise(zip(x, curve, strict=True)):
        if (before.value < level) != (after.value < level):
            slope = (after.value - before.value) / (right - left)
            error = max(before.error, after.error) / abs(slope)
            return Estimate(left + (level - before.value) / slope, error)
    return Estimate(math.nan, math.nan)


def all_of(answers: Iterable[Answer]) -> Answer:
    """False if any answer is; otherwise None if any is."""
    distinct = set(answers)
    if False in distinct:
        return False
    if None in distinct:
        return None
    return True


def any_of(answers: Iterable[Answer]) -> Answer:
    """True if any answer is; otherwise None if any is."""
    return negation(all_of(map(negation, answers)))


def negation(answer: Answer) -> Answer:
    """The opposite answer."""
    if answer is None:
        return None
    return not answer

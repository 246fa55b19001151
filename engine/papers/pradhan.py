"""Measures the claims of Pradhan, Dasgupta and Sinha afresh.

v_g is the fraction of random starts that recall a stored pattern, and v_m is the same for single
modules. r_c is the r at which half of a node's links leave its module.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from engine.base.peaks import Peak
from engine.base.statistics import Estimate, difference
from engine.hebbian.params import RecallParams
from engine.papers.claims import (
    Answer,
    Claim,
    all_of,
    below,
    crossing,
    interval_within,
    judge,
    near,
    negation,
)
from engine.papers.pradhan_runs import run_claims
from engine.papers.pradhan_sweeps import (
    FLAT_HEIGHT,
    ONSET_RECALL,
    PAPER,
    R_C,
    Study,
    point_at,
    r_of,
)
from engine.sweeps.results import Point, Results

_DEFAULTS = RecallParams()
_NEAR_FACTOR = 1.5
_NEAR_RULE = (
    f"within a factor {_NEAR_FACTOR} of r_c, where 40% to 60% of a node's links leave its module"
)
_P_MAX_BY_NODES = {512: 6, 1024: 9, 2048: 12}
_P_MAX_REACH = 3
"""p_max is looked for this far on each side of the paper's value."""
_OTHER_THRESHOLDS = (0.92, 0.98)
"""The paper uses 0.95, and does not say which others it tried."""


class PatternRange(NamedTuple):
    """The values that p_max may have. An end that was not found is infinite."""

    low: float
    high: float

    def exceeds(self, other: "PatternRange") -> Answer:
        """Whether this p_max is larger than the other."""
        if self.low > other.high:
            return True
        if self.high <= other.low:
            return False
        return None

    def __str__(self) -> str:
        if self.low == self.high:
            return f"{self.low:g}"
        if math.isinf(self.low) and math.isinf(self.high):
            return "not found"
        if math.isinf(self.high):
            return f"at least {self.low:g}"
        if math.isinf(self.low):
            return f"at most {self.high:g}"
        return f"from {self.low:g} to {self.high:g}"


def claims(study: Study) -> Iterator[Claim]:
    """Each claim of the paper, as soon as it is measured."""
    default = study.default_curve()
    yield _peak_near_r_c(study)
    yield _module_peak(study)
    yield _no_peak(study)
    yield _onset_claim(study.onset_curves())
    yield from run_claims(default)
    yield _greatest_lead(study)
    yield from _p_max_claims(study)
    yield _other_thresholds(study)
    yield _directed(study, default)


# Where the peak lies


def _peak_near_r_c(study: Study) -> Claim:
    cases: list[Answer] = []
    findings = []
    for patterns in range(3, 9):
        peak = study.optimum(patterns=patterns)
        findings.append(f"p = {patterns}: {peak_words(peak)}")
        if peak is None and study.peak_height(patterns=patterns).has_peak is False:
            cases.append(False)
        else:
            cases.append(_is_near_r_c(peak))
    return Claim(
        paper=PAPER,
        claim="Recall v_g peaks near r_c for 2 < p < 9",
        expected=f"a peak near r_c = {R_C:.3f}",
        measured="; ".join(findings),
        test=f"for each p, the peak's 95% interval lies {_NEAR_RULE}",
        verdict=judge(cases),
    )


def _module_peak(study: Study) -> Claim:
    peak = study.optimum(measure="v_m")
    return Claim(
        paper=PAPER,
        claim="The recall of single modules, v_m, peaks near r_c too",
        expected=f"a peak near r_c = {R_C:.3f}",
        measured=f"p = 4: {peak_words(peak)}",
        test=f"the peak's 95% interval lies {_NEAR_RULE}",
        verdict=judge([_is_near_r_c(peak)]),
    )


def _greatest_lead(study: Study) -> Claim:
    peak = study.optimum(measure="delta_tau")
    return Claim(
        paper=PAPER,
        claim="The lead in time is greatest near r_c",
        expected=f"a peak of Δτ near r_c = {R_C:.3f}",
        measured=peak_words(peak),
        test=f"the peak's 95% interval lies {_NEAR_RULE}",
        verdict=judge([_is_near_r_c(peak)]),
    )


def _is_near_r_c(peak: Peak | None) -> Answer:
    if peak is None:
        return None
    return interval_within((peak.low, peak.high), R_C / _NEAR_FACTOR, R_C * _NEAR_FACTOR)


def peak_words(peak: Peak | None) -> str:
    """A peak's position with its interval, and how far it lies from r_c."""
    if peak is None:
        return "no significant peak"
    position = f"r = {peak.x:.3f} ({peak.low:.3f}–{peak.high:.3f})"
    if peak.low <= R_C <= peak.high:
        return f"{position}, consistent with r_c"
    side = "below" if peak.x < R_C else "above"
    return f"{position}, {abs(peak.x / R_C - 1):.0%} {side} r_c"


# For which numbers of patterns there is one


def _no_peak(study: Study) -> Claim:
    by_patterns = {patterns: study.peak_height(patterns=patterns) for patterns in (2, 9, 10, 12)}
    heights = [f"{peak.height} for p = {patterns}" for patterns, peak in by_patterns.items()]
    return Claim(
        paper=PAPER,
        claim="There is no peak for p = 2, or from p = 9",
        expected="no peak",
        measured=f"the best v_g from r = 0.07 to 0.2, minus v_g at r = 1: {'; '.join(heights)}",
        test=f"for each p, that difference is under {FLAT_HEIGHT}, and not clearly above 0",
        verdict=judge(negation(peak.has_peak) for peak in by_patterns.values()),
    )


def _p_max_claims(study: Study) -> Iterator[Claim]:
    """The paper's value for each size of network, and then their trend."""
    ranges = {}
    for nodes, claimed in _P_MAX_BY_NODES.items():
        ranges[nodes], heights = _search_p_max(study, nodes, guess=claimed)
        evidence = [f"{heights[patterns]} for p = {patterns}" for patterns in sorted(heights)]
        yield Claim(
            paper=PAPER,
            claim=f"The peak is lost at p_max = {claimed} patterns for N = {nodes}",
            expected=str(claimed),
            measured=f"p_max is {ranges[nodes]}. The peak's height is {'; '.join(evidence)}",
            test=f"the peak's height is above 0 for p = {claimed - 1}, and under {FLAT_HEIGHT} "
            f"for {claimed}; partly if p_max is off by one",
            verdict=judge(
                [interval_within(ranges[nodes], claimed, claimed)],
                weaker=interval_within(ranges[nodes], claimed - 1, claimed + 1),
            ),
        )
    yield Claim(
        paper=PAPER,
        claim="Larger networks keep the peak up to more patterns",
        expected="p_max grows with N, at a fixed density of links",
        measured="; ".join(f"{possible} for N = {nodes}" for nodes, possible in ranges.items()),
        test="each p_max is larger than the one before",
        verdict=judge(later.exceeds(earlier) for earlier, later in pairwise(ranges.values())),
    )


def _search_p_max(study: Study, nodes: int, guess: int) -> tuple[PatternRange, dict[int, Estimate]]:
    """The values that p_max may have, and the height of the peak for each p that was tried."""
    # The paper keeps the density of links fixed as the network grows.
    degree = _DEFAULTS.degree * nodes / _DEFAULTS.nodes
    heights = {}

    def has_peak(patterns: int) -> Answer:
        peak = study.peak_height(nodes=nodes, degree=degree, patterns=patterns)
        heights[patterns] = peak.height
        return peak.has_peak

    reach = 1 if study.quick else _P_MAX_REACH
    return find_p_max(has_peak, guess, reach), heights


def find_p_max(has_peak: Callable[[int], Answer], guess: int, reach: int) -> PatternRange:
    """The first p that has no peak. The search takes up to ``reach`` steps each way."""
    answers = {}
    for patterns in range(guess - 1, guess - 1 - reach, -1):
        answers[patterns] = has_peak(patterns)
        if answers[patterns] is True:
            break
    for patterns in range(guess, guess + reach):
        if False in answers.values():
            break
        answers[patterns] = has_peak(patterns)

    peaked = [patterns for patterns in answers if answers[patterns] is True]
    flat = [patterns for patterns in answers if answers[patterns] is False]
    return PatternRange(low=max(peaked, default=-math.inf) + 1, high=min(flat, default=math.inf))


# Where recall sets in


def _onset_claim(curves: Results) -> Claim:
    onsets = {patterns: _onset(points) for (patterns,), points in curves.curves.items()}
    return same_onset(onsets, networks=curves.points[0].repeats)


def same_onset(onsets: dict[int, Estimate], networks: int) -> Claim:
    """Whether recall sets in at one r, given that r for several p."""
    tolerance = 0.005
    findings = [f"{onset} for p = {patterns}" for patterns, onset in onsets.items()]

    is_same = None
    is_similar = None
    if all(math.isfinite(onset.value) for onset in onsets.values()):
        first = min(onsets.values(), key=lambda onset: onset.value)
        last = max(onsets.values(), key=lambda onset: onset.value)
        is_same = below(difference(last, first), tolerance, networks)
        twice_first = Estimate(2 * first.value, 2 * first.error)
        is_similar = below(difference(last, twice_first), 0, networks)
    return Claim(
        paper=PAPER,
        claim="v_g starts to rise at the same r for every p",
        expected="one value of r",
        measured=f"v_g reaches {ONSET_RECALL} at r = {'; '.join(findings)}",
        test=f"the values differ by under {tolerance}; partly if they are within a factor 2",
        verdict=judge([is_same], weaker=is_similar),
    )


def _onset(curve: list[Point]) -> Estimate:
    recall = [point.estimates["v_g"] for point in curve]
    return crossing([r_of(point) for point in curve], recall, ONSET_RECALL)


# Whether the details of the model matter


def _other_thresholds(study: Study) -> Claim:
    peaks = {threshold: study.optimum(threshold=threshold) for threshold in _OTHER_THRESHOLDS}
    findings = [f"threshold {threshold}: {peak_words(peak)}" for threshold, peak in peaks.items()]
    return Claim(
        paper=PAPER,
        claim="A slightly different threshold for recall leaves the peak near r_c",
        expected=f"the same result as with {_DEFAULTS.threshold}",
        measured="; ".join(findings),
        test=f"for each, the peak's 95% interval lies {_NEAR_RULE}",
        verdict=judge(_is_near_r_c(peak) for peak in peaks.values()),
    )


def _directed(study: Study, undirected: Results) -> Claim:
    tolerance = 0.05
    changes = {}
    cases = []
    for point in study.directed_curve().points:
        r = r_of(point)
        changes[r] = difference(point.estimates["v_g"], point_at(undirected, r).estimates["v_g"])
        cases.append(near(changes[r], 0, tolerance, point.repeats))
    worst_r = max(changes, key=lambda r: abs(changes[r].value))
    peak = study.optimum(directed=True)
    return Claim(
        paper=PAPER,
        claim="Directed networks behave alike",
        expected="no appreciable change",
        measured=f"the peak: {peak_words(peak)}. The largest change of v_g is "
        f"{changes[worst_r]}, at r = {worst_r:g}",
        test=f"the peak is still near r_c, and v_g changes by under {tolerance} at every r",
        verdict=judge([_is_near_r_c(peak), all_of(cases)]),
        value=changes[worst_r].value,
        error=changes[worst_r].error,
    )

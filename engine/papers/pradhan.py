"""Measures the claims of Pradhan, Dasgupta and Sinha afresh.

v_g is the fraction of random starts that recall a stored pattern, and v_m is the same for single
modules. r_c is the r at which half of a node's links leave its module.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from engine.base.peaks import Peak
from engine.base.statistics import Estimate, difference
from engine.hebbian.params import RecallParams
from engine.papers.claims import (
    Answer,
    Claim,
    above,
    all_of,
    below,
    crossing,
    interval_within,
    judge,
    near,
    negation,
)
from engine.papers.pradhan_sweeps import PEAK_HEIGHT, Study, point_at
from engine.sweeps.results import Point, Results

_PAPER = "pradhan"
_DEFAULTS = RecallParams()
_R_C = _DEFAULTS.r_c or math.nan
_NEAR_FACTOR = 1.5
_NEAR_RULE = (
    f"within a factor {_NEAR_FACTOR} of r_c, where 40% to 60% of a node's links leave its module"
)
_P_MAX_BY_NODES = {512: 6, 1024: 9, 2048: 12}
_P_MAX_REACH = 3
"""p_max is looked for this far on each side of the paper's value."""
_ONSET_RECALL = 0.05
_LOW_R = 0.04
"""Chimeras are most frequent here."""


class PatternRange(NamedTuple):
    """The values that p_max may have. An end that was not found is infinite."""

    low: float
    high: float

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
    yield same_onset(study.onset_curves())
    yield _kinds_at_both_ends(default)
    yield _chimeras_dominate(default)
    yield _mostly_mixtures(default)
    yield _same_signs(default)
    yield _stored_patterns_sooner(default)
    yield _greatest_lead(study)
    for nodes in _P_MAX_BY_NODES:
        yield _p_max(study, nodes)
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
        paper=_PAPER,
        claim="Recall v_g peaks near r_c for 2 < p < 9",
        expected=f"a peak near r_c = {_R_C:.3f}",
        measured="; ".join(findings),
        test=f"for each p, the peak's 95% interval lies {_NEAR_RULE}",
        verdict=judge(cases),
    )


def _module_peak(study: Study) -> Claim:
    peak = study.optimum(measure="v_m")
    return Claim(
        paper=_PAPER,
        claim="The recall of single modules, v_m, peaks near r_c too",
        expected=f"a peak near r_c = {_R_C:.3f}",
        measured=f"p = 4: {peak_words(peak)}",
        test=f"the peak's 95% interval lies {_NEAR_RULE}",
        verdict=judge([_is_near_r_c(peak)]),
    )


def _is_near_r_c(peak: Peak | None) -> Answer:
    if peak is None:
        return None
    return interval_within((peak.low, peak.high), _R_C / _NEAR_FACTOR, _R_C * _NEAR_FACTOR)


def peak_words(peak: Peak | None) -> str:
    """A peak's position with its interval, and how far it lies from r_c."""
    if peak is None:
        return "no significant peak"
    position = f"r = {peak.x:.3f} ({peak.low:.3f}–{peak.high:.3f})"
    if peak.low <= _R_C <= peak.high:
        return f"{position}, consistent with r_c"
    side = "below" if peak.x < _R_C else "above"
    return f"{position}, {abs(peak.x / _R_C - 1):.0%} {side} r_c"


# For which numbers of patterns there is one


def _no_peak(study: Study) -> Claim:
    by_patterns = {patterns: study.peak_height(patterns=patterns) for patterns in (2, 9, 10, 12)}
    heights = [f"{peak.height} for p = {patterns}" for patterns, peak in by_patterns.items()]
    return Claim(
        paper=_PAPER,
        claim="There is no peak for p = 2, or from p = 9",
        expected="no peak",
        measured=f"the best v_g from r = 0.07 to 0.2, minus v_g at r = 1: {'; '.join(heights)}",
        test=f"for each p, that difference is under {PEAK_HEIGHT}",
        verdict=judge(negation(peak.has_peak) for peak in by_patterns.values()),
    )


def _p_max(study: Study, nodes: int) -> Claim:
    claimed = _P_MAX_BY_NODES[nodes]
    # The paper keeps the density of links fixed as the network grows.
    degree = _DEFAULTS.degree * nodes / _DEFAULTS.nodes
    heights = {}

    def has_peak(patterns: int) -> Answer:
        peak = study.peak_height(nodes=nodes, degree=degree, patterns=patterns)
        heights[patterns] = peak.height
        return peak.has_peak

    reach = 1 if study.quick else _P_MAX_REACH
    possible = find_p_max(has_peak, claimed, reach)
    evidence = [f"{heights[patterns]} for p = {patterns}" for patterns in sorted(heights)]
    return Claim(
        paper=_PAPER,
        claim=f"The peak is lost at p_max = {claimed} patterns for N = {nodes}",
        expected=str(claimed),
        measured=f"p_max is {possible}. The peak's height is {'; '.join(evidence)}",
        test=f"the peak is over {PEAK_HEIGHT} high for p = {claimed - 1}, and not for {claimed}",
        verdict=judge([interval_within(possible, claimed, claimed)]),
    )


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


def same_onset(curves: Results) -> Claim:
    """Whether recall sets in at one r. ``curves`` has a curve for each of several p."""
    tolerance = 0.005
    onsets = {member[0]: _onset(points) for member, points in curves.curves.items()}
    findings = [f"{onset} for p = {patterns}" for patterns, onset in onsets.items()]
    repeats = min(point.repeats for point in curves.points)

    is_same = None
    is_similar = None
    if all(math.isfinite(onset.value) for onset in onsets.values()):
        first = min(onsets.values(), key=lambda onset: onset.value)
        last = max(onsets.values(), key=lambda onset: onset.value)
        is_same = below(difference(last, first), tolerance, repeats)
        twice_first = Estimate(2 * first.value, 2 * first.error)
        is_similar = below(difference(last, twice_first), 0, repeats)
    return Claim(
        paper=_PAPER,
        claim="v_g starts to rise at the same r for every p",
        expected="one value of r",
        measured=f"v_g reaches {_ONSET_RECALL} at r = {'; '.join(findings)}",
        test=f"the values differ by under {tolerance}; partly if they are within a factor 2",
        verdict=judge([is_same], weaker=is_similar),
    )


def _onset(curve: list[Point]) -> Estimate:
    recall = [point.estimates["v_g"] for point in curve]
    return crossing([_r_of(point) for point in curve], recall, _ONSET_RECALL)


# What the starts end in when they do not recall


def _kinds_at_both_ends(curve: Results) -> Claim:
    low = point_at(curve, _LOW_R)
    high = point_at(curve, 1)
    chimeras = low.estimates["chimera"]
    mixed_at_low = low.estimates["f_mix"]
    mixed_at_high = high.estimates["f_mix"]
    is_true_at_low = all_of(
        [above(chimeras, 0.1, low.repeats), below(mixed_at_low, 0.1, low.repeats)]
    )
    return Claim(
        paper=_PAPER,
        claim="Chimeras at low r, mixed states at high r",
        expected="recall competes with chimeras at low r, and with mixtures of patterns at high r",
        measured=f"at r = {_LOW_R}, {chimeras} of the starts end in a chimera. The fraction of "
        f"mixtures among the failures is {mixed_at_low} there, and {mixed_at_high} at r = 1",
        test=f"at r = {_LOW_R} chimeras are over 0.1 and mixtures under 0.1; at r = 1 mixtures "
        "are over 0.9",
        verdict=judge([is_true_at_low, above(mixed_at_high, 0.9, high.repeats)]),
        value=mixed_at_high.value,
        error=mixed_at_high.error,
    )


def _chimeras_dominate(curve: Results) -> Claim:
    point = max(curve.points, key=lambda point: point.estimates["chimera"].value)
    chimeras = point.estimates["chimera"]
    return Claim(
        paper=_PAPER,
        claim="Chimeras, in which each module recalls its own pattern, dominate at low r",
        expected="most starts end in one",
        measured=f"at most {chimeras} of the starts do, at r = {_r_of(point):g}. Another "
        f"{point.estimates['other']} end in no pattern, mixture or chimera",
        test="at some r over half of the starts end in a chimera; partly if over a quarter do",
        verdict=judge(
            [above(chimeras, 0.5, point.repeats)], weaker=above(chimeras, 0.25, point.repeats)
        ),
        value=chimeras.value,
        error=chimeras.error,
    )


def _mostly_mixtures(curve: Results) -> Claim:
    points = [point for point in curve.points if _r_of(point) > _R_C]
    cases = {_r_of(point): above(point.estimates["f_mix"], 0.9, point.repeats) for point in points}
    return Claim(
        paper=_PAPER,
        claim="Above r_c, almost all failures to recall are mixtures of patterns",
        expected="a fraction near 1",
        measured=f"the fraction is {_range_words(points, 'f_mix')}. {_where_true(cases)}",
        test="it is over 0.9 at every r above r_c",
        verdict=judge(cases.values()),
    )


def _same_signs(curve: Results) -> Claim:
    point = point_at(curve, 1)
    same = point.estimates["mixed_same"]
    different = point.estimates["mixed_diff"]
    # Both come from the same networks. The sum of their errors covers any correlation.
    lead = Estimate(same.value - different.value, same.error + different.error)
    return Claim(
        paper=_PAPER,
        claim="Same-sign mixtures outweigh different-sign ones",
        expected="more starts end in mixtures whose patterns all have the same sign",
        measured=f"at r = 1, {same} of the starts end in one with equal signs, and {different} in "
        "one with different signs",
        test="the first fraction is the larger",
        verdict=judge([above(lead, 0, point.repeats)]),
        value=lead.value,
        error=lead.error,
    )


# How long the runs take


def _stored_patterns_sooner(curve: Results) -> Claim:
    points = [point for point in curve.points if point.estimates["v_g"].value >= _ONSET_RECALL]
    cases = {}
    for point in points:
        both_leads = (point.estimates["delta_tau"], point.estimates["delta_tau_m"])
        cases[_r_of(point)] = all_of(above(lead, 0, point.repeats) for lead in both_leads)
    leads = [point.estimates["delta_tau"] for point in points]
    smallest = min(leads, key=lambda lead: lead.value)
    return Claim(
        paper=_PAPER,
        claim="Stored patterns are reached sooner than other attractors",
        expected="a lead Δτ above 0, for the whole network and for single modules",
        measured=f"in steps, the network's lead is {_range_words(points, 'delta_tau')}. "
        f"That of a module is {_range_words(points, 'delta_tau_m')}. {_where_true(cases)}",
        test=f"both are above 0 at every r at which v_g is at least {_ONSET_RECALL}",
        verdict=judge(cases.values()),
        value=smallest.value,
        error=smallest.error,
    )


def _greatest_lead(study: Study) -> Claim:
    peak = study.optimum(measure="delta_tau")
    return Claim(
        paper=_PAPER,
        claim="The lead in time is greatest near r_c",
        expected=f"a peak of Δτ near r_c = {_R_C:.3f}",
        measured=peak_words(peak),
        test=f"the peak's 95% interval lies {_NEAR_RULE}",
        verdict=judge([_is_near_r_c(peak)]),
    )


def _directed(study: Study, undirected: Results) -> Claim:
    tolerance = 0.05
    changes = {}
    cases = []
    for point in study.directed_curve().points:
        r = _r_of(point)
        changes[r] = difference(point.estimates["v_g"], point_at(undirected, r).estimates["v_g"])
        cases.append(near(changes[r], 0, tolerance, point.repeats))
    worst_r = max(changes, key=lambda r: abs(changes[r].value))
    peak = study.optimum(directed=True)
    return Claim(
        paper=_PAPER,
        claim="Directed networks behave alike",
        expected="no appreciable change",
        measured=f"the peak: {peak_words(peak)}. The largest change of v_g is "
        f"{changes[worst_r]}, at r = {worst_r:g}",
        test=f"the peak is still near r_c, and v_g changes by under {tolerance} at every r",
        verdict=judge([_is_near_r_c(peak), all_of(cases)]),
        value=changes[worst_r].value,
        error=changes[worst_r].error,
    )


def _range_words(points: list[Point], key: str) -> str:
    """The lowest and the highest value of a measure, each with its r."""
    in_order = sorted(points, key=lambda point: point.estimates[key].value)
    ends = [f"{end.estimates[key]} (r = {_r_of(end):g})" for end in (in_order[0], in_order[-1])]
    return f"from {ends[0]} to {ends[1]}"


def _where_true(answers_by_r: dict[float, Answer]) -> str:
    """From which r on a claim is confirmed without a gap."""
    start = None
    for r in sorted(answers_by_r, reverse=True):
        if answers_by_r[r] is not True:
            break
        start = r
    if start is None:
        return "The claim is not confirmed at r = 1"
    return f"The claim is confirmed from r = {start:g} on"


def _r_of(point: Point) -> float:
    assert isinstance(point.params, RecallParams)
    return point.params.r

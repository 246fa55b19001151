"""The claims of Pradhan, Dasgupta and Sinha on where the runs end, and how long they take.

A chimera is a state in which each module recalls a pattern, but not all the same one. A mixture
is the majority vote of an odd number of patterns.
"""

from collections.abc import Iterator

from engine.base.statistics import Estimate, difference
from engine.papers.claims import Answer, Claim, above, all_of, below, correlated_difference, judge
from engine.papers.pradhan_sweeps import ONSET_RECALL, PAPER, R_C, point_at, r_of
from engine.sweeps.results import Point, Results

_LOW_R = 0.04
"""Recall has not yet set in here."""


def run_claims(curve: Results) -> Iterator[Claim]:
    """The claims of Figs. 3 and 4 that need only the curve of the paper's settings."""
    yield _kinds_at_both_ends(curve)
    yield _chimeras_dominate(curve)
    yield _mostly_mixtures(curve)
    yield _fewer_mixtures_near_r_c(curve)
    yield _same_signs(curve)
    yield _stored_patterns_sooner(curve)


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
        paper=PAPER,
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
        paper=PAPER,
        claim="Chimeras, in which each module recalls its own pattern, dominate at low r",
        expected="most starts end in one",
        measured=f"at most {chimeras} of the starts do, at r = {r_of(point):g}. Another "
        f"{point.estimates['other']} end in no pattern, mixture or chimera",
        test="at some r over half of the starts end in a chimera; partly if over a quarter do",
        verdict=judge(
            [above(chimeras, 0.5, point.repeats)], weaker=above(chimeras, 0.25, point.repeats)
        ),
        value=chimeras.value,
        error=chimeras.error,
    )


def _mostly_mixtures(curve: Results) -> Claim:
    points = [point for point in curve.points if r_of(point) > R_C]
    cases = {r_of(point): above(point.estimates["f_mix"], 0.9, point.repeats) for point in points}
    return Claim(
        paper=PAPER,
        claim="Above r_c, almost all failures to recall are mixtures of patterns",
        expected="a fraction near 1",
        measured=f"the fraction is {_range_words(points, 'f_mix')}. {_where_true(cases)}",
        test="it is over 0.9 at every r above r_c",
        verdict=judge(cases.values()),
    )


def _fewer_mixtures_near_r_c(curve: Results) -> Claim:
    nearest = min(curve.points, key=lambda point: abs(r_of(point) - R_C))
    modular = _mixed_starts(nearest)
    homogeneous = _mixed_starts(point_at(curve, 1))
    drop = difference(homogeneous, modular)
    return Claim(
        paper=PAPER,
        claim="Near r_c, fewer starts end in mixtures than without modules",
        expected="a dip at r_c in the overlaps near 0.5, which are those of mixtures",
        measured=f"{modular} of the starts do at r = {r_of(nearest):g}, and {homogeneous} at r = 1",
        test="the first fraction is the smaller",
        verdict=judge([above(drop, 0, nearest.repeats)]),
        value=drop.value,
        error=drop.error,
    )


def _mixed_starts(point: Point) -> Estimate:
    same = point.estimates["mixed_same"]
    different = point.estimates["mixed_diff"]
    # Both come from the same networks. The sum of their errors covers any correlation.
    return Estimate(same.value + different.value, same.error + different.error)


def _same_signs(curve: Results) -> Claim:
    point = point_at(curve, 1)
    same = point.estimates["mixed_same"]
    different = point.estimates["mixed_diff"]
    lead = correlated_difference(same, different)
    return Claim(
        paper=PAPER,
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
    points = [point for point in curve.points if point.estimates["v_g"].value >= ONSET_RECALL]
    cases = {}
    for point in points:
        both_leads = (point.estimates["delta_tau"], point.estimates["delta_tau_m"])
        cases[r_of(point)] = all_of(above(lead, 0, point.repeats) for lead in both_leads)
    leads = [point.estimates["delta_tau"] for point in points]
    smallest = min(leads, key=lambda lead: lead.value)
    return Claim(
        paper=PAPER,
        claim="Stored patterns are reached sooner than other attractors",
        expected="a lead Δτ above 0, for the whole network and for single modules",
        measured=f"in steps, the network's lead is {_range_words(points, 'delta_tau')}. "
        f"That of a module is {_range_words(points, 'delta_tau_m')}. {_where_true(cases)}",
        test=f"both are above 0 at every r at which v_g is at least {ONSET_RECALL}",
        verdict=judge(cases.values()),
        value=smallest.value,
        error=smallest.error,
    )


def _range_words(points: list[Point], key: str) -> str:
    """The lowest and the highest value of a measure, each with its r."""
    in_order = sorted(points, key=lambda point: point.estimates[key].value)
    ends = [f"{end.estimates[key]} (r = {r_of(end):g})" for end in (in_order[0], in_order[-1])]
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

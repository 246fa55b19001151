"""Measures the claims of Pradhan, Dasgupta and Sinha afresh."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from engine.base.peaks import Peak
from engine.base.statistics import Estimate, difference
from engine.hebbian.params import RecallParams
from engine.papers.claims import Answer, Claim, above, all_of, below, judge, negation, within
from engine.recall.model import RECALL
from engine.sweeps.plan import Plan, make_plan
from engine.sweeps.results import Point, Results

PEAK_HEIGHT = 0.01
"""A curve counts as peaked if v_g somewhere exceeds its value at r = 1 by this much."""
NEAR = 2
"""Two values of r are near if they are within this factor."""
_PEAK_GRID = (0.07, 0.1, 0.14, 0.2, 1)
_P_MAX = {512: 6, 1024: 9, 2048: 12}
_R_C = RecallParams().r_c or 0.0


def _claim(
    claim: str,
    expected: str,
    measured: str,
    test: str,
    holds: Answer,
    value: float | None = None,
    error: float | None = None,
) -> Claim:
    return Claim(
        paper="pradhan",
        claim=claim,
        expected=expected,
        measured=measured,
        test=test,
        verdict=judge([holds]),
        value=value,
        error=error,
    )


@dataclass(frozen=True)
class Study:
    """The sweeps behind the figures and the claims."""

    measure: Callable[[Plan], Results]
    seed: int
    quick: bool

    def sweep(self, networks: tuple[int, int], **values: object) -> Results:
        """A sweep with the first number of networks if quick, else the second."""
        chosen = {"seed": self.seed, "networks": networks[not self.quick], **values}
        return self.measure(make_plan(RECALL, chosen))

    def basin_curves(self) -> Results:
        """Fig. 2."""
        return self.sweep((8, 100), patterns=(2, 3, 4, 5, 7, 9))

    def default_curve(self, measure: str = "v_g") -> Results:
        """Figs. 3 and 4."""
        return self.sweep((40, 400), measure=measure)

    def claims(self) -> Iterator[Claim]:
        """Each claim, as soon as it is measured."""
        curves, default = self.basin_curves(), self.default_curve()
        yield self._optimum(curves)
        yield self._no_peak()
        yield _spurious_kinds(default)
        yield self._onset()
        yield _sooner(default)
        peak = self.default_curve("delta_tau").peaks[()]
        yield _claim(
            "The lead in time is greatest near r_c", f"peak of Δτ near r = {_R_C:.2f}",
            _peak_words(peak), f"its 95% interval is within a factor {NEAR} of r_c", _near(peak),
        )  # fmt: skip
        yield _signs(default)
        yield from map(self._p_max, _P_MAX)
        yield self._directed(default)

    def _height(self, **values: object) -> tuple[Estimate, Answer]:
        """The height of a peak. Networks are added until it is clear whether there is one."""
        for networks in (6, 12) if self.quick else (25, 100, 250):
            *points, end = self.sweep((networks, networks), r=_PEAK_GRID, **values).points
            heights = [difference(p.estimates["v_g"], end.estimates["v_g"]) for p in points]
            flat = all_of(below(height, PEAK_HEIGHT, 2 * networks - 1) for height in heights)
            if flat is not None:
                break
        return max(heights, key=lambda height: height.value), negation(flat)

    def _optimum(self, curves: Results) -> Claim:
        peaks = {p: curves.peaks[(p,)] for p in (3, 4, 5, 7)}
        verdicts = [
            _near(peak) if peak else all_of([None, self._height(patterns=p)[1]])
            for p, peak in peaks.items()
        ]
        return _claim(
            "v_g peaks near r_c for 2 < p < 9", f"peak near r = {_R_C:.2f}",
            "; ".join(f"p={p}: {_peak_words(peak)}" for p, peak in peaks.items()),
            f"each 95% interval is within a factor {NEAR} of r_c", all_of(verdicts),
        )  # fmt: skip

    def _no_peak(self) -> Claim:
        found = {p: self._height(patterns=p) for p in (2, 9, 12)}
        return _claim(
            "There is no peak for p = 2, or from p = 9", "no peak",
            "height over r = 1: " + "; ".join(f"p={p}: {h}" for p, (h, _) in found.items()),
            f"each height is under {PEAK_HEIGHT}", all_of(negation(v) for _, v in found.values()),
        )  # fmt: skip

    def _onset(self) -> Claim:
        results = self.sweep((6, 100), patterns=(2, 4, 9), r="0.03:0.07:5")
        onsets = {p: _crossing(points, 0.05) for (p,), points in results.curves.items()}
        first, last = (pick(onsets.values(), key=lambda e: e.value) for pick in (min, max))
        spread = difference(last, Estimate(NEAR * first.value, NEAR * first.error))
        return _claim(
            "v_g starts to rise at the same r for every p",
            "one value of r",
            "v_g reaches 0.05 at r = " + "; ".join(f"{r} (p={p})" for p, r in onsets.items()),
            f"roughly: they are within a factor {NEAR}",
            below(spread, 0, results.points[0].repeats),
        )

    def _p_max(self, nodes: int) -> Claim:
        """Go up from p = 3 until the peak is clearly gone, or unclear three times running."""
        low, high, patterns = 3, None, 3
        while high is None and patterns < low + 3:
            peaked = self._height(nodes=nodes, degree=120 * nodes // 1024, patterns=patterns)[1]
            low, high = patterns + 1 if peaked else low, patterns if peaked is False else None
            patterns += 1
        paper = _P_MAX[nodes]
        possible = low <= paper <= (high or paper)
        return _claim(
            f"p_max is {paper} for N = {nodes}", str(paper),
            f"at least {low}" if high is None else f"{low} to {high}" if low < high else str(low),
            f"the first p whose peak is under {PEAK_HEIGHT} high",
            possible and (True if low == high else None),
        )  # fmt: skip

    def _directed(self, undirected: Results) -> Claim:
        directed = self.sweep((12, 100), directed=True)
        peak = directed.peaks[()]
        gaps = [
            difference(_at(directed, r).estimates["v_g"], _at(undirected, r).estimates["v_g"])
            for r in (0.14, 1)
        ]
        repeats = directed.points[0].repeats
        return _claim(
            "Directed networks behave alike", "no appreciable change",
            f"{_peak_words(peak)}; v_g changes by {gaps[0]} at r = 0.14 and {gaps[1]} at r = 1",
            "the peak is near r_c, and both changes are under 0.05",
            all_of([_near(peak), *(within(gap, -0.05, 0.05, repeats) for gap in gaps)]),
        )  # fmt: skip


def _spurious_kinds(results: Results) -> Claim:
    low, high = _at(results, 0.04), _at(results, 1)
    chimeras, mixed = low.estimates["chimera"], high.estimates["f_mix"]
    return _claim(
        "Chimeras at low r, mixed states at high r", "nearly all spurious states mixed at high r",
        f"r = 0.04: chimeras {chimeras}, f_mix {low.estimates['f_mix']}; r = 1: f_mix {mixed}",
        "at r = 0.04 chimeras are over 0.1 and f_mix under 0.1; at r = 1 f_mix is over 0.9",
        all_of([
            above(chimeras, 0.1, low.repeats), below(low.estimates["f_mix"], 0.1, low.repeats),
            above(mixed, 0.9, high.repeats),
        ]),
        mixed.value, mixed.error,
    )  # fmt: skip


def _sooner(results: Results) -> Claim:
    points = [_at(results, r) for r in results.axes["r"] if r >= 0.1]
    leads = sorted((point.estimates["delta_tau"] for point in points), key=lambda e: e.value)
    return _claim(
        "Stored patterns are reached sooner than other attractors", "Δτ > 0",
        f"for r ≥ 0.1, Δτ is from {leads[0]} to {leads[-1]} steps", "Δτ > 0 at every such r",
        all_of(above(lead, 0, points[0].repeats) for lead in leads), leads[0].value, leads[0].error,
    )  # fmt: skip


def _signs(results: Results) -> Claim:
    point = _at(results, 1)
    same, diff = point.estimates["mixed_same"], point.estimates["mixed_diff"]
    # Both come from the same networks; the sum of their errors covers any correlation.
    lead = Estimate(same.value - diff.value, same.error + diff.error)
    return _claim(
        "Same-sign mixtures outweigh different-sign ones", "same > different",
        f"at r = 1: same {same}, different {diff}", "same less different is above 0",
        above(lead, 0, point.repeats), lead.value, lead.error,
    )  # fmt: skip


def _at(results: Results, r: float) -> Point:
    return results.points[results.axes["r"].index(r)]


def _crossing(points: list[Point], level: float) -> Estimate:
    """The r at which v_g first rises through a level."""
    curve = [(getattr(point.params, "r"), point.estimates["v_g"]) for point in points]  # noqa: B009
    for (r0, v0), (r1, v1) in pairwise(curve):
        if v0.value < level <= v1.value:
            slope = (v1.value - v0.value) / (r1 - r0)
            return Estimate(r0 + (level - v0.value) / slope, max(v0.error, v1.error) / slope)
    return Estimate(float("nan"), float("nan"))


def _near(peak: Peak | None) -> Answer:
    if peak is None:
        return None
    if peak.high < _R_C / NEAR or peak.low > _R_C * NEAR:
        return False
    return True if peak.low >= _R_C / NEAR and peak.high <= _R_C * NEAR else None


def _peak_words(peak: Peak | None) -> str:
    return f"peak at {peak.x:.3f} ({peak.low:g}–{peak.high:g})" if peak else "no significant peak"

"""The sweeps behind the figures and the claims of Pradhan, Dasgupta and Sinha."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from engine.base.peaks import Peak
from engine.base.statistics import Estimate, difference
from engine.hebbian.params import RecallParams
from engine.papers.claims import Answer, above, below
from engine.recall.model import RECALL
from engine.sweeps.plan import Plan, make_plan
from engine.sweeps.results import Point, Results

PAPER = "pradhan"
R_C = RecallParams().r_c or math.nan
"""With the paper's settings, half of a node's links leave its module at this r."""
ONSET_RECALL = 0.05
"""Recall counts as having set in once v_g reaches this."""
FLAT_HEIGHT = 0.005
"""No sample can show that a peak's height is exactly 0. Under this it counts as none."""

_HEIGHT_GRID = (0.07, 0.1, 0.14, 0.2)
"""The values of r at which a peak is looked for."""
_OPTIMUM_GRID = (0.06, 0.08, 0.1, 0.12, 0.14, 0.16, 0.2, 0.28, 1)
"""Below 0.06 so few starts recall that their times are mostly noise."""
_OPTIMUM_WIDTH = 0.015
_FLAT_TOP_WIDTH = 0.05
"""An interval that stays wider than this means that the search has failed."""
_FINE_GRID = "0.08:0.2:13"
_MAX_NETWORKS = 800


class PeakHeight(NamedTuple):
    """How far v_g rises above its value at r = 1."""

    height: Estimate
    has_peak: Answer


@dataclass(frozen=True)
class Study:
    """Runs the sweeps. Whatever they do not name is as in the paper: N = 1024, p = 4 and so on."""

    measure: Callable[[Plan], Results]
    """Runs a plan. It should keep the results, since the sweeps share many points."""
    seed: int
    quick: bool

    def basin_curves(self) -> Results:
        """The sweep of Fig. 2."""
        return self._sweep(self._networks(quick=8, full=100), patterns=(2, 3, 4, 5, 7, 9))

    def default_curve(self) -> Results:
        """The sweep of Figs. 3 and 4."""
        return self._sweep(self._networks(quick=40, full=400))

    def directed_curve(self) -> Results:
        """The default curve on directed networks."""
        return self._sweep(self._networks(quick=12, full=100), directed=True)

    def onset_curves(self) -> Results:
        """The foot of the curve for three values of p."""
        networks = self._networks(quick=6, full=100)
        return self._sweep(networks, patterns=(2, 4, 9), r="0.03:0.07:5")

    def optimum(self, **values: object) -> Peak | None:
        """The peak along r, located precisely unless the study is quick. None if there is none."""
        if self.quick:
            return self._sweep(8, r=_OPTIMUM_GRID, **values).best_peak(())
        # The search starts only from a significant peak, and a low one needs more networks.
        for networks in (100, 400):
            results = self._sweep(
                networks,
                r=_OPTIMUM_GRID,
                optimum=_OPTIMUM_WIDTH,
                max_networks=_MAX_NETWORKS,
                **values,
            )
            peak = results.best_peak(())
            if peak is None:
                continue
            if peak.high - peak.low > _FLAT_TOP_WIDTH:
                # On a flat top the fit finds no curvature, but points can still be compared.
                return self._sweep(_MAX_NETWORKS, r=_FINE_GRID, **values).best_peak(()) or peak
            return peak
        return None

    def peak_height(self, **values: object) -> PeakHeight:
        """Whether v_g has a peak. Networks are added only at the values of r that are in doubt."""
        rounds = (6, 12) if self.quick else (25, 100, 400, _MAX_NETWORKS)
        heights: dict[float, Estimate] = {}
        in_doubt = list(_HEIGHT_GRID)
        for networks in rounds:
            results = self._sweep(networks, r=(*in_doubt, 1), **values)
            without_modules = point_at(results, 1).estimates["v_g"]
            answers = {}
            for r in in_doubt:
                heights[r] = difference(point_at(results, r).estimates["v_g"], without_modules)
                answers[r] = is_raised(heights[r], networks)
            if True in answers.values():
                return PeakHeight(_highest(heights), has_peak=True)
            in_doubt = [r for r in in_doubt if answers[r] is None]
            if not in_doubt:
                return PeakHeight(_highest(heights), has_peak=False)
        return PeakHeight(_highest(heights), has_peak=None)

    def _networks(self, *, quick: int, full: int) -> int:
        return quick if self.quick else full

    def _sweep(self, networks: int, **values: object) -> Results:
        return self.measure(make_plan(RECALL, {"seed": self.seed, "networks": networks, **values}))


def is_raised(height: Estimate, networks: int) -> Answer:
    """Whether a point lies above the value at r = 1. Any clear excess counts, however small."""
    if above(height, 0, networks):
        return True
    if below(height, FLAT_HEIGHT, networks):
        return False
    return None


def point_at(results: Results, r: float) -> Point:
    """The point of a single curve at one of its values of r."""
    return results.curves[()][results.axes["r"].index(r)]


def r_of(point: Point) -> float:
    """The value of r at a point."""
    assert isinstance(point.params, RecallParams)
    return point.params.r


def _highest(heights: dict[float, Estimate]) -> Estimate:
    return max(heights.values(), key=lambda height: height.value)

"""Notices when the threshold for recall, and not the network, decides a result."""

import math
from collections.abc import Callable, Iterable, Sequence

from engine.base.parameters import format_value
from engine.hebbian.params import RecallParams
from engine.recall.record import BINS
from engine.sweeps.results import Point, Results

MEASURES_WITHOUT_THRESHOLD = frozenset({"m", "m_cue", "tau_g", "tau_m"})

# A mixture of three patterns has an overlap of 0.5 with each, give or take chance. Mixtures are
# unstable above T = 0.46 (Amit, Gutfreund and Sompolinsky, Spin-glass models of neural
# networks), so there any overlap well above chance means that one pattern has been retrieved.
_ABOVE_MIXTURES = 0.65
_ABOVE_CHANCE = 0.35
_MIXTURES_MELT = 0.46
_MANY = 0.25
"""The fraction of starts that the threshold must misjudge before that is worth a warning."""


def threshold_warning(results: Results) -> str:
    """Why the counts of recall would mislead, or an empty text if they would not."""
    if "threshold" in results.axes:
        return ""  # the sweep itself shows what the threshold does
    points = [point for curve in results.curves.values() for point in curve]
    if point := _first_with_many(points, _retrieved_but_not_counted):
        fraction = _retrieved_but_not_counted(point)
        return (
            f"The threshold {_threshold(point)} decides this: at {_where(results, point)}, "
            f"{fraction:.0%} of starts get near a pattern but do not count. "
            "Lower it, or measure the overlap m."
        )
    if point := _first_with_many(points, _counted_but_not_retrieved):
        fraction = _counted_but_not_retrieved(point)
        return (
            f"The threshold {_threshold(point)} decides this: at {_where(results, point)}, "
            f"{fraction:.0%} of starts count but are far from any pattern. "
            "Raise it, or measure the overlap m."
        )
    return ""


def _first_with_many(points: Iterable[Point], misjudged: Callable[[Point], float]) -> Point | None:
    for point in points:
        if misjudged(point) > _MANY:
            return point
    return None


def _retrieved_but_not_counted(point: Point) -> float:
    """The fraction of starts that end between retrieval and the threshold.

    A chimera with one module astray lies there too, and rightly does not count. Its modules are
    above the threshold, so the modules' own overlaps tell the two cases apart.
    """
    params = _params(point)
    low = _least_retrieval(params)
    of_starts = _between(point.extras["p_m"], low, params.threshold)
    of_modules = _between(point.extras["p_m_module"], low, params.threshold)
    if of_modules < of_starts / 2:
        return 0.0
    return of_starts


def _counted_but_not_retrieved(point: Point) -> float:
    params = _params(point)
    return _between(point.extras["p_m"], params.threshold, _least_retrieval(params))


def _least_retrieval(params: RecallParams) -> float:
    if params.temperature > _MIXTURES_MELT:
        return _ABOVE_CHANCE
    return _ABOVE_MIXTURES


def _between(histogram: Sequence[float], low: float, high: float) -> float:
    """The fraction in the bins that lie wholly between two overlaps."""
    # The margins keep a rounding error from losing the bin that ends exactly at a bound.
    first_bin = math.ceil(low * BINS - 1e-9)
    end_bin = math.floor(high * BINS + 1e-9)
    return sum(histogram[first_bin:end_bin])


def _params(point: Point) -> RecallParams:
    assert isinstance(point.params, RecallParams)
    return point.params


def _threshold(point: Point) -> str:
    return format_value(_params(point).threshold)


def _where(results: Results, point: Point) -> str:
    """The temperature if it is swept, since that is the usual cause, or else x."""
    name = "temperature" if "temperature" in results.axes else results.plan.x
    return f"{name} {format_value(getattr(point.params, name))}"

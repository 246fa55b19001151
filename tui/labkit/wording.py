"""Numbers as they are written in a headline."""

import math

from engine.base.peaks import Peak
from engine.base.statistics import Estimate

_MOST_DECIMALS = 4


def percent(fraction: Estimate) -> str:
    """A fraction with its error, such as "95.4 ± 0.2%", or as a bound: "< 0.015%"."""
    if not math.isfinite(fraction.value):
        return "undefined"
    if fraction.bound is not None:
        sign, bound = str(fraction).split()
        return f"{sign} {float(bound) * 100:.6g}%"
    return f"{_times_100(fraction)}%"


def percentage_points(change: Estimate) -> str:
    """The difference of two fractions, such as "+5.7 ± 0.5 points"."""
    if not math.isfinite(change.value):
        return "undefined"
    if change.value == 0 and change.error == 0:
        return "none seen"
    sign = "−" if change.value < 0 else "+"
    return f"{sign}{_times_100(Estimate(abs(change.value), change.error))} points"


def position(peak: Peak) -> str:
    """Where a peak lies, with as many digits as its interval allows."""
    return f"{peak.x:.{_decimals_of_peak(peak)}f}"


def interval(peak: Peak) -> str:
    """The 95% interval of a peak's position."""
    decimals = _decimals_of_peak(peak)
    return f"{peak.low:.{decimals}f}–{peak.high:.{decimals}f}"


def _decimals_of_peak(peak: Peak) -> int:
    # A lopsided interval needs the digits of its short side, or the peak would read as its end.
    sides = [side for side in (peak.x - peak.low, peak.high - peak.x) if side > 0]
    return _decimals_for(min(sides, default=0))


def _times_100(estimate: Estimate) -> str:
    value = 100 * estimate.value
    error = 100 * estimate.error
    if not error > 0:
        return f"{value:.1f}"
    # An error of 0.07 reads as 0.1. Only one that would read as 0.0 gets more decimals.
    decimals = max(_decimals_for(2 * error), 1)
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def _decimals_for(uncertainty: float) -> int:
    """Enough decimals to show the first digit of an uncertainty."""
    if not uncertainty > 0:
        return 2
    return min(max(-math.floor(math.log10(uncertainty)), 0), _MOST_DECIMALS)

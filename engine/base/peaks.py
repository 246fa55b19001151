"""Where a measured curve is highest, and whether it has a peak at all."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arguments import as_numbers
from engine.base.arrays import Floats
from engine.base.errors import InputError

_SIGNIFICANCE = 0.05
_TINY_VARIANCE = 1e-30
"""Added to each variance, so that two points without error can be compared."""
_HUGE = 1e50
"""The test takes fourth powers, which overflow for much larger numbers."""


@dataclass(frozen=True)
class Peak:
    """The maximum of a curve, as `find_peak` gives it.

    Attributes:
        x: The estimated position of the maximum.
        low: The lower end of a 95% confidence interval for `x`.
        high: Its upper end.
        height: The highest measured value.
    """

    x: float
    low: float
    high: float
    height: float


def find_peak(x: ArrayLike, y: ArrayLike, errors: ArrayLike, repeats: ArrayLike) -> Peak | None:
    """Find the peak of a curve of independent estimates, if it has a significant one.

    There is a peak if the highest point stands significantly above some point on each side.
    These are Welch tests at 5%, Bonferroni-corrected for all pairs, since the pair was picked
    from the data. The interval spans the points that are not significantly below the highest,
    out to their neighbours: the maximum of a single-peaked curve must lie between those. The
    position is the top of a parabola through the highest point and its two neighbours.

    A point is left out if it has fewer than 2 repeats, or if one of its values is NaN or None.

    Args:
        x: The position of each point, in any order. No two may be equal.
        y: The measured value at each point.
        errors: The standard error of each value.
        repeats: How many independent repeats each value is the mean of.

    Returns:
        The peak, or None if the curve has no significant one.

    Raises:
        InputError: The arguments are not four lists of numbers of the same length, an error
            is negative, or a position occurs twice.
    """
    positions, values, standard_errors, counts = _usable_points(x, y, errors, repeats)
    if len(positions) < 3:
        return None
    best = int(values.argmax())
    p_values = _p_values_below(best, values, standard_errors, counts)

    clearly_lower = p_values < _SIGNIFICANCE / math.comb(len(positions), 2)
    if not (clearly_lower[:best].any() and clearly_lower[best + 1 :].any()):
        return None

    rivals = np.flatnonzero(p_values >= _SIGNIFICANCE / (len(positions) - 1))
    before_rivals = max(rivals[0] - 1, 0)
    after_rivals = min(rivals[-1] + 1, len(positions) - 1)
    around_best = slice(best - 1, best + 2)
    return Peak(
        x=_top_of_parabola(positions[around_best], values[around_best]),
        low=float(positions[before_rivals]),
        high=float(positions[after_rivals]),
        height=float(values[best]),
    )


def _usable_points(x: ArrayLike, y: ArrayLike, errors: ArrayLike, repeats: ArrayLike) -> Floats:
    """The four arguments as the rows of a table, sorted by x, without the undefined points."""
    arguments = {"x": x, "y": y, "errors": errors, "repeats": repeats}
    rows = [as_numbers(value, name, finite=False) for name, value in arguments.items()]
    if len({len(row) for row in rows}) > 1:
        raise InputError("x, y, errors and repeats must have the same length")
    table = np.array(rows)
    table = table[:, np.isfinite(table).all(axis=0)]
    positions, _, standard_errors, counts = table
    if (standard_errors < 0).any() or (counts < 0).any():
        raise InputError("errors and repeats must not be negative")
    if (np.abs(table) > _HUGE).any():
        raise InputError(f"x, y, errors and repeats must be no larger than {_HUGE:g}")
    if len(np.unique(positions)) < len(positions):
        raise InputError("x has the same value twice; give the points of one curve at a time")
    order = np.argsort(positions)
    return table[:, order[counts[order] > 1]]


def _p_values_below(best: int, values: Floats, errors: Floats, counts: Floats) -> Floats:
    """For each point, the p-value of Welch's one-sided test that it lies below the best."""
    from scipy.special import stdtr  # a slow import that only this needs

    variances = errors**2 + _TINY_VARIANCE
    variance_of_difference = variances + variances[best]
    t_statistics = (values - values[best]) / np.sqrt(variance_of_difference)
    # The Welch-Satterthwaite equation.
    terms = variances**2 / (counts - 1)
    degrees_of_freedom = variance_of_difference**2 / (terms + terms[best])
    return stdtr(degrees_of_freedom, t_statistics)


def _top_of_parabola(positions: Floats, values: Floats) -> float:
    """The top of the parabola through three points, of which the middle one is highest."""
    # A parabola's slope is linear in x, and midway between two points it is that of their chord.
    slopes = np.diff(values) / np.diff(positions)
    midpoints = (positions[:-1] + positions[1:]) / 2
    return float(np.interp(0, slopes[::-1], midpoints[::-1]))

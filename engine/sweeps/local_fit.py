"""The position of a maximum, from a polynomial that is fitted to the points around it.

A cubic is fitted, because peaks are lopsided, and a parabola would put the top too far towards
the gentler side. The cubic is trusted only on a window so narrow that a parabola is still
roughly right. What the cubic leaves out is then small beside the noise.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from engine.base.arrays import Floats
from engine.base.statistics import Estimate

MIN_POINTS = 6
"""The checks of the fit use five coefficients, and need a degree of freedom beyond them."""

_DEGREE = 3
_PARABOLA_REJECTED = 0.01
_CUBIC_REJECTED = 0.005
_SLOPE_QUANTILE = 0.99
"""0.975 would do for an exact cubic on a fixed window. Real curves are not cubics, and the window
and the moment to stop are chosen from the data. With this, about 95% of the intervals cover."""

_SEARCH_POSITIONS = np.linspace(-1, 1, 4001)
_SMALLEST_RELATIVE_ERROR = 0.1
"""Keeps a point whose repeats happen to agree from taking all the weight."""


@dataclass(frozen=True)
class LocalFit:
    """What the points of one window say about the maximum."""

    x: float
    """The best guess for its position."""
    height: Estimate
    interval: tuple[float, float] | None
    """95% limits for `x`. None unless the curve clearly rises and then falls in the window."""
    too_wide: bool
    """The window holds more of the curve's shape than the fit can follow: trust no interval."""


@dataclass(frozen=True)
class _Polynomial:
    coefficients: Floats
    covariance: Floats
    chi_square: float


def fit_maximum(x: Floats, y: Floats, errors: Floats, repeats: int) -> LocalFit:
    """Fit at least `MIN_POINTS` independent points, which are sorted by x.

    `repeats` is the number of repeats of all the points together. Some error must be above 0.
    """
    from scipy.special import chdtrc, stdtrit  # a slow import that only this needs

    errors = np.maximum(errors, _SMALLEST_RELATIVE_ERROR * errors.mean())
    # Positions from -1 to 1 keep the powers, and so the equations, well scaled.
    middle = (x[0] + x[-1]) / 2
    half_width = (x[-1] - x[0]) / 2
    scaled = (x - middle) / half_width
    positions = middle + half_width * _SEARCH_POSITIONS

    cubic = _fit(scaled, y, errors, _DEGREE)
    powers = polynomial.polyvander(_SEARCH_POSITIONS, _DEGREE)
    heights, height_errors = _evaluate(cubic, powers)
    top = int(heights.argmax())
    height = Estimate(float(heights[top]), float(height_errors[top]))

    if chdtrc(len(x) - _DEGREE - 1, cubic.chi_square) < _CUBIC_REJECTED:
        # The top of a fit that misses the points means nothing, so go by the points.
        best = int((y - errors).argmax())
        return LocalFit(float(x[best]), height, interval=None, too_wide=True)
    improvement = _fit(scaled, y, errors, 2).chi_square - _fit(scaled, y, errors, 4).chi_square
    if chdtrc(2, improvement) < _PARABOLA_REJECTED:
        return LocalFit(float(positions[top]), height, interval=None, too_wide=True)

    # The interval is where the slope may be zero (Fieller's method). Unlike a standard error
    # of the position, that allows for the curvature being uncertain too.
    slope_powers = np.zeros_like(powers)
    slope_powers[:, 1:] = powers[:, :-1] * np.arange(1, _DEGREE + 1)
    slopes, slope_errors = _evaluate(cubic, slope_powers)
    margins = stdtrit(repeats - len(x), _SLOPE_QUANTILE) * slope_errors
    rising = positions[(slopes > margins) & (positions < positions[top])]
    falling = positions[(slopes < -margins) & (positions > positions[top])]
    interval = None
    if len(rising) and len(falling):
        interval = (float(rising[-1]), float(falling[0]))
    return LocalFit(float(positions[top]), height, interval, too_wide=False)


def _fit(x: Floats, y: Floats, errors: Floats, degree: int) -> _Polynomial:
    """Weighted least squares."""
    design = polynomial.polyvander(x, degree) / errors[:, None]
    solver = np.linalg.pinv(design)
    coefficients = solver @ (y / errors)
    residuals = design @ coefficients - y / errors
    return _Polynomial(coefficients, solver @ solver.T, float(residuals @ residuals))


def _evaluate(fitted: _Polynomial, rows: Floats) -> tuple[Floats, Floats]:
    """For each row of weights, that sum of the coefficients and its standard error."""
    variances = ((rows @ fitted.covariance) * rows).sum(axis=1)
    return rows @ fitted.coefficients, np.sqrt(variances.clip(min=0))

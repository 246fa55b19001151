"""Multifractal detrended fluctuation analysis (MFDFA), after Kantelhardt and others.

The profile of a series x is the running sum of x − ⟨x⟩. It is cut into segments of s samples,
and F²(v, s) is the variance of segment v around a fitted polynomial. Averaging over segments,

    fluctuation function    F_q(s) = ⟨F²(v, s)^(q/2)⟩^(1/q),  F_0(s) = exp⟨½ ln F²(v, s)⟩
    Hurst exponent          F_q(s) ∝ s^H_q
    mass exponent           t_q = q H_q − 1
    singularity spectrum    α = dt_q / dq,  f(α) = q α − t_q

Positive q stresses the large fluctuations, and negative q the small ones. A series is
multifractal if H_q depends on q.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arguments import as_numbers
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.statistics import Estimate
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.memory import reserve_memory
from engine.signal.params import FluctuationParams

_DEFAULT_SCALES = np.rint(16 * 2 ** (np.arange(19) / 3)).astype(int)
"""From 16 to 1,024, with three scales for each doubling."""
_MIN_DEFAULT_SCALES = 3
_MIN_SEGMENTS = 4
"""A default scale is used only if it fits into the series this many times."""
_FLAT = 1e-13
"""A residual below this fraction of its segment's size is rounding error, not fluctuation."""
_ZERO_Q = 1e-9
_BYTES_PER_SAMPLE = 40


@dataclass(frozen=True, eq=False)
class Fluctuation:
    """The result of a multifractal detrended fluctuation analysis.

    The arrays from ``hurst`` to ``spectrum`` have one value for each q.

    Attributes:
        scales: The segment lengths s, in samples.
        q: The orders, from low to high.
        f: The fluctuation function F_q(s), with a row for each q and a column for each scale.
        hurst: The generalised Hurst exponent H_q, which is the slope of log F_q against log s.
        hurst_se: The standard error of that slope; NaN if there are only two scales.
        tau: The mass exponent t_q = q H_q − 1.
        alpha: The singularity strength α = dt_q/dq, by finite differences; NaN for a single q.
        spectrum: The singularity spectrum f(α) = q α − t_q, which Gund and Singh call D_q.
        flat_segments: How many segments had no fluctuation at all. They are left out, because
            they would make F_q zero for q ≤ 0.
    """

    scales: Ints
    q: Floats
    f: Floats
    hurst: Floats
    hurst_se: Floats
    tau: Floats
    alpha: Floats
    spectrum: Floats
    flat_segments: int

    @property
    def width(self) -> float:
        """The largest α minus the smallest. The wider, the more multifractal the series."""
        return float(np.ptp(self.alpha))

    def hurst_at(self, order: float) -> Estimate:
        """H_q for one order, with the error of its fit; NaN if that order is not in ``q``."""
        if order not in self.q:
            return Estimate(np.nan, np.nan)
        index = self.q.tolist().index(order)
        return Estimate(float(self.hurst[index]), float(self.hurst_se[index]))


def mfdfa(
    series: ArrayLike,
    *,
    scales: Sequence[int] | None = None,
    q: Sequence[float] | None = None,
    detrend: int = 1,
) -> Fluctuation:
    """Measure how the fluctuations of a series grow with the time scale.

    This is the multifractal detrended fluctuation analysis of Kantelhardt and others, with
    segments taken from both ends of the series. The defaults are those of ``modtui signal``.

    Args:
        series: A one-dimensional array of finite numbers.
        scales: At least two segment lengths, in samples. By default they run from 16 to 1,024,
            three for each doubling, but stop at a quarter of the series.
        q: The orders of the fluctuation function, between −50 and 50. By default, the integers
            from −5 to 5.
        detrend: The degree, from 0 to 5, of the polynomial that is subtracted from each segment.

    Returns:
        A `Fluctuation` with F_q(s), the Hurst exponents and the singularity spectrum.

    Raises:
        InputError: If the series is not a list of finite numbers, is too short for the scales
            or has no fluctuations left after detrending, or if an argument is out of range.
    """
    values = as_numbers(series, "series")
    if len(values) == 0:
        raise InputError("series must not be empty")
    arguments = {"scales": scales, "q": q, "detrend": detrend}
    given = {name: value for name, value in arguments.items() if value is not None}
    return analyse(values, FluctuationParams.of(given))


def analyse(values: Floats, params: FluctuationParams, stop: Stop = None) -> Fluctuation:
    """Do the work of `mfdfa`, for values that are known to be finite."""
    size = _BYTES_PER_SAMPLE * len(values)
    with reserve_memory(size, f"MFDFA of {len(values):,} samples", stop):
        return _analyse(values, params, stop)


def _analyse(values: Floats, params: FluctuationParams, stop: Stop) -> Fluctuation:
    scales = _choose_scales(params, len(values))
    q = np.array(params.q_values)

    # Work in units of the largest value, so that squares can neither overflow nor underflow.
    unit = float(np.abs(values).max()) or 1.0
    scaled = values / unit
    profile = np.cumsum(scaled - np.mean(scaled))

    log_f = np.empty((len(q), len(scales)))
    flat_segments = 0
    for column, scale in enumerate(scales.tolist()):
        raise_if_cancelled(stop)
        variances, flat_count = _segment_variances(profile, scale, params.detrend)
        if len(variances) == 0:
            raise InputError(f"no fluctuations are left after detrending at scale {scale}")
        flat_segments += flat_count
        log_deviations = np.log(variances) / 2
        for row, order in enumerate(q.tolist()):
            log_f[row, column] = _log_power_mean(log_deviations, order)

    hurst, hurst_se = _fit_lines(np.log(scales), log_f)
    tau = q * hurst - 1
    alpha = np.gradient(tau, q) if len(q) > 1 else np.full(1, np.nan)
    return Fluctuation(
        scales=scales,
        q=q,
        f=unit * np.exp(log_f),
        hurst=hurst,
        hurst_se=hurst_se,
        tau=tau,
        alpha=alpha,
        spectrum=q * alpha - tau,
        flat_segments=flat_segments,
    )


def _choose_scales(params: FluctuationParams, length: int) -> Ints:
    if params.scales:
        largest = params.scale_values[-1]
        if largest > length:
            raise InputError(f"{length:,} samples are too few for scale {largest:,}")
        return np.array(params.scale_values)

    samples_needed = _MIN_SEGMENTS * _DEFAULT_SCALES
    min_length = samples_needed[_MIN_DEFAULT_SCALES - 1]
    if length < min_length:
        raise InputError(
            f"{length} samples are too few for the usual scales, which need {min_length}"
        )
    return _DEFAULT_SCALES[samples_needed <= length]


def _segment_variances(profile: Floats, scale: int, degree: int) -> tuple[Floats, int]:
    """F²(v, s) of the segments that are not flat, and the number that are."""
    from engine.signal.detrend import residual_squares  # numba loads only when there is work

    residual_sums, trend_sums = residual_squares(profile, _polynomial_basis(scale, degree))
    fluctuates = residual_sums > _FLAT**2 * scale * (1 + trend_sums)
    variances = residual_sums[fluctuates] / scale
    return variances, len(residual_sums) - len(variances)


@lru_cache(maxsize=64)
def _polynomial_basis(scale: int, degree: int) -> Floats:
    """Polynomials up to ``degree`` that are orthonormal over ``scale`` samples, in rows."""
    legendre = np.polynomial.legendre.legvander(np.linspace(-1, 1, scale), degree)
    orthonormal, _ = np.linalg.qr(legendre)
    return np.ascontiguousarray(orthonormal.T)


def _log_power_mean(logs: Floats, q: float) -> float:
    """ln ⟨x^q⟩^(1/q), given ln x. At q = 0 its limit is ⟨ln x⟩."""
    if abs(q) <= _ZERO_Q:
        return logs.mean()
    # Take out the term that dominates the mean, so that no power overflows.
    dominant = logs.max() if q > 0 else logs.min()
    return np.log(np.exp(q * (logs - dominant)).mean()) / q + dominant


def _fit_lines(x: Floats, rows: Floats) -> tuple[Floats, Floats]:
    """The least-squares slope of each row against ``x``, and its standard error."""
    dx = x - x.mean()
    dy = rows - rows.mean(axis=1, keepdims=True)
    x_squares = (dx**2).sum()
    slopes = (dy * dx).sum(axis=1) / x_squares

    degrees_of_freedom = len(x) - 2
    if degrees_of_freedom == 0:
        return slopes, np.full(len(rows), np.nan)
    residual_sums = ((dy - slopes[:, None] * dx) ** 2).sum(axis=1)
    return slopes, np.sqrt(residual_sums / degrees_of_freedom / x_squares)

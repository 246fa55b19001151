"""Multifractal detrended fluctuation analysis (Kantelhardt and others)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.signal.params import FluctuationParams

_USUAL_SCALES = np.rint(16 * 2 ** (np.arange(19) / 3)).astype(int)
_LEAST_SCALES = 3
_FLAT = 1e-13
"""A segment whose residual is below this share of its size is rounding, and no fluctuation."""


@dataclass(frozen=True, eq=False)
class Fluctuation:
    """F_q(s) by q and scale, and what follows from it, by q."""

    scales: Ints
    q: Floats
    f: Floats
    hurst: Floats
    """H_q: the slope of log F_q on log s."""
    hurst_se: Floats
    tau: Floats
    """The mass exponent t_q = q H_q - 1."""
    alpha: Floats
    """The singularity strength: the derivative of t_q."""
    spectrum: Floats
    """f(alpha) = q alpha - t_q, which the paper calls D_q."""
    flat_segments: int
    """Segments with no fluctuation, left out because they would make F_q zero for q <= 0."""

    @property
    def width(self) -> float:
        """The range of alpha."""
        return float(np.ptp(self.alpha))


def mfdfa(
    series: ArrayLike,
    *,
    scales: Sequence[int] | None = None,
    q: Sequence[float] | None = None,
    detrend: int = 1,
) -> Fluctuation:
    """Analyse a series, with the defaults of ``modtui signal``."""
    values = np.asarray(series, np.float64)
    if values.ndim != 1 or not len(values) or not np.isfinite(values).all():
        raise InputError("a series must be a list of finite numbers")
    given = {"scales": scales, "q": q, "detrend": detrend}
    return analyse(values, FluctuationParams.of({k: v for k, v in given.items() if v is not None}))


def analyse(values: Floats, params: FluctuationParams, stop: Stop = None) -> Fluctuation:
    """Segments are taken from both ends; at q = 0 their mean is logarithmic."""
    scales, q = _scales(params, len(values)), np.array(params.q_values)
    size = float(np.abs(values).max()) or 1.0
    profile = np.cumsum(values / size - np.mean(values / size))
    log_f, flat = np.empty((len(q), len(scales))), 0
    for column, scale in enumerate(scales.tolist()):
        raise_if_cancelled(stop)
        variances, count = _variances(profile, scale, params.detrend)
        if not len(variances):
            raise InputError(f"nothing is left of it after detrending at scale {scale}")
        flat += count - len(variances)
        logs = np.log(variances) / 2
        for row, order in enumerate(q.tolist()):
            top = logs.max() if order > 0 else logs.min()
            mean = (
                np.log(np.exp(order * (logs - top)).mean()) / order + top
                if abs(order) > 1e-9
                else logs.mean()
            )
            log_f[row, column] = mean
    across = np.log(scales) - np.log(scales).mean()
    up = log_f - log_f.mean(axis=1, keepdims=True)
    hurst = (up * across).sum(axis=1) / (across**2).sum()
    residual = ((up - hurst[:, None] * across) ** 2).sum(axis=1)
    errors = np.sqrt(residual / ((len(scales) - 2) or np.nan) / (across**2).sum())
    tau = q * hurst - 1
    alpha = np.gradient(tau, q) if len(q) > 1 else np.full(1, np.nan)
    return Fluctuation(
        scales, q, size * np.exp(log_f), hurst, errors, tau, alpha, q * alpha - tau, flat
    )


def _scales(params: FluctuationParams, length: int) -> Ints:
    if params.scales:
        if params.scale_values[-1] > length:
            raise InputError(
                f"{length:,} samples are too few for scale {params.scale_values[-1]:,}"
            )
        return np.array(params.scale_values)
    if length < (least := 4 * _USUAL_SCALES[_LEAST_SCALES - 1]):
        raise InputError(f"{length} samples are too few for the usual scales, which need {least}")
    return _USUAL_SCALES[length >= 4 * _USUAL_SCALES]


@lru_cache(maxsize=64)
def _basis(scale: int, degree: int) -> Floats:
    """Orthonormal polynomials, in rows."""
    polynomials = np.polynomial.legendre.legvander(np.linspace(-1, 1, scale), degree)
    return np.ascontiguousarray(np.linalg.qr(polynomials)[0].T)


def _variances(profile: Floats, scale: int, degree: int) -> tuple[Floats, int]:
    """Of the segments that are not flat, and how many there were in all."""
    from engine.signal.detrend import residual_squares

    squares, trends = residual_squares(profile, _basis(scale, degree))
    return squares[squares > _FLAT**2 * scale * (1 + trends)] / scale, len(squares)

"""The maximal overlap discrete wavelet transform (MODWT), after Percival and Walden."""

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arrays import Array, Floats

_LA8 = (
    -0.07576571478935668,
    -0.02963552764596039,
    0.4976186676325629,
    0.803738751805386,
    0.29785779560560505,
    -0.09921954357695636,
    -0.01260396726226383,
    0.03222310060407815,
)
"""Daubechies' least asymmetric scaling filter of length 8."""
_TAPS = len(_LA8)
_LOW_PASS = np.array(_LA8) / np.sqrt(2)
_HIGH_PASS = _LOW_PASS[::-1] * (-1) ** np.arange(_TAPS)


def boundary(scale: int) -> int:
    """How many of a scale's first coefficients mix the end of the series with its start."""
    return int((_TAPS - 1) * (2**scale - 1))


def modwt(series: ArrayLike, scale: int) -> Floats:
    """The wavelet coefficients of one scale, along the last axis, for series of any length.

    Scale j is j - 1 low-pass filters and then a high-pass filter. All are circular, so they are
    applied at once, as a product of spectra.
    """
    values = np.asarray(series, np.float64)
    length = values.shape[-1]
    spectrum = np.fft.rfft(values)
    response = np.ones(spectrum.shape[-1], complex)
    for level in range(scale - 1):
        response *= _frequency_response(_LOW_PASS, level, length)
    response *= _frequency_response(_HIGH_PASS, scale - 1, length)
    spectrum *= response
    return np.fft.irfft(spectrum, length)


def _frequency_response(taps: Floats, level: int, length: int) -> Array:
    """The spectrum of a filter whose taps are 2^level samples apart and wrap round the series."""
    positions = (np.arange(_TAPS) * 2**level) % length
    return np.fft.rfft(np.bincount(positions, weights=taps, minlength=length))

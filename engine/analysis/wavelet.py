"""The maximal overlap discrete wavelet transform (Percival and Walden), with the LA8 filter."""

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arrays import Floats

_SCALING = np.array([
    -0.07576571478935668, -0.02963552764596039, 0.4976186676325629, 0.803738751805386,
    0.29785779560560505, -0.09921954357695636, -0.01260396726226383, 0.03222310060407815,
]) / np.sqrt(2)  # fmt: skip
_WAVELET = _SCALING[::-1] * (-1) ** np.arange(8)


def boundary(scale: int) -> int:
    """How many first coefficients of a scale wrap round the end of the series."""
    return int(7 * (2**scale - 1))


def modwt(series: ArrayLike, scale: int) -> Floats:
    """The wavelet coefficients of one scale, along the last axis, for any length.

    The pyramid is a chain of circular filters, so it is applied as one product of spectra.
    """
    values = np.asarray(series, np.float64)
    length = values.shape[-1]
    spectrum = np.fft.rfft(values)
    response = np.ones(spectrum.shape[-1], complex)
    for level in range(scale):
        taps = _WAVELET if level == scale - 1 else _SCALING
        response *= np.fft.rfft(np.bincount((np.arange(8) << level) % length, taps, length))
    spectrum *= response
    return np.fft.irfft(spectrum, length)

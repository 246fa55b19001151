"""From regional series to the network of their strongest correlations."""

import numpy as np

from engine.analysis.wavelet import boundary, modwt
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.network.graph import MAX_LINKS, Links
from engine.runtime.cancel import Stop, raise_if_cancelled

MAX_REGIONS = 20_000
_LEAST_SAMPLES = 4
_BLOCK = 128
_DIGITS = 12
"""Correlations are rounded before they are ranked, since BLAS adds in an order of its own."""


def unit_rows(series: Floats, method: str = "pearson", scale: int = 3) -> Floats:
    """Rows whose dot products are the correlations. A constant region's row is zero.

    The wavelet correlation is sum(xy) / sqrt(sum(xx) sum(yy)), not centred, over the
    coefficients that do not wrap round (eq. 1 of Meunier and others).
    """
    regions, length = series.shape
    if not 2 <= regions <= MAX_REGIONS:
        raise InputError(f"a network needs 2 to {MAX_REGIONS:,} regions, not {regions:,}")
    skipped = boundary(scale) if method == "wavelet" else 0
    if length < skipped + _LEAST_SAMPLES:
        fitting = [j for j in range(1, scale) if boundary(j) + _LEAST_SAMPLES <= length]
        advice = (
            f"; use a scale up to {fitting[-1]}, or method pearson" if fitting and skipped else ""
        )
        raise InputError(
            f"{length} samples are too few: {f'scale {scale}' if skipped else method} needs "
            f"{skipped + _LEAST_SAMPLES}{advice}"
        )
    spread = np.ptp(series, axis=1, keepdims=True)
    rows = series - series.mean(axis=1, keepdims=True)
    rows *= np.divide(1, spread, out=np.zeros_like(spread), where=spread > 0)
    if skipped:
        rows = modwt(rows, scale)[:, skipped:]
    norms = np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None]
    return rows * np.divide(1, norms, out=np.zeros_like(norms), where=norms > 1e-9)


def strongest_pairs(
    rows: Floats, edges: int, threshold: float, *, signed: bool = False, stop: Stop = None
) -> Links:
    """The ``edges`` pairs of largest |r|; or with none asked for, all from ``threshold`` up.

    With ``signed``, r itself counts. The weights are those values; of equals the first pair
    wins. The matrix is made in strips, and never held whole.
    """
    count, floor = len(rows), max(threshold, 10.0**-_DIGITS)
    values: list[Floats] = []
    places: list[Ints] = []
    for first in range(0, count, _BLOCK):
        raise_if_cancelled(stop)
        strip = rows[first : first + _BLOCK] @ rows[first:].T
        strip = strip if signed else np.abs(strip, out=strip)
        strip[np.tril_indices(len(strip))] = 0
        if 0 < edges < strip.size and not first:
            floor = max(floor, np.partition(strip, -edges, axis=None)[-edges] - 10.0**-_DIGITS)
        found = np.flatnonzero(strip >= floor - 10.0**-_DIGITS / 2)
        values.append(strip.ravel()[found].round(_DIGITS))
        down, across = np.divmod(found, strip.shape[1])
        places.append((down + first) * count + across + first)
        if 0 < edges < sum(map(len, values)):
            held = np.concatenate(values)
            floor = np.partition(held, -edges)[-edges]
            keep = held > floor
            keep[np.flatnonzero(held == floor)[: edges - keep.sum()]] = True
            values, places = [held[keep]], [np.concatenate(places)[keep]]
        if sum(map(len, values)) > MAX_LINKS:
            raise InputError(f"the threshold gives more than the limit of {MAX_LINKS:,} links")
    sources, targets = np.divmod(np.concatenate(places), count)
    return Links(sources.astype(np.int32), targets.astype(np.int32), np.concatenate(values))

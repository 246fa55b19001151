"""From the time series of brain regions to the network of their strongest correlations."""

import numpy as np

from engine.analysis.wavelet import boundary, modwt
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.network.graph import MAX_LINKS, Links
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.memory import require_memory, reserve_memory

MAX_REGIONS = 20_000
_MIN_SAMPLES = 4
_MIN_NORM = 1e-9
"""A row with a smaller norm holds only rounding errors, and counts as constant."""
_STRIP_ROWS = 128
_COPIES_OF_SERIES = {"pearson": 2, "wavelet": 4}
_BYTES_PER_STRIP_CELL = 64
_BYTES_PER_PAIR = 64
_FEW_PAIRS = 100_000
_DIGITS = 12
"""Correlations are rounded before they are ranked, since their last bits depend on the CPU."""
_PRECISION = 10.0**-_DIGITS


def unit_rows(series: Floats, method: str = "pearson", scale: int = 3) -> Floats:
    """Turn each region's series into a unit vector, so that dot products are correlations.

    The wavelet correlation is sum(xy) / sqrt(sum(xx) sum(yy)), not centred, over the
    coefficients that do not wrap round the end of the series (eq. 1 of Meunier and others).

    Args:
        series: A row for each region.
        method: "pearson" or "wavelet".
        scale: The wavelet scale.

    Returns:
        A row for each region. The row of a constant region is zero.
    """
    regions, samples = series.shape
    if not 2 <= regions <= MAX_REGIONS:
        raise InputError(f"a network needs 2 to {MAX_REGIONS:,} regions, not {regions:,}")
    _check_length(samples, method, scale)

    size = _COPIES_OF_SERIES[method] * series.nbytes
    with reserve_memory(size, f"correlating {regions:,} series of {samples:,} samples"):
        # Dividing by the range first keeps the squares from overflowing, whatever the units.
        ranges = np.ptp(series, axis=1, keepdims=True)
        rows = series - series.mean(axis=1, keepdims=True)
        rows *= np.divide(1, ranges, out=np.zeros_like(ranges), where=ranges > 0)
        if method == "wavelet":
            rows = modwt(rows, scale)[:, boundary(scale) :]
        norms = np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None]
        return rows * np.divide(1, norms, out=np.zeros_like(norms), where=norms > _MIN_NORM)


def _check_length(samples: int, method: str, scale: int) -> None:
    if method != "wavelet":
        if samples < _MIN_SAMPLES:
            raise InputError(f"{samples} samples are too few: {method} needs {_MIN_SAMPLES}")
        return
    needed = boundary(scale) + _MIN_SAMPLES
    if samples >= needed:
        return
    message = f"{samples} samples are too few: scale {scale} needs {needed}"
    usable = [lower for lower in range(1, scale) if boundary(lower) + _MIN_SAMPLES <= samples]
    if usable:
        message += f"; use a scale up to {usable[-1]}, or method pearson"
    raise InputError(message)


def strongest_pairs(
    rows: Floats, edges: int, threshold: float, *, signed: bool = False, stop: Stop = None
) -> Links:
    """The pairs of regions with the strongest correlations.

    The correlation matrix is computed a strip of rows at a time, and is never whole in memory.

    Args:
        rows: The result of `unit_rows`.
        edges: How many pairs to keep; among equal ones the earlier pair wins. With 0, all
            pairs are kept that reach the threshold.
        threshold: The lowest strength to keep.
        signed: Whether a pair's strength is r itself, so that negative correlations are never
            kept. Otherwise it is |r|.
        stop: Cancels the work.

    Returns:
        The pairs in order, with their correlations as weights. These keep their signs.
    """
    size = _BYTES_PER_STRIP_CELL * _STRIP_ROWS * len(rows) + _BYTES_PER_PAIR * edges
    with reserve_memory(size, f"correlating {len(rows):,} series", stop):
        return _collect_pairs(rows, edges, threshold, signed, stop)


def _collect_pairs(rows: Floats, edges: int, threshold: float, signed: bool, stop: Stop) -> Links:
    regions = len(rows)
    cutoff = max(threshold, _PRECISION)
    # The pairs so far, in one array for each strip. A pair (i, j) is the number i * regions + j.
    correlations: list[Floats] = []
    pairs: list[Ints] = []
    for first_row in range(0, regions, _STRIP_ROWS):
        raise_if_cancelled(stop)
        strip = _upper_strip(rows, first_row)
        if first_row == 0 and 0 < edges < strip.size:
            # The first strip alone gives a cutoff, which saves collecting most of its pairs.
            strengths = strip if signed else np.abs(strip)
            cutoff = max(cutoff, _nth_largest(strengths, edges) - _PRECISION)

        passing = _cells_that_reach(strip, cutoff - _PRECISION / 2, signed)
        strip_rows, strip_columns = np.divmod(passing, strip.shape[1])
        correlations.append(strip.ravel()[passing].round(_DIGITS))
        pairs.append((strip_rows + first_row) * regions + strip_columns + first_row)

        if 0 < edges < sum(map(len, pairs)):
            # Drop all but the strongest. Pairs of later strips must match the weakest of these.
            collected = np.concatenate(correlations)
            candidates = np.abs(collected)
            cutoff = _nth_largest(candidates, edges)
            keep = candidates > cutoff
            tied = np.flatnonzero(candidates == cutoff)
            keep[tied[: edges - keep.sum()]] = True
            correlations = [collected[keep]]
            pairs = [np.concatenate(pairs)[keep]]
        count = sum(map(len, pairs))
        if count > MAX_LINKS:
            raise InputError(
                f"the threshold gives more than the limit of {MAX_LINKS:,} links; raise it"
            )
        if edges == 0 and count > _FEW_PAIRS:
            # How many pairs pass a threshold is found out only on the way.
            task = f"linking the {count:,} or more pairs that pass the threshold"
            require_memory(_BYTES_PER_PAIR * count, task)
    sources, targets = np.divmod(np.concatenate(pairs), regions)
    return Links(sources.astype(np.int32), targets.astype(np.int32), np.concatenate(correlations))


def _upper_strip(rows: Floats, first_row: int) -> Floats:
    """Some rows of the correlation matrix, from the diagonal on, with each pair only once."""
    strip = rows[first_row : first_row + _STRIP_ROWS] @ rows[first_row:].T
    strip[np.tril_indices(len(strip))] = 0
    return strip


def _cells_that_reach(strip: Floats, strength: float, signed: bool) -> Ints:
    """The flat indices of the correlations that are at least this strong."""
    reaches = strip >= strength
    if not signed:
        reaches |= strip <= -strength  # quicker than making a strip of absolute values
    return np.flatnonzero(reaches)


def _nth_largest(values: Floats, n: int) -> float:
    return np.partition(values, -n, axis=None)[-n]

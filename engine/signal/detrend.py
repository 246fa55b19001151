"""The inner loop of MFDFA."""

import numpy as np

from engine.base.arrays import Floats
from engine.kernels.jit import inline, kernel


@inline
def _dot(one: Floats, other: Floats) -> float:
    """With four running sums, so that additions need not wait for one another."""
    a = b = c = d = 0.0
    whole = len(one) // 4 * 4
    for first in range(0, whole, 4):
        at = np.uint64(first)
        a += one[at] * other[at]
        b += one[at + np.uint64(1)] * other[at + np.uint64(1)]
        c += one[at + np.uint64(2)] * other[at + np.uint64(2)]
        d += one[at + np.uint64(3)] * other[at + np.uint64(3)]
    for rest in range(whole, len(one)):
        a += one[rest] * other[rest]
    return (a + b) + (c + d)


@kernel
def residual_squares(profile: Floats, basis: Floats) -> tuple[Floats, Floats]:
    """For each segment, from the start and then from the end: the squares of residual and trend."""
    scale = basis.shape[1]
    count = len(profile) // scale
    squares, trends, residual = np.empty(2 * count), np.zeros(2 * count), np.empty(scale)
    for segment in range(2 * count):
        first = segment * scale if segment < count else len(profile) - (2 * count - segment) * scale
        values = profile[first : first + scale]
        for at in range(scale):
            residual[at] = values[at]
        for row in range(len(basis)):
            polynomial = basis[row]
            weight = _dot(values, polynomial)
            trends[segment] += weight * weight
            for at in range(scale):
                residual[at] -= weight * polynomial[at]
        squares[segment] = _dot(residual, residual)
    return squares, trends

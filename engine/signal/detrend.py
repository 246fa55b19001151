"""The inner loop of MFDFA: fit a polynomial to each segment, and measure what is left."""

import numpy as np

from engine.base.arrays import Floats
from engine.kernels.jit import inline, kernel


@kernel
def residual_squares(profile: Floats, basis: Floats) -> tuple[Floats, Floats]:
    """Return two sums of squares for each segment: of its residual, and of its trend.

    ``basis`` holds orthonormal polynomials in rows, each as long as a segment. The segments
    seldom fill the profile exactly, so it is cut twice: from its start, and from its end.
    """
    scale = basis.shape[1]
    segments_per_cut = len(profile) // scale
    leftover = len(profile) - segments_per_cut * scale
    residual_sums = np.empty(2 * segments_per_cut)
    trend_sums = np.zeros(2 * segments_per_cut)
    residual = np.empty(scale)

    for segment in range(2 * segments_per_cut):
        # 1. Copy the segment. In numba, a loop does that faster than a slice assignment.
        if segment < segments_per_cut:
            start = segment * scale
        else:
            start = leftover + (segment - segments_per_cut) * scale
        values = profile[start : start + scale]
        for index in range(scale):
            residual[index] = values[index]

        # 2. Subtract the least-squares fit, which is the sum of the projections on the basis.
        for degree in range(len(basis)):
            polynomial = basis[degree]
            coefficient = _dot(values, polynomial)
            trend_sums[segment] += coefficient * coefficient
            for index in range(scale):
                residual[index] -= coefficient * polynomial[index]

        # 3. Measure what is left.
        residual_sums[segment] = _dot(residual, residual)
    return residual_sums, trend_sums


@inline
def _dot(left: Floats, right: Floats) -> float:
    """The dot product, in four running sums so that the additions need not wait for each other."""
    sum_0 = sum_1 = sum_2 = sum_3 = 0.0
    unrolled_length = len(left) // 4 * 4
    for start in range(0, unrolled_length, 4):
        index = np.uint64(start)  # unsigned, to spare numba its check for negative indices
        sum_0 += left[index] * right[index]
        sum_1 += left[index + np.uint64(1)] * right[index + np.uint64(1)]
        sum_2 += left[index + np.uint64(2)] * right[index + np.uint64(2)]
        sum_3 += left[index + np.uint64(3)] * right[index + np.uint64(3)]
    for rest in range(unrolled_length, len(left)):
        sum_0 += left[rest] * right[rest]
    return (sum_0 + sum_1) + (sum_2 + sum_3)

"""Names for the array types in signatures, and the shape of a picture of spins."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.signedinteger[Any]]
Spins = NDArray[np.int8]
Words = NDArray[np.uint64]


def square_shape(spins: int) -> tuple[int, int]:
    """Rows and columns of the near-square grid on which spins form a picture, row by row."""
    columns = math.isqrt(spins - 1) + 1  # the square root, rounded up
    rows = math.ceil(spins / columns)
    return rows, columns

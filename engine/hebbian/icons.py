"""Scales a drawing to the grid on which a number of spins is shown."""

from collections.abc import Sequence

import numpy as np

from engine.base.arrays import Array, Ints, square_shape


def scale_picture(drawing: Sequence[str], spins: int) -> Array:
    """For each of ``spins`` spins, row by row, whether it lies on a ``#`` of the drawing."""
    pixels = np.array([list(row) for row in drawing]) == "#"
    height, width = square_shape(spins)
    rows = _nearest_pixels(drawn=pixels.shape[0], wanted=height)
    columns = _nearest_pixels(drawn=pixels.shape[1], wanted=width)
    return pixels[np.ix_(rows, columns)].ravel()[:spins]


def _nearest_pixels(drawn: int, wanted: int) -> Ints:
    """Along one axis, the drawn pixel that lies under the centre of each wanted pixel."""
    centres = np.arange(wanted) + 0.5
    return (centres * drawn / wanted).astype(int)

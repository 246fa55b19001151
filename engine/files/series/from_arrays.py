"""Finds the time series among the arrays of a NumPy, MATLAB or HDF5 file."""

import math
from typing import Any

import numpy as np

from engine.base.errors import InputError, quoted
from engine.files.arrays import choose, names_for
from engine.files.content import Content
from engine.files.options import SeriesOptions
from engine.files.series.recording import Recording
from engine.files.series.tables import from_table
from engine.files.table import MAX_CELLS, Table


def from_arrays(content: Content, options: SeriesOptions) -> Recording:
    """The series in an array, with the names that lie beside it."""
    arrays = content.arrays()
    key, array = choose(arrays, options.variable, content.name, _is_oblong)
    if math.prod(array.shape) > MAX_CELLS:
        raise InputError(f"{content.name} has more cells than the limit of {MAX_CELLS:,}")
    if not isinstance(array, np.ndarray):
        array = array.toarray()
    values = np.array(array, np.float64).reshape(len(array), -1)
    notes = (f"variable {quoted(key)}",) if len(arrays) > 1 else ()

    row_names = names_for(arrays, values.shape[0])
    column_names = names_for(arrays, values.shape[1])
    time = options.time
    # Time points have no names, so a list of names shows which axis has the series.
    if time == "auto" and row_names and not column_names:
        time = "columns"
    elif time == "auto" and column_names and not row_names:
        time = "rows"
    names = row_names if time == "columns" else column_names
    return from_table(Table(content.name, values, notes=notes), time, content.format.value, names)


def _is_oblong(array: Any) -> bool:
    long_axes = [length for length in array.shape if length > 1]
    return len(long_axes) == 2 and array.shape[0] != array.shape[1]

"""Finds the network among the arrays of a NumPy, MATLAB or HDF5 file."""

from typing import Any

import numpy as np

from engine.base.arrays import Array, Floats
from engine.base.errors import quoted
from engine.files.arrays import Arrays, choose, names_for
from engine.files.content import Content
from engine.files.networks import packed
from engine.files.networks.raw_network import RawNetwork, from_matrix
from engine.files.networks.tables import from_table
from engine.files.options import NetworkOptions
from engine.files.table import Table


def from_arrays(content: Content, options: NetworkOptions) -> RawNetwork:
    """The network in a matrix or an array of edges, with the names that lie beside it."""
    arrays = content.arrays()
    if packed.VERSION_KEY in arrays:
        return packed.read_packed(arrays, content.name)
    key, array = choose(arrays, options.variable, content.name, _is_square, _is_table)
    is_sparse = not isinstance(array, np.ndarray)
    if is_sparse or (_is_square(array) and options.layout != "edges"):
        raw = from_matrix(array, content.name, options.direction)
    else:
        raw = from_table(Table(content.name, _as_rows(array)), options)
    if raw.layout == "matrix":
        raw.names = names_for(arrays, raw.nodes)
        raw.attributes = _node_attributes(arrays, raw.nodes)
    if len(arrays) > 1:
        raw.notes.insert(0, f"variable {quoted(key)}")
    return raw


def _is_table(array: Any) -> bool:
    return array.ndim == 2


def _is_square(array: Any) -> bool:
    return array.ndim == 2 and array.shape[0] == array.shape[1]


def _as_rows(array: Array) -> Floats:
    # PyTorch Geometric and others keep edges as two rows of integers.
    if array.ndim == 2 and len(array) == 2 and array.dtype.kind in "iu":
        array = array.T
    return np.array(array, np.float64).reshape(len(array), -1)


def _node_attributes(arrays: Arrays, nodes: int) -> Arrays:
    attributes = {}
    for key, value in arrays.items():
        if isinstance(value, list | np.ndarray) and np.size(value) == nodes:
            attributes[key] = value
    return attributes

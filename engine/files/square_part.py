"""Finds the square matrix in connectivity that has further targets, as CONN saves it."""

import numpy as np

from engine.base.arrays import Array
from engine.base.errors import pluralize, quoted_list
from engine.files.array_choice import is_square, is_square_stack
from engine.files.array_labels import Labels
from engine.files.arrays import Arrays, is_numeric, without_numbers
from engine.files.options import NetworkOptions

_MIN_NODES = 4


def with_square_parts(arrays: Arrays, options: NetworkOptions) -> tuple[Arrays, dict[str, str]]:
    """The arrays, with such connectivity cut to its square part, and a note for each cut.

    A matrix that is square already comes first, unless the options name another variable.
    """
    numeric = {key: value for key, value in arrays.items() if is_numeric(value)}
    shapes = [value.shape for value in numeric.values()]
    has_square = any(is_square(shape) or is_square_stack(shape) for shape in shapes)
    if options.layout not in ("auto", "matrix") or (has_square and not options.variable):
        return arrays, {}
    labels = Labels(arrays)
    parts = {}
    notes = {}
    for key, values in numeric.items():
        if not isinstance(values, np.ndarray) or values.ndim not in (2, 3):
            continue
        if is_square(values.shape) or is_square_stack(values.shape):
            continue
        # A stack may count its subjects along its last axis or its first.
        for row_axis in range(values.ndim - 1):
            if cut := _square_part(values, row_axis, labels, key):
                parts[key], notes[key] = cut
                break
    return arrays | parts, notes


def notes_on(member: str, notes: dict[str, str]) -> list[str]:
    """Of the notes of `with_square_parts`, that on an array or on the stack that it is from."""
    for key in (member, member.rpartition(".")[0], without_numbers(member)):
        if key in notes:
            return [notes[key]]
    return []


def _square_part(
    values: Array, row_axis: int, labels: Labels, key: str
) -> tuple[Array, str] | None:
    """The names of both axes show which targets are sources too. Without them, symmetry may."""
    short_axis, long_axis = sorted((row_axis, row_axis + 1), key=lambda axis: values.shape[axis])
    nodes = values.shape[short_axis]
    if nodes < _MIN_NODES:
        return None
    sources, _ = labels.names(key, nodes)
    targets, _ = labels.names(key, values.shape[long_axis])
    kind = "rows" if long_axis == row_axis else "columns"
    extra = pluralize(values.shape[long_axis] - nodes, kind)
    note = f"only the square part is used, without {extra}"

    if sources and targets:
        place_of = {name: place for place, name in enumerate(targets)}
        is_source = set(sources)
        if len(is_source) < nodes or not is_source <= place_of.keys():
            return None
        others = [name for name in targets if name not in is_source]
        square = values.take([place_of[name] for name in sources], axis=long_axis)
        return square, f"{note}: {quoted_list(others)}"

    matrices = np.moveaxis(values, (row_axis, row_axis + 1), (0, 1))
    first_matrix = matrices if values.ndim == 2 else matrices[:, :, 0]
    if not _is_connectivity(first_matrix[:nodes, :nodes]):
        return None
    return values.take(np.arange(nodes), axis=long_axis), f"{note} at the end"


def _is_connectivity(square: Array) -> bool:
    """Series are never symmetric with one value along the diagonal, unless they are nearly flat.

    >>> _is_connectivity(np.corrcoef(np.random.default_rng(1).normal(size=(5, 20))))
    True
    >>> _is_connectivity(np.zeros((5, 5)))
    False
    """
    if not np.allclose(square.diagonal(), square[0, 0], equal_nan=True):
        return False
    if not np.allclose(square, square.T, atol=0, equal_nan=True):
        return False
    return len(np.unique(square)) > len(square)

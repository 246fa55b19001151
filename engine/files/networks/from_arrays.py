"""Finds the networks among the arrays of a NumPy, MATLAB, HDF5 or AFNI file."""

import numpy as np

from engine.base.arrays import Array, Floats
from engine.base.errors import AmbiguousInput, quoted
from engine.files.array_choice import Member, Shape, choose_data, is_square, is_square_stack
from engine.files.array_labels import Labels
from engine.files.arrays import describe_shape
from engine.files.content import Content
from engine.files.networks import packed
from engine.files.networks.raw_network import RawNetwork, from_matrix
from engine.files.networks.tables import NotANetwork, from_table
from engine.files.networks.weight_meaning import weight_warnings
from engine.files.options import NetworkOptions
from engine.files.square_part import notes_on, with_square_parts
from engine.files.table import Table


def from_arrays(content: Content, options: NetworkOptions, *, group: bool) -> list[RawNetwork]:
    """The networks in matrices or arrays of edges, with the names that lie beside them.

    Unless ``group`` is set, a file with a network for each subject must be told which to give.
    """
    arrays = content.arrays()
    if packed.VERSION_KEY in arrays:
        return [packed.read_packed(arrays, content.name)]
    arrays, cut_notes = with_square_parts(arrays, options)
    choice = choose_data(
        arrays,
        options,
        content.name,
        preferences=[_holds_matrices, lambda shape: len(shape) > 1],
        find_stack_axis=lambda stack: _stack_axis(stack, content.name),
    )
    members = choice.members
    if len(members) > 1 and not group:
        cause = f"{content.name} holds {len(members):,} networks, and one is needed here"
        raise AmbiguousInput(cause, "variable", [member.key for member in members])

    labels = Labels(arrays)
    subject_ids = labels.subject_ids(choice.key, len(members))
    networks = []
    for position, member in enumerate(members):
        name = content.name if len(members) == 1 else f"{content.name}, {quoted(member.key)}"
        raw = _network(member, labels, options, name)
        raw.notes[:0] = choice.notes + notes_on(member.key, cut_notes)
        if len(members) > 1:
            raw.variable = member.key
            raw.part = subject_ids[position] if subject_ids else member.key
        networks.append(raw)
    return networks


def _holds_matrices(shape: Shape) -> bool:
    return is_square(shape) or is_square_stack(shape)


def _stack_axis(stack: Member, name: str) -> int | None:
    shape = stack.values.shape
    if not is_square_stack(shape):
        refusal = NotANetwork(
            f"{name}: {quoted(stack.key)} is {describe_shape(shape)}, which is no stack of square "
            "matrices; for time series, add --series"
        )
        refusal.like_series = True
        raise refusal
    if shape[0] != shape[2]:
        return 2 if shape[0] == shape[1] else 0
    # In a cube, only the symmetry of the slices can show which axis counts them.
    axes = [axis for axis in (0, 2) if _has_symmetric_slices(stack.values, axis)]
    return axes[0] if len(axes) == 1 else None


def _has_symmetric_slices(cube: Array, axis: int) -> bool:
    slices = np.moveaxis(cube, axis, 0)
    return all(np.allclose(matrix, matrix.T, atol=0, equal_nan=True) for matrix in slices)


def _network(member: Member, labels: Labels, options: NetworkOptions, name: str) -> RawNetwork:
    key, array = member
    stated_direction = labels.directed(key)
    direction = options.direction
    if direction == "auto" and stated_direction:
        direction = "directed"

    is_sparse = not isinstance(array, np.ndarray)
    if is_sparse or (is_square(array.shape) and options.layout != "edges"):
        raw = from_matrix(array, name, direction)
    else:
        raw = from_table(Table(name, _as_rows(array)), options)
    if raw.directed is None:
        raw.directed = stated_direction
    if raw.layout == "matrix":
        raw.names, notes = labels.names(key, raw.nodes)
        raw.notes += notes
        if raw.weights is not None and options.weight != "none":
            raw.notes += weight_warnings(key, raw.weights)
        raw.attributes = labels.node_attributes(key, raw.nodes)
    return raw


def _as_rows(array: Array) -> Floats:
    # PyTorch Geometric and others keep edges as two rows of integers.
    if array.ndim == 2 and len(array) == 2 and array.dtype.kind in "iu":
        array = array.T
    return np.array(array, np.float64).reshape(len(array), -1)

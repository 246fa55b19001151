"""Chooses the data among the arrays of a file, or asks which is meant.

The data may be a group: the cells of a cell array (``c.1``, ``c.2``), one field of a struct
array (``s.1.w``, ``s.2.w``), or the slices of a three-dimensional stack (``z.1``, ``z.2``).
The name of a group is that of its members without their numbers: ``c``, ``s.w``, ``z``.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.base.errors import AmbiguousInput, InputError, quoted, quoted_list, unknown_name_error
from engine.files.arrays import (
    Arrays,
    checked_table,
    describe_shape,
    is_numeric,
    no_numbers_error,
    without_numbers,
)
from engine.files.column_names import plain
from engine.files.options import MAX_FILES, FileOptions
from engine.files.table import check_cells

Shape = tuple[int, ...]

_POSITIONS = re.compile(r"\w*(xyz|coor\w*|cent(re|er|roid)s?|positions?)|pos|locs?|mni")
_BOOKKEEPING = re.compile(r"times?|affine|sampleinfo|trialinfo")


class Member(NamedTuple):
    """One array of the data."""

    key: str
    """What ``--variable`` calls it."""
    values: Any


@dataclass(frozen=True)
class Choice:
    """The data of a file: one array, or the members of a group."""

    key: str
    members: list[Member]
    notes: list[str]


class _Candidate(NamedTuple):
    key: str
    members: list[Member]

    @property
    def shape(self) -> Shape:
        return _shape(self.members[0].values)


def is_square(shape: Shape) -> bool:
    """Whether a shape is that of a square matrix."""
    return len(shape) == 2 and shape[0] == shape[1]


def is_square_stack(shape: Shape) -> bool:
    """Whether a shape is that of square matrices, stacked along the first or the last axis."""
    return len(shape) == 3 and shape[1] in (shape[0], shape[2])


def choose_data(
    arrays: Arrays,
    options: FileOptions,
    name: str,
    *,
    preferences: list[Callable[[Shape], bool]],
    find_stack_axis: Callable[[Member], int | None],
) -> Choice:
    """The array or group that ``options.variable`` names, or else the only one that suits.

    ``preferences`` are tried in turn, until one suits the shape of any array.
    ``find_stack_axis`` gives the axis of a stack that counts its slices, or None if in doubt.
    """
    numeric = {key: value for key, value in arrays.items() if is_numeric(value)}
    if not numeric:
        raise no_numbers_error(arrays, name)
    candidates = _candidates(numeric)
    chosen, slice_number = _named_candidate(options.variable, candidates, numeric, name)
    if chosen is None:
        chosen = _only_suitable(candidates, preferences, name)

    members = chosen.members
    if len(chosen.shape) == 3 and len(members) == 1:
        axis = _stack_axis(members[0], options.stack, find_stack_axis, name)
        members = _slices(members[0], axis, slice_number, name)
    _check_group_size(members, name)
    members = [Member(key, checked_table(values, key, name)) for key, values in members]

    key = members[0].key if slice_number else chosen.key
    notes = []
    if len(arrays) > 1 or key != "array":
        notes.append(f"variable {quoted(key)}")
    unused = [other.key for other in candidates if other.key != chosen.key and len(other.shape) > 1]
    if unused and not options.variable:
        notes.append(f"not used: variable {quoted_list(unused)}")
    return Choice(key, members, notes)


def _shape(values: Any) -> Shape:
    if isinstance(values, np.ndarray):
        return tuple(length for length in values.shape if length != 1)
    return tuple(values.shape)


def _candidates(numeric: Arrays) -> list[_Candidate]:
    groups: dict[str, list[Member]] = defaultdict(list)
    for key, values in numeric.items():
        groups[without_numbers(key)].append(Member(key, values))
    candidates = []
    for key, members in groups.items():
        if len(members) > 1 and _are_alike([_shape(member.values) for member in members]):
            candidates.append(_Candidate(key, members))
        else:
            candidates += [_Candidate(member.key, [member]) for member in members]
    return candidates


def _are_alike(shapes: list[Shape]) -> bool:
    """Subjects have square matrices, or tables that differ at most in length. {W, xyz} is none."""
    if all(len(shape) == 1 for shape in shapes) or all(map(is_square, shapes)):
        return True
    if any(len(shape) != 2 or is_square(shape) for shape in shapes):
        return False
    heights = {shape[0] for shape in shapes}
    widths = {shape[1] for shape in shapes}
    return len(heights) == 1 or len(widths) == 1


def _named_candidate(
    wanted: str, candidates: list[_Candidate], numeric: Arrays, name: str
) -> tuple[_Candidate | None, int | None]:
    """What the user named, if anything, and the number of a slice if the name ends in one."""
    if not wanted:
        return None, None
    if wanted in numeric:
        return _Candidate(wanted, [Member(wanted, numeric[wanted])]), None
    for candidate in candidates:
        if candidate.key == wanted:
            return candidate, None
    stack, _, number = wanted.rpartition(".")
    is_number = number.isdecimal() and len(number) < 10
    if stack in numeric and is_number and len(_shape(numeric[stack])) == 3:
        return _Candidate(stack, [Member(stack, numeric[stack])]), int(number)
    if list(numeric) == ["array"]:  # that of a .npy file has no name that a user could know
        return None, None
    known = [*(candidate.key for candidate in candidates), *numeric]
    raise unknown_name_error(f"numeric variable of {name}", wanted, list(dict.fromkeys(known)))


def _only_suitable(
    candidates: list[_Candidate], preferences: list[Callable[[Shape], bool]], name: str
) -> _Candidate:
    plausible = [each for each in candidates if not _describes_other_data(each)] or candidates
    suitable = plausible
    for suits in preferences:
        if any(suits(candidate.shape) for candidate in plausible):
            suitable = [candidate for candidate in plausible if suits(candidate.shape)]
            break
    if len(suitable) == 1:
        suitable = suitable + [other for other in plausible if _outweighs(other, suitable[0])]
    if len(suitable) == 1:
        return suitable[0]
    shapes = ", ".join(describe_shape(candidate.shape) for candidate in suitable[:4])
    cause = f"{name} holds {len(suitable)} arrays that could be meant ({shapes})"
    raise AmbiguousInput(cause, "variable", [candidate.key for candidate in suitable])


def _describes_other_data(candidate: _Candidate) -> bool:
    """Coordinates and the like, known by their name and their shape together."""
    title = plain(without_numbers(candidate.key).rpartition(".")[2])
    shape = candidate.shape
    if _POSITIONS.fullmatch(title):
        return len(shape) == 2 and min(shape) <= 3
    return bool(_BOOKKEEPING.fullmatch(title)) and (len(shape) == 1 or min(shape) <= 4)


def _outweighs(other: _Candidate, candidate: _Candidate) -> bool:
    """A larger array with no axis in common is not about the same nodes, and may be the data."""
    is_larger = math.prod(other.shape) > math.prod(candidate.shape)
    return is_larger and not set(other.shape) & set(candidate.shape)


def _stack_axis(
    stack: Member, option: str, find_axis: Callable[[Member], int | None], name: str
) -> int:
    if option == "first":
        return 0
    if option == "last":
        return 2
    axis = find_axis(Member(stack.key, np.squeeze(stack.values)))
    if axis is None:
        cause = (
            f"{name}: {quoted(stack.key)} is {describe_shape(_shape(stack.values))}, and its "
            "first or its last axis may count the subjects or trials"
        )
        raise AmbiguousInput(cause, "stack", ("first", "last"))
    return axis


def _slices(stack: Member, axis: int, wanted: int | None, name: str) -> list[Member]:
    slices = np.moveaxis(np.squeeze(stack.values), axis, 0)
    if wanted is None:
        numbers = range(1, min(len(slices), MAX_FILES + 1) + 1)  # one too many is refused later
    elif 1 <= wanted <= len(slices):
        numbers = range(wanted, wanted + 1)
    else:
        raise InputError(f"{name}: {quoted(stack.key)} has slices 1 to {len(slices)}, not {wanted}")
    return [Member(f"{stack.key}.{number}", slices[number - 1]) for number in numbers]


def _check_group_size(members: list[Member], name: str) -> None:
    if len(members) > MAX_FILES:
        raise InputError(f"{name} holds more subjects or trials than the limit of {MAX_FILES:,}")
    # The size of a sparse matrix is the number of its entries.
    check_cells(sum(member.values.size for member in members), name)

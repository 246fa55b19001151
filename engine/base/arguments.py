"""Checks for the arguments of public functions.

Each takes the argument and its name. It returns the argument in the form that the engine
works with, or raises an `InputError` that says what was expected and what was wrong.
"""

import math
import os
from numbers import Real
from typing import TypeVar

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Spins
from engine.base.errors import InputError, quoted
from engine.base.parameters import Parameter

T = TypeVar("T")

_MAX_EXACT_INTEGER = 2**53 - 1
"""Larger integers change when they pass through a float."""

_MAX_RANGE_LENGTH = 2**27
"""A longer ``range`` would fill the memory as soon as it became an array."""

_SHAPE_WORDS = {
    None: "an array of numbers",
    1: "a list of numbers",
    2: "a table of numbers",
}


def as_numbers(
    value: object,
    name: str,
    *,
    dimensions: int | None = 1,
    length: int | None = None,
    finite: bool = True,
) -> Floats:
    """An array of float64. It may share its memory with the argument, so do not write to it.

    Args:
        value: The argument: a list, an array or the like.
        name: The argument's name, for the message.
        dimensions: 1 for a list, 2 for a table, None for any number above 0.
        length: The length that the last axis must have, if any.
        finite: Refuse NaN, infinity, None and masked entries. Otherwise the last two become NaN.
    """
    expected = f"{name} must be {_SHAPE_WORDS.get(dimensions, _SHAPE_WORDS[None])}"
    array = _real_array(value, expected)
    if array.ndim == 0:
        raise InputError(f"{expected}, not {_describe(value)}")
    if dimensions is not None and array.ndim != dimensions:
        raise InputError(f"{expected}, but it has the shape {array.shape}")
    if length is not None and array.shape[-1] != length:
        where = "" if array.ndim == 1 else " in each row"
        raise InputError(f"{name} must have {length:,} values{where}, not {array.shape[-1]:,}")
    if finite and not np.isfinite(array).all():
        raise InputError(f"{name} must hold finite numbers, but it has NaN, infinity or None")
    return array


def as_integers(
    value: object,
    name: str,
    *,
    low: int = 0,
    high: int = _MAX_EXACT_INTEGER,
    length: int | None = None,
) -> Ints:
    """A list of integers from `low` to `high`, as int64: labels, say, or node numbers.

    Floats such as 2.0 are accepted, since that is how numpy reads integers from a text file.
    """
    numbers = as_numbers(value, name, length=length)
    wrong = (numbers != np.floor(numbers)) | (numbers < low) | (numbers > high)
    if wrong.any():
        first = numbers[wrong][0]
        bounds = f"from {low:,} to {high:,}"
        if high == _MAX_EXACT_INTEGER and first <= high:
            bounds = f"from {low:,} up"
        raise InputError(f"{name} must hold integers {bounds}, but it has {first:.15g}")
    return numbers.astype(np.int64)


def as_spins(value: object, name: str, *, length: int, dimensions: int | None = 1) -> Spins:
    """An array of +1 and -1, as int8, with `length` values on its last axis."""
    numbers = as_numbers(value, name, dimensions=dimensions, length=length)
    wrong = np.abs(numbers) != 1
    if wrong.any():
        raise InputError(f"{name} must hold only +1 and -1, but it has {numbers[wrong][0]:.15g}")
    return numbers.astype(np.int8)


def as_number(value: object, name: str, *, low: float, high: float) -> float:
    """One finite number from `low` to `high`."""
    return Parameter(default=0.0, low=low, high=high, name=name).convert(value)


def as_integer(value: object, name: str, *, low: int = 0, high: int = _MAX_EXACT_INTEGER) -> int:
    """One integer from `low` to `high`."""
    return Parameter(default=0, low=low, high=high, name=name).convert(value)


def as_instance(value: object, name: str, kind: type[T]) -> T:
    """An object of one of the engine's own classes, such as a `Network`."""
    if not isinstance(value, kind):
        raise InputError(f"{name} must be an engine.{kind.__name__}, not {_describe(value)}")
    return value


def as_path(value: object, name: str) -> str:
    """The name of a file or folder, from text or a `pathlib.Path`. It need not exist."""
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be the name of a file or folder, not {_describe(value)}")
    path = os.fsdecode(value)
    if not path.strip() or "\0" in path or not _is_encodable(path):
        raise InputError(f"{name} must be the name of a file or folder, not {quoted(path)}")
    return path


def refuse_huge_range(value: object, expected: str) -> None:
    """Call this before making an array of an argument. `expected` begins the message."""
    if isinstance(value, range) and value[_MAX_RANGE_LENGTH:]:
        raise InputError(f"{expected}, with at most {_MAX_RANGE_LENGTH:,} values")


def _is_encodable(path: str) -> bool:
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        return False
    return True


def _real_array(value: object, expected: str) -> Floats:
    """Convert to float64, but refuse what numpy would convert silently: text, dates, complex."""
    refuse_huge_range(value, expected)
    try:
        array = np.asarray(value)
    except (ValueError, TypeError):
        raise InputError(f"{expected}, but its rows differ in length") from None
    if array.dtype.kind not in "biuf":
        if array.ndim == 0:
            raise InputError(f"{expected}, not {_describe(value)}")
        array = _from_objects(array, expected)
    numbers = array.astype(np.float64, copy=False)
    if isinstance(value, np.ma.MaskedArray):  # asarray has dropped the mask
        numbers = np.where(np.ma.getmaskarray(value), math.nan, numbers)
    return numbers


def _from_objects(array: Array, expected: str) -> Floats:
    """Convert item by item. None stands for an undefined value, as in the points of a sweep."""
    numbers = []
    for item in array.flat:
        if item is None:
            numbers.append(math.nan)
        elif isinstance(item, Real) and array.dtype.kind == "O":
            try:
                numbers.append(float(item))
            except OverflowError:
                numbers.append(math.inf)
        else:
            raise InputError(f"{expected}, but it holds {_describe(item)}")
    return np.array(numbers, np.float64).reshape(array.shape)


def _describe(value: object) -> str:
    if value is None:
        return "None"
    if isinstance(value, str):
        return f"the text {quoted(value)}"
    if isinstance(value, int | float):
        return quoted(value)
    return f"a value of type {type(value).__name__}"

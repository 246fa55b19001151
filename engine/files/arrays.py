"""Reads the arrays in NumPy and MATLAB files. Nothing is ever unpickled."""

from __future__ import annotations

import io
import math
import re
import struct
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from engine.base.errors import AmbiguousInput, InputError, quoted, quoted_list, unknown_name_error
from engine.files.cost import require_for_reading
from engine.files.raw import MAX_BYTES, read_member, too_large_error
from engine.files.table import check_cells

Arrays = dict[str, Any]
"""A file's variables by name: numpy arrays, scipy sparse arrays and lists of names."""
MAX_NODES = 2**22
_ELEMENT_NUMBER = re.compile(r"\.\d+(?=\.|$)")
_MAT_HEADER_BYTES = 128
_MAT_TAG_BYTES = 8
_MAT_COMPRESSED_TYPE = 15


def read_npy(data: bytes, name: str) -> Arrays:
    """The one array of a .npy file, under the name "array"."""
    stream = io.BytesIO(data)
    if np.lib.format.read_magic(stream) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(stream)
    if dtype.hasobject:
        raise InputError(f"{name} holds pickled objects, which could run code; save plain arrays")
    # numpy allocates what the header promises before it reads anything.
    if math.prod(shape) * max(dtype.itemsize, 1) > len(data):
        raise InputError(f"{name} is cut short: its header promises an array of shape {shape}")
    return {"array": np.load(io.BytesIO(data), allow_pickle=False)}


def read_npz(data: bytes, name: str) -> Arrays:
    """Every array that is not pickled. What scipy's ``save_npz`` wrote is one sparse matrix."""
    arrays: Arrays = {}
    refusal = None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.namelist():
            if not member.endswith(".npy"):
                continue
            try:
                npy = read_npy(read_member(archive, member), name)
                arrays[member.removesuffix(".npy")] = npy["array"]
            except InputError as error:
                refusal = error
    if refusal and not any(is_numeric(array) for array in arrays.values()):
        raise refusal
    if {"format", "shape", "data"} <= arrays.keys():
        from scipy.sparse import load_npz

        check_nodes(int(arrays["shape"].max()), name)
        return {"matrix": load_npz(io.BytesIO(data))}
    return arrays


def read_user_npz(data: bytes, name: str) -> Arrays:
    """The arrays of `read_npz`, with text in the form that `flatten` gives it."""
    return flatten(read_npz(data, name))


def read_mat(data: bytes, name: str) -> Arrays:
    """The variables of a MATLAB file up to version 7. A struct gives ``struct.field``."""
    from scipy.io import loadmat

    _check_unpacked_size(data, name)
    loaded = loadmat(io.BytesIO(data), simplify_cells=True)
    variables = {key: value for key, value in loaded.items() if not key.startswith("__")}
    return flatten(variables)


def flatten(variables: Mapping[str, Any]) -> Arrays:
    """Nested structs and cells as one dictionary, with names such as ``subjects.2.weights``.

    Text becomes a string or a list of strings. A text field of a struct array is also listed
    under its name without numbers, so that ``chanlocs.labels`` has the label of each channel.
    """
    arrays = dict(_flattened_fields(variables, prefix=""))
    fields: dict[str, list[str]] = defaultdict(list)
    for key, value in arrays.items():
        if isinstance(value, str) and without_numbers(key) != key:
            fields[without_numbers(key)].append(value)
    return fields | arrays


def without_numbers(key: str) -> str:
    """The name that the elements of a cell or struct array share: ``s.w`` for ``s.2.w``."""
    return _ELEMENT_NUMBER.sub("", key)


def is_numeric(value: Any) -> bool:
    """Whether a variable is an array of at least two real numbers."""
    return hasattr(value, "dtype") and value.dtype.kind in "biuf" and math.prod(value.shape) > 1


def choose(
    arrays: Arrays, wanted: str, name: str, *preferences: Callable[[Any], bool]
) -> tuple[str, Any]:
    """The name and the values of the array to use.

    That is the array named ``wanted``. Without a name, the preferences are tried in turn, and
    the first that suits any array must suit only one.
    """
    numeric = {key: value for key, value in arrays.items() if is_numeric(value)}
    is_npy = list(arrays) == ["array"]  # its array has no name that a user could give
    if wanted and wanted not in numeric and not is_npy:
        raise unknown_name_error(f"numeric variable of {name}", wanted, list(numeric))
    if not numeric:
        raise no_numbers_error(arrays, name)
    keys = [wanted] if wanted in numeric else _preferred_keys(numeric, preferences)
    if len(keys) > 1:
        shapes = ", ".join(describe_shape(numeric[key].shape) for key in keys[:4])
        cause = f"{name} holds {len(keys)} arrays that could be meant ({shapes})"
        raise AmbiguousInput(cause, "variable", keys)
    return keys[0], checked_table(numeric[keys[0]], keys[0], name)


def _preferred_keys(numeric: Arrays, preferences: tuple[Callable[[Any], bool], ...]) -> list[str]:
    for suits in preferences:
        keys = [key for key, array in numeric.items() if suits(array)]
        if keys:
            return keys
    return list(numeric)


def no_numbers_error(arrays: Arrays, name: str) -> InputError:
    """The error for a file in which no variable is numeric."""
    contents = quoted_list(list(arrays)) or "empty"
    return InputError(
        f"{name} holds no array of real numbers ({contents}); convert any table or graph object "
        "to a plain array"
    )


def checked_table(array: Any, key: str, name: str) -> Any:
    """An array with at most two axes, which is safe to use and within the limits."""
    # scipy trusts the indices of a sparse matrix, and would crash on damaged ones.
    if hasattr(array, "check_format"):
        array.check_format()
    if not isinstance(array, np.ndarray):
        return array
    array = np.squeeze(array)
    if array.ndim > 2:
        raise InputError(f"{name}: {quoted(key)} has the shape {array.shape}; save one table")
    check_cells(array.size, name)
    return array


def describe_shape(shape: tuple[int, ...]) -> str:
    """A shape for a message: 8 x 8 x 3."""
    return " x ".join(str(length) for length in shape)


def check_nodes(count: int, name: str) -> int:
    """Return a stated number of nodes, or refuse it before anything of that size is made."""
    if count > MAX_NODES:
        raise InputError(f"{name} has {count:,} nodes; the limit is {MAX_NODES:,}")
    return count


def _flattened_fields(fields: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in fields.items():
        yield from _flattened(prefix + key, value)


def _flattened(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        yield from _flattened_fields(value, prefix=f"{key}.")
        return
    if hasattr(value, "_fieldnames"):  # scipy leaves the structs in a matrix of cells as objects
        yield from _flattened(key, {field: getattr(value, field) for field in value._fieldnames})
        return
    if isinstance(value, np.ndarray) and value.dtype.kind in "OSU":
        cells = value.ravel(order="F").tolist()  # in the order in which MATLAB numbers them
    elif isinstance(value, list):
        cells = value
    else:
        yield key, value
        return

    if all(_is_text(cell) for cell in cells):
        texts = [_text(cell) for cell in cells]
        yield key, texts[0] if len(texts) == 1 else texts
    elif all(_is_number(cell) for cell in cells):
        yield key, np.array(cells)
    else:
        for number, cell in enumerate(cells, start=1):
            yield from _flattened(f"{key}.{number}", cell)


def _is_text(cell: Any) -> bool:
    # MATLAB's empty text is an empty array.
    return isinstance(cell, str | bytes) or (isinstance(cell, np.ndarray) and cell.size == 0)


def _is_number(cell: Any) -> bool:
    if isinstance(cell, np.ndarray):
        return cell.ndim == 0 and cell.dtype.kind in "biuf"
    return isinstance(cell, int | float | np.integer | np.floating)


def _text(cell: Any) -> str:
    if isinstance(cell, bytes):
        return cell.decode("utf-8", "replace")
    return cell if isinstance(cell, str) else ""


def _check_unpacked_size(data: bytes, name: str) -> None:
    """Each variable may be compressed. It starts with a tag of its type and its length."""
    if not data.startswith(b"MATLAB"):
        return  # version 4 has no compression
    is_little_endian = data[:_MAT_HEADER_BYTES].endswith(b"IM")
    tag = struct.Struct("<II" if is_little_endian else ">II")
    position = _MAT_HEADER_BYTES
    unpacked_size = 0
    while position + _MAT_TAG_BYTES <= len(data):
        element_type, length = tag.unpack_from(data, position)
        position += _MAT_TAG_BYTES
        if element_type == _MAT_COMPRESSED_TYPE:
            start = data[position : position + 4096]
            inner_tag = zlib.decompressobj().decompress(start, _MAT_TAG_BYTES)
            unpacked_size += tag.unpack(inner_tag)[1]
        position += length
    if unpacked_size > MAX_BYTES:
        raise too_large_error(name)
    require_for_reading(2 * unpacked_size, name)  # scipy unpacks a variable, and then copies it

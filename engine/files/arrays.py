"""Reads the arrays in NumPy, MATLAB and HDF5 files. Nothing is ever unpickled."""

from __future__ import annotations

import io
import math
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from engine.base.errors import AmbiguousInput, InputError, quoted, quoted_list, unknown_name_error
from engine.files.raw import MAX_BYTES, too_large_error
from engine.files.table import MAX_CELLS

Arrays = dict[str, Any]
"""A file's variables by name: numpy arrays, scipy sparse arrays and lists of names."""
MAX_NODES = 2**22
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
                arrays[member.removesuffix(".npy")] = read_npy(archive.read(member), name)["array"]
            except InputError as error:
                refusal = error
    if refusal and not any(is_numeric(array) for array in arrays.values()):
        raise refusal
    if {"format", "shape", "data"} <= arrays.keys():
        from scipy.sparse import load_npz

        check_nodes(int(arrays["shape"].max()), name)
        return {"matrix": load_npz(io.BytesIO(data))}
    return arrays


def read_mat(data: bytes, name: str) -> Arrays:
    """The variables of a MATLAB file up to version 7. A struct gives ``struct.field``."""
    from scipy.io import loadmat

    _check_unpacked_size(data, name)
    loaded = loadmat(io.BytesIO(data), simplify_cells=True)
    variables = {key: value for key, value in loaded.items() if not key.startswith("__")}
    return dict(_flatten(variables, prefix=""))


def read_hdf5(data: bytes, name: str) -> Arrays:
    """The arrays of an HDF5 file, such as MATLAB 7.3 writes."""
    import h5py

    reader = _Hdf5Reader(name)
    with h5py.File(io.BytesIO(data), "r") as file:
        file.visititems(reader.visit)
    return reader.arrays


class _Hdf5Reader:
    def __init__(self, name: str) -> None:
        self.name = name
        self.arrays: Arrays = {}
        self.bytes_read = 0

    def visit(self, path: str, item: Any) -> None:
        import h5py

        key = path.replace("/", ".")
        matlab_class = item.attrs.get("MATLAB_class", b"")
        if "MATLAB_sparse" in item.attrs and "data" in item:
            self.arrays[key] = self._sparse_matrix(item)
            return
        # MATLAB keeps the contents of cells under #refs#.
        is_part_of_another = path.startswith("#") or "MATLAB_sparse" in item.parent.attrs
        if is_part_of_another or matlab_class == b"char":
            return
        if matlab_class == b"cell":
            references = self._values(item).ravel()
            self.arrays[key] = [self._text(item.file[reference]) for reference in references]
        elif isinstance(item, h5py.Dataset):
            values = self._values(item)
            if matlab_class:
                values = values.T  # MATLAB stores arrays by column
            self.arrays[key] = np.squeeze(values)

    def _sparse_matrix(self, group: Any) -> Any:
        from scipy.sparse import csc_array

        rows = check_nodes(int(group.attrs["MATLAB_sparse"]), self.name)
        column_starts = self._values(group["jc"])
        parts = (self._values(group["data"]), self._values(group["ir"]), column_starts)
        return csc_array(parts, shape=(rows, len(column_starts) - 1))

    def _text(self, dataset: Any) -> str:
        codes = self._values(dataset).ravel().astype(int)
        return "".join(chr(code) for code in codes)

    def _values(self, dataset: Any) -> Any:
        self.bytes_read += dataset.nbytes
        if self.bytes_read > MAX_BYTES:
            raise too_large_error(self.name)
        if dataset.external or dataset.is_virtual:
            raise InputError(f"{self.name} keeps its data in other files, which are not read")
        return dataset[()]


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
        contents = quoted_list(list(arrays)) or "empty"
        raise InputError(f"{name} holds no array of real numbers ({contents})")
    keys = [wanted] if wanted in numeric else _preferred_keys(numeric, preferences)
    if len(keys) > 1:
        shapes = ", ".join(describe_shape(numeric[key].shape) for key in keys[:4])
        cause = f"{name} holds {len(keys)} arrays that could be meant ({shapes})"
        raise AmbiguousInput(cause, "variable", keys)
    return keys[0], _checked_table(numeric[keys[0]], keys[0], name)


def _preferred_keys(numeric: Arrays, preferences: tuple[Callable[[Any], bool], ...]) -> list[str]:
    for suits in preferences:
        keys = [key for key, array in numeric.items() if suits(array)]
        if keys:
            return keys
    return list(numeric)


def _checked_table(array: Any, key: str, name: str) -> Any:
    # scipy trusts the indices of a sparse matrix, and would crash on damaged ones.
    if hasattr(array, "check_format"):
        array.check_format()
    if not isinstance(array, np.ndarray):
        return array
    array = np.squeeze(array)
    if array.ndim > 2:
        raise InputError(f"{name}: {quoted(key)} has the shape {array.shape}; save one table")
    if array.size > MAX_CELLS:
        raise InputError(f"{name} has more cells than the limit of {MAX_CELLS:,}")
    return array


def describe_shape(shape: tuple[int, ...]) -> str:
    """A shape for a message: 8 x 8 x 3."""
    return " x ".join(str(length) for length in shape)


def names_for(arrays: Arrays, count: int) -> list[str] | None:
    """The first variable that lists ``count`` names, most of them different."""
    for value in arrays.values():
        if not isinstance(value, list | np.ndarray) or np.size(value) != count:
            continue
        items = np.ravel(value).tolist()
        if all(isinstance(item, str) for item in items) and len(set(items)) > count / 2:
            return [item.strip() for item in items]
    return None


def check_nodes(count: int, name: str) -> int:
    """Return a stated number of nodes, or refuse it before anything of that size is made."""
    if count > MAX_NODES:
        raise InputError(f"{name} has {count:,} nodes; the limit is {MAX_NODES:,}")
    return count


def _flatten(variables: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in variables.items():
        if isinstance(value, dict):
            yield from _flatten(value, prefix=f"{prefix}{key}.")
        elif _is_cell_of_arrays(value):
            for number, cell in enumerate(value, start=1):
                yield f"{prefix}{key}.{number}", cell
        else:
            yield prefix + key, value


def _is_cell_of_arrays(value: Any) -> bool:
    is_object_vector = isinstance(value, np.ndarray) and value.dtype == object and value.ndim == 1
    if not is_object_vector and not isinstance(value, list):
        return False
    return len(value) > 0 and all(is_numeric(cell) for cell in value)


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

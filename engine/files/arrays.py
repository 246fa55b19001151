"""The arrays in .npy, .npz and .mat files. Nothing is ever unpickled."""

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
from engine.files.raw import MAX_BYTES
from engine.files.table import MAX_CELLS

Arrays = dict[str, Any]
"""numpy arrays, scipy sparse arrays and lists of names."""
MAX_NODES = 2**22
_COMPRESSED = 15


def read_npy(data: bytes, name: str) -> Arrays:
    """The one array. Its header is believed only if the bytes are there."""
    stream = io.BytesIO(data)
    old = np.lib.format.read_magic(stream) == (1, 0)
    read = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, _, kind = read(stream)
    if kind.hasobject:
        raise InputError(f"{name} holds pickled objects, which could run code; save plain arrays")
    if math.prod(shape) * max(kind.itemsize, 1) > len(data):
        raise InputError(f"{name} is cut short: its header promises an array of {shape}")
    return {"array": np.load(io.BytesIO(data), allow_pickle=False)}


def read_npz(data: bytes, name: str) -> Arrays:
    """Every array that is not pickled; what scipy's ``save_npz`` wrote comes back whole."""
    arrays, refusal = {}, None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for entry in archive.namelist():
            try:
                if entry.endswith(".npy"):
                    arrays[entry[:-4]] = read_npy(archive.read(entry), name)["array"]
            except InputError as error:
                refusal = error
    if refusal and not any(map(is_numeric, arrays.values())):
        raise refusal
    if {"format", "shape", "data"} <= arrays.keys():
        from scipy.sparse import load_npz

        check_nodes(int(arrays["shape"].max()), name)
        return {"matrix": load_npz(io.BytesIO(data))}
    return arrays


def read_mat(data: bytes, name: str) -> Arrays:
    """MATLAB's variables; the fields of a struct are called ``struct.field``."""
    from scipy.io import loadmat

    _check_unpacked_size(data, name)
    held = loadmat(io.BytesIO(data), simplify_cells=True)
    return dict(_flattened({k: v for k, v in held.items() if not k.startswith("__")}, ""))


def read_hdf5(data: bytes, name: str) -> Arrays:
    """The arrays of a MATLAB 7.3 file, which are stored transposed, or of other HDF5."""
    import h5py
    from scipy.sparse import csc_array

    arrays: Arrays = {}
    room = MAX_BYTES

    def values(item: Any) -> Any:
        nonlocal room
        room -= item.nbytes
        if room < 0:
            raise InputError(f"{name} is larger than the limit of {MAX_BYTES >> 20} MiB unpacked")
        if item.external or item.is_virtual:
            raise InputError(f"{name} keeps its data in other files, which are not read")
        return item[()]

    def visit(path: str, item: Any) -> None:
        key, kind = path.replace("/", "."), item.attrs.get("MATLAB_class", b"")
        if "MATLAB_sparse" in item.attrs and "data" in item:
            rows, starts = int(item.attrs["MATLAB_sparse"]), values(item["jc"])
            parts = (values(item["data"]), values(item["ir"]), starts)
            arrays[key] = csc_array(parts, (check_nodes(rows, name), len(starts) - 1))
        elif path.startswith("#") or "MATLAB_sparse" in item.parent.attrs or kind == b"char":
            return
        elif kind == b"cell":
            cells = (item.file[link] for link in values(item).ravel())
            arrays[key] = ["".join(map(chr, values(c).ravel().astype(int))) for c in cells]
        elif isinstance(item, h5py.Dataset):
            arrays[key] = np.squeeze(values(item).T if kind else values(item))

    with h5py.File(io.BytesIO(data), "r") as file:
        file.visititems(visit)
    return arrays


def is_numeric(value: Any) -> bool:
    """Whether a variable is an array of real numbers, with more than one."""
    return hasattr(value, "dtype") and value.dtype.kind in "biuf" and math.prod(value.shape) > 1


def choose(
    arrays: Arrays, wanted: str, name: str, *preferences: Callable[[Any], bool]
) -> tuple[str, Any]:
    """The array that is asked for, or the only one that suits the first preference with any."""
    numeric = {key: value for key, value in arrays.items() if is_numeric(value)}
    if wanted and wanted not in numeric and list(arrays) != ["array"]:
        raise unknown_name_error(f"numeric variable of {name}", wanted, list(numeric))
    if not numeric:
        raise InputError(
            f"{name} holds no array of real numbers ({quoted_list(list(arrays)) or 'empty'})"
        )
    suited = ([key for key in numeric if prefers(numeric[key])] for prefers in preferences)
    keys = [wanted] if wanted in numeric else next(filter(None, suited), list(numeric))
    if len(keys) > 1:
        sizes = ", ".join(" x ".join(map(str, numeric[key].shape)) for key in keys[:4])
        raise AmbiguousInput(
            f"{name} holds {len(keys)} arrays that could be meant ({sizes})", "variable", keys
        )
    array = numeric[keys[0]]
    if hasattr(array, "check_format"):
        array.check_format()
    elif isinstance(array, np.ndarray):
        array = np.squeeze(array)
        if array.ndim > 2:
            raise InputError(
                f"{name}: {quoted(keys[0])} has the shape {array.shape}; save one table"
            )
        if array.size > MAX_CELLS:
            raise InputError(f"{name} has more cells than the limit of {MAX_CELLS:,}")
    return keys[0], array


def names_for(arrays: Arrays, count: int) -> list[str] | None:
    """The first list of so many different names."""
    for value in arrays.values():
        if isinstance(value, list | np.ndarray) and np.size(value) == count:
            items = np.ravel(value).tolist()
            if all(isinstance(item, str) for item in items) and len(set(items)) > count / 2:
                return [item.strip() for item in items]
    return None


def check_nodes(count: int, name: str) -> int:
    """Refuse a stated number of nodes before anything of that size is made."""
    if count > MAX_NODES:
        raise InputError(f"{name} has {count:,} nodes; the limit is {MAX_NODES:,}")
    return count


def _flattened(held: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in held.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif isinstance(value, np.ndarray | list) and _is_cell_of_arrays(value):
            yield from ((f"{prefix}{key}.{at}", cell) for at, cell in enumerate(value, 1))
        else:
            yield prefix + key, value


def _is_cell_of_arrays(value: Any) -> bool:
    nested = isinstance(value, list) or (value.dtype == object and value.ndim == 1)
    return nested and len(value) > 0 and all(is_numeric(cell) for cell in value)


def _check_unpacked_size(data: bytes, name: str) -> None:
    """Each variable may be compressed. Its first eight bytes say how large it is."""
    order, at, size = "<" if data[126:128] == b"IM" else ">", 128, 0
    while data.startswith(b"MATLAB") and at + 8 <= len(data):
        kind, length = struct.unpack_from(f"{order}II", data, at)
        if kind == _COMPRESSED:
            head = zlib.decompressobj().decompress(data[at + 8 : at + 4096], 8)
            size += struct.unpack(f"{order}II", head)[1]
        at += 8 + length
    if size > MAX_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_BYTES >> 20} MiB once unpacked")

"""Reads the arrays of an HDF5 file, such as h5py and MATLAB 7.3 write."""

import io
import math
from typing import Any

import numpy as np

from engine.base.errors import InputError
from engine.files.arrays import Arrays, check_nodes, flatten
from engine.files.cost import require_for_reading
from engine.files.raw import MAX_BYTES, too_large_error

_MAX_OBJECTS = 200_000
_MAX_DEPTH = 30
"""Links and references may form a circle."""


def read_hdf5(data: bytes, name: str) -> Arrays:
    """Every dataset and simple attribute. The path ``a/b`` gives the name ``a.b``."""
    import h5py

    with h5py.File(io.BytesIO(data), "r") as file:
        return flatten(_Reader(name).value(file, depth=0))


class _Reader:
    """Turns the file into nested dictionaries and lists, within the limits."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.bytes_read = 0
        self.objects_read = 0

    def value(self, item: Any, depth: int) -> Any:
        import h5py

        self.objects_read += 1
        if depth > _MAX_DEPTH or self.objects_read > _MAX_OBJECTS:
            raise InputError(
                f"{self.name} has over {_MAX_OBJECTS:,} objects, or nests them over "
                f"{_MAX_DEPTH} deep; save the arrays that you need on their own"
            )
        if "MATLAB_sparse" in item.attrs:
            return self._sparse_matrix(item)
        if isinstance(item, h5py.Group):
            return self._group(item, depth)
        if not isinstance(item, h5py.Dataset) or item.shape is None:
            return None
        if "MATLAB_empty" in item.attrs:
            return ""  # its data are only its shape
        values = self._values(item)
        if h5py.check_ref_dtype(item.dtype):
            return [self.value(item.file[link], depth + 1) for link in np.ravel(values) if link]
        return _as_written(values, item.attrs.get("MATLAB_class", b""))

    def _group(self, group: Any, depth: int) -> Any:
        import h5py

        fields = _simple_attributes(group)
        is_struct_array = "MATLAB_class" in group.attrs
        children = {}
        for key in group:
            # MATLAB keeps the contents of cells under #refs#. Other links may leave the file.
            if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
                continue
            child = group[key]
            children[key] = self.value(child, depth + 1)
            is_struct_array &= isinstance(children[key], list) and "MATLAB_class" not in child.attrs
            if isinstance(child, h5py.Dataset):
                for attribute, value in _simple_attributes(child).items():
                    fields[f"{key}.{attribute}"] = value
        if children and is_struct_array:
            # MATLAB stores it field by field, with a reference for each element.
            elements = zip(*children.values(), strict=True)
            return [dict(zip(children, element, strict=True)) for element in elements]
        return children | fields

    def _sparse_matrix(self, group: Any) -> Any:
        import h5py
        from scipy.sparse import csc_array

        parts = []
        for key in ("data", "ir", "jc"):
            if not isinstance(group.get(key, getlink=True), h5py.HardLink):
                return None  # it has no entries
            parts.append(self._values(group[key]))
        rows = check_nodes(int(group.attrs["MATLAB_sparse"]), self.name)
        return csc_array(tuple(parts), shape=(rows, len(parts[-1]) - 1))

    def _values(self, dataset: Any) -> Any:
        self.bytes_read += dataset.nbytes
        # A chunk is unpacked whole, even if it is larger than its dataset.
        chunk_bytes = math.prod(dataset.chunks or ()) * dataset.dtype.itemsize
        if max(self.bytes_read, chunk_bytes) > MAX_BYTES:
            raise too_large_error(self.name)
        if dataset.external or dataset.is_virtual:
            raise InputError(f"{self.name} keeps its data in other files, which are not read")
        require_for_reading(dataset.nbytes + chunk_bytes, self.name)
        return dataset[()]


def _as_written(values: Any, matlab_class: bytes) -> Any:
    if not matlab_class:
        return np.squeeze(values)
    values = np.transpose(values)  # MATLAB stores arrays by column
    if matlab_class != b"char":
        return np.squeeze(values)
    lines = [row.astype("<u2").tobytes().decode("utf-16-le") for row in np.atleast_2d(values)]
    return lines[0] if len(lines) == 1 else lines


def _simple_attributes(item: Any) -> Arrays:
    """Those that may give names, a sampling rate or a direction, and so are never the data."""
    attributes = {}
    for key in item.attrs:
        if key.startswith(("MATLAB_", "H5PATH", "DIMENSION_", "REFERENCE_", "_")):
            continue
        try:
            value = np.asarray(item.attrs[key])
        except (OSError, TypeError):  # of a type that h5py cannot read
            continue
        if value.size == 1 or value.dtype.kind in "SUO":
            attributes[key] = np.squeeze(value)
    return attributes

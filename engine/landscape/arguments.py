"""Turns the arrays and file names that the Python API is given into values of parameters."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from engine.base.arguments import as_integers, as_numbers, as_path
from engine.base.errors import InputError
from engine.base.labelled import (
    column_labels,
    in_order_of,
    node_labels,
    row_labels,
    with_columns_as_rows,
    with_columns_in_order,
)
from engine.base.parameters import Source
from engine.files.arrays import describe_shape
from engine.landscape.file_lists import FILE_SEPARATOR
from engine.landscape.packed import fields_source
from engine.landscape.reading import network_source, numbered
from engine.landscape.reading_options import fold_reading_options
from engine.landscape.series_reading import Scan, scans_source
from engine.network.graph import MAX_LINKS, Links, Network, from_links
from engine.runtime.context import RunContext

_SYMMETRY_TOLERANCE = 1e-9
"""A matrix that is symmetric to this fraction of its largest entry is made exactly so."""


def with_sources(context: RunContext, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with ``couplings``, ``fields`` and ``series`` as text or as a `Source`."""
    values = dict(options)
    nodes = _node_names(values.get("couplings"))
    membership = in_order_of(values.pop("membership", None), nodes, "membership")
    membership_is_used = False
    for name in ("couplings", "fields", "series"):
        given = values.pop(name, None)
        if given is None:
            continue
        if isinstance(given, Source):
            values[name] = given
        elif _is_path(given):
            values[name] = as_path(given, name)
        elif name == "fields":
            values[name] = _fields_source(given, values.get("couplings"), nodes)
        elif name == "couplings":
            values[name] = _couplings_source(context, given, membership)
            membership_is_used = True
        elif isinstance(given, list | tuple) and given and all(map(_is_path, given)):
            values[name] = FILE_SEPARATOR.join(as_path(file, name) for file in given)
        else:
            values[name] = _series_source(context, given, membership)
            membership_is_used = True
    if membership is not None and not membership_is_used:
        raise InputError("membership goes with arrays; for a file, give partition= a file's name")
    return fold_reading_options(values)


def _node_names(couplings: object) -> Sequence[str] | None:
    if isinstance(couplings, Network):
        return couplings.names
    return node_labels(couplings)


def _fields_source(given: object, couplings: object, nodes: Sequence[str] | None) -> Source:
    fields = as_numbers(in_order_of(given, nodes, "fields"), "fields")
    labels = ["" for _ in fields]
    if isinstance(couplings, str):
        # The names in a file are not known yet, so the labels are matched with them later.
        labels = row_labels(given) or labels
    return fields_source("fields", labels, fields, about="an array")


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _couplings_source(context: RunContext, given: Any, membership: object) -> Source:
    network = given if isinstance(given, Network) else _network_of(given)
    if membership is not None:
        network = network.with_modules(_module_numbers(membership, network.nodes))
    module_names: tuple[str, ...] = ()
    if membership is not None or network.modules > 1:
        module_names = numbered(network.modules)
    return network_source(context, "couplings", network, module_names)


def _network_of(matrix: Any) -> Network:
    """A dense or sparse matrix, whose rows are the sources, without its diagonal."""
    from scipy import sparse

    if not sparse.issparse(matrix):
        matrix = with_columns_as_rows(matrix, "couplings")
        matrix = as_numbers(matrix, "couplings", dimensions=2)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        shape = describe_shape(matrix.shape)
        raise InputError(f"couplings must be a square matrix, not {shape}")
    entries = matrix.nnz if sparse.issparse(matrix) else np.count_nonzero(matrix)
    if entries > 2 * MAX_LINKS:
        raise InputError(f"couplings has {entries:,} entries; the limit is {2 * MAX_LINKS:,}")
    matrix = sparse.csr_array(matrix)
    matrix.data = as_numbers(matrix.data, "couplings")
    if abs(matrix - matrix.T).max() <= _SYMMETRY_TOLERANCE * abs(matrix).max():
        matrix = matrix / 2 + matrix.T / 2
    cells = matrix.tocoo()
    keep = (cells.row != cells.col) & (cells.data != 0)
    links = Links(cells.row[keep], cells.col[keep], cells.data[keep])
    return from_links(links, matrix.shape[0], directed=True)


def _series_source(context: RunContext, given: Any, membership: object) -> Source:
    tables = [given]
    if isinstance(given, list | tuple) and given and getattr(given[0], "ndim", 0) == 2:
        tables = list(given)
    regions = column_labels(tables[0])
    membership = in_order_of(membership, regions, "membership")
    scans = []
    for number, given_table in enumerate(tables, 1):
        table = with_columns_in_order(given_table, regions, f"series 1 and {number}")
        values = as_numbers(table, "series", dimensions=2, finite=False).T
        scans.append(Scan(f"array {number}", numbered(len(values)), values))
    labels = []
    if membership is not None:
        modules = _module_numbers(membership, len(scans[0].regions))
        labels = [str(module + 1) for module in modules.tolist()]
    return scans_source(context, "series", scans, labels)


def _module_numbers(membership: object, nodes: int) -> Any:
    _, modules = np.unique(as_integers(membership, "membership", length=nodes), return_inverse=True)
    return modules

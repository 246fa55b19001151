"""Reads couplings and fields, from files or arrays, into values of parameters."""

import re
import shlex
from dataclasses import replace
from typing import Any

import numpy as np

from engine.analysis.hierarchy import find_hierarchy
from engine.analysis.params import LouvainParams
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, pluralize, quoted, quoted_list
from engine.base.parameters import Source
from engine.files import arrays
from engine.files.content import Content, guarded
from engine.files.networks import packed
from engine.files.networks.partition_columns import same_groups
from engine.files.networks.reading import Reading, network_in
from engine.files.numbers import is_number
from engine.files.options import FileOptions, NetworkOptions, join_name, resolve
from engine.files.signatures import Format
from engine.files.table import Table
from engine.landscape.couplings import Couplings
from engine.landscape.headers import Header
from engine.landscape.limits import MAX_COUPLING, MIN_LARGEST_COUPLING
from engine.landscape.packed import couplings_source, fields_source
from engine.network.graph import Links, Network
from engine.runtime.context import RunContext
from engine.runtime.memory import require_memory

_BYTES_PER_PACKED_ENTRY = 90
"""While a network is checked for symmetry, and packed into the value of a parameter."""
_MAX_TINY_ROWS = 3
_MAX_TINY_BYTES = 1000
_FIELDS_TITLE = re.compile(r"h\w?|\w*(field|bias)\w*", re.IGNORECASE)
_EMPTY_CELLS = re.compile(r"(?P<count>[0-9,]+) empty cells? as no link")


def read_couplings(context: RunContext, file: str) -> Source:
    """Read any network file with its signs, and find modules if it has none."""
    path, options = resolve(file, NetworkOptions(negative="keep"))
    reading, vectors = guarded(_couplings_in, path, options, context.stop)
    _refuse_empty_cells(reading, file)
    notes = (reading.summary, *reading.notes)
    if vectors:
        notes += (_note_on_fields(vectors, path, options),)
    return network_source(context, file, reading.network, reading.groups, notes)


def _couplings_in(content: Content, options: NetworkOptions) -> tuple[Reading, list[str]]:
    """The network, and the names of the variables beside it that could be its fields."""
    is_undecided = options.layout == "auto" and options.header == "auto"
    if is_undecided and _is_tiny_matrix(content):
        options = options.replace(layout="matrix", header="no")
        content = replace(content, options=options)
    # Spins without couplings still have a landscape, which their fields decide.
    reading = network_in(content, options, allow_zeros=True)
    if not content.has_arrays:
        return reading, []
    return reading, _possible_fields(content.arrays(), reading, options.variable)


def _possible_fields(variables: arrays.Arrays, reading: Reading, chosen: str) -> list[str]:
    """The vectors with a number for each node, the likeliest first."""
    if packed.VERSION_KEY in variables:
        return []
    nodes = reading.network.nodes
    membership = reading.network.membership.tolist()
    keys = []
    for key, values in variables.items():
        if not isinstance(values, np.ndarray) or not arrays.is_numeric(values):
            continue
        if np.squeeze(values).shape != (nodes,) or not values.any():
            continue
        holds_modules = reading.groups and same_groups(values.ravel().tolist(), membership)
        if not holds_modules:
            keys.append(key)

    def rank(key: str) -> tuple[bool, bool]:
        struct, _, title = key.rpartition(".")
        return struct != chosen.rpartition(".")[0], not _FIELDS_TITLE.fullmatch(title)

    return sorted(keys, key=rank)


def _note_on_fields(vectors: list[str], path: str, options: NetworkOptions) -> str:
    """The couplings are read before it is known whether --fields is given, so it fits both."""
    fields_options = {"variable": vectors[0]}
    if options.member:
        fields_options["member"] = options.member
    argument = shlex.quote(join_name(path, fields_options))
    name = quoted(vectors[0])
    note = f"variable {name} is not used as the fields unless you give --fields {argument}"
    if len(vectors) > 1:
        note += f" (nor is {quoted_list(vectors[1:], 'or')})"
    return note


def _is_tiny_matrix(content: Content) -> bool:
    """Whether a file is a square of two or three rows that is symmetric or has a zero diagonal.

    Its integers could pass for the numbers of nodes, but as couplings it can only mean itself.
    """
    if content.format != Format.TEXT or len(content.data) > _MAX_TINY_BYTES:
        return False
    try:
        table = _table_without_header(content)
    except InputError:
        return False  # it may be a list with rows of several lengths
    values = table.numbers
    if not len(table) == table.width <= _MAX_TINY_ROWS or table.titles:
        return False
    return bool((values == values.T).all() or not values.diagonal().any())


def _table_without_header(content: Content) -> Table:
    return replace(content, options=content.options.replace(header="no")).table("numbers")


def _refuse_empty_cells(reading: Reading, file: str) -> None:
    """Other labs read NaN as no link. Here it is refused, unless it fills one triangle."""
    network = reading.network
    for note in reading.notes:
        empty = _EMPTY_CELLS.search(note)
        if empty is None:
            continue
        cells = int(empty["count"].replace(",", ""))
        if network.directed or cells != network.nodes * (network.nodes - 1) // 2:
            raise InputError(
                f"couplings must be finite, but {quoted(file)} has NaN or nothing in "
                f"{pluralize(cells, 'cells')}; write 0 where there is no coupling"
            )


def network_source(
    context: RunContext,
    name: str,
    network: Network,
    module_names: tuple[str, ...] = (),
    notes: tuple[str, ...] = (),
) -> Source:
    """A network's weights as couplings. Without ``module_names``, its modules are found."""
    size = _BYTES_PER_PACKED_ENTRY * len(network.indices)
    require_memory(size, f"taking {network.edges:,} couplings")
    links = network.links()
    if links.weights is None:
        links = links._replace(weights=np.ones(len(links.sources)))
    matrix = network.matrix()
    symmetric = not (matrix != matrix.T).nnz
    if symmetric and network.directed:
        upward = links.sources < links.targets
        assert links.weights is not None
        links = Links(links.sources[upward], links.targets[upward], links.weights[upward])

    membership = network.membership
    known_modules = bool(module_names)
    if not known_modules:
        membership = modules_of(context, network)
        module_names = numbered(int(membership.max()) + 1)
    header = Header(
        names=tuple(network.name(node) for node in range(network.nodes)),
        membership=tuple(membership.tolist()),
        module_names=module_names,
        known_modules=known_modules,
        symmetric=symmetric,
        critical_beta=_critical_beta(matrix, membership),
    )
    about = "; ".join((*notes, describe_modules(header)))
    return couplings_source(name, header, links, about)


def _critical_beta(matrix: Any, membership: Ints) -> float | None:
    """To three digits, which hides how CPUs differ. It only places the default grid of β."""
    largest = abs(matrix).max()
    if not MIN_LARGEST_COUPLING <= largest <= MAX_COUPLING:
        return None  # such couplings are refused, or are all zero
    beta = Couplings(matrix, np.zeros(len(membership)), membership).critical_beta()
    if beta is None:
        return None
    return float(f"{beta:.3g}")


def modules_of(context: RunContext, network: Network) -> Ints:
    """The top level of the Louvain method. Negative links count against sharing a module."""
    if not network.edges:
        return np.zeros(network.nodes, np.int32)
    modularity = "signed" if network.signed else "plain"
    return find_hierarchy(context, network, LouvainParams(modularity=modularity)).levels[-1]


def numbered(count: int) -> tuple[str, ...]:
    """The names 1, 2, 3..."""
    return tuple(str(number) for number in range(1, count + 1))


def describe_modules(header: Header) -> str:
    """How many modules there are, and where they come from."""
    kind = "known" if header.known_modules else "found"
    return pluralize(len(header.module_names), f"{kind} modules")


def read_fields(context: RunContext, file: str) -> Source:
    """Read one row or one column of numbers. They may be labelled with the nodes' names."""
    path, options = resolve(file, FileOptions())
    names, values = guarded(_fields_in, path, options, context.stop)
    not_finite = np.flatnonzero(~np.isfinite(values))
    if len(not_finite):
        raise InputError(
            f"fields must be finite, but number {not_finite[0] + 1} in {quoted(file)} is not"
        )
    about = pluralize(len(values), "fields")
    if any(names):
        about += f", labelled {quoted_list(names, most=3)}"
    return fields_source(file, names, values, about)


def _fields_in(content: Content, options: FileOptions) -> tuple[list[str], Floats]:
    names: list[str] = []
    values: Floats
    if content.has_arrays:
        _, array = arrays.choose(
            content.arrays(),
            options.variable,
            content.name,
            lambda a: a.size == max(a.shape or (1,)),
        )
        values = np.atleast_2d(np.asarray(array, np.float64))
    else:
        names, values = _labelled_numbers(_table_of_fields(content, options))
    if values.size != max(values.shape):
        shape = " x ".join(str(length) for length in values.shape)
        raise InputError(f"{content.name} must hold one row or one column of fields, not {shape}")
    return names or ["" for _ in range(values.size)], values.ravel()


def _table_of_fields(content: Content, options: FileOptions) -> Table:
    """Other readers take a 0 or a 1 above fractions for a column's number. Here it is a field."""
    table = content.table("fields")
    has_numbers_on_top = table.header is not None and all(map(is_number, table.header))
    if has_numbers_on_top and len(table) >= table.width and options.header != "yes":
        return _table_without_header(content)
    return table


def _labelled_numbers(table: Table) -> tuple[list[str], Floats]:
    """A table's numbers, without the labels that stand above one row or beside one column."""
    if len(table) == 1:
        return list(table.header or ()), table.require_numbers(range(table.width))
    if table.width != 2:
        return [], table.require_numbers(range(table.width))
    # pandas heads a series that has no name with ",0", which looks like a row of numbers.
    if not table.header and not table.text(0)[0] and table.numbers[0, 1] == 0:
        table = table.rows_where(np.arange(len(table)) > 0)
    if table.is_words(1):
        return list(table.text(1)), table.require_numbers([0])
    labels = list(table.text(0))
    are_node_numbers = len(set(labels)) == len(labels) and all(map(str.isdecimal, labels))
    if table.is_words(0) or are_node_numbers:
        return labels, table.require_numbers([1])
    return [], table.require_numbers([0, 1])

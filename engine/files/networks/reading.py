"""From any network file to a clean `Network`, with an account of what was done to it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.base.errors import InputError, pluralize, quoted, quoted_list
from engine.files import arrays
from engine.files.content import Content, guarded
from engine.files.networks import graphs, packed, pajek, partition
from engine.files.networks.raw_network import RawNetwork, check_links, from_matrix
from engine.files.networks.tables import from_table
from engine.files.options import NetworkOptions, resolve
from engine.files.table import Table
from engine.network.graph import Links, Network, from_links
from engine.runtime.cancel import Stop

_READERS = {
    "GML": graphs.read_gml,
    "GraphML": graphs.read_graphml,
    "Matrix Market": graphs.read_matrix_market,
    "Pajek": pajek.read_pajek,
}
_DICTIONARY = re.compile(
    r"""[ \t,]\{(?:.*?['"]weight['"]: *(?:np\.\w+\()?([^,})]+))?.*\}[ \t]*$""", re.M
)


@dataclass(frozen=True, eq=False)
class Reading:
    """A network, and what was understood of its file."""

    network: Network
    format: str
    notes: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    """The names of the known modules, by their number in ``network.membership``."""
    stored_edges: int = 0
    """As the file has them, with loops and repeats."""
    self_loops: int = 0
    repeated_edges: int = 0
    negative_edges: int = 0

    @property
    def summary(self) -> str:
        """One line."""
        network = self.network
        return (
            f"{pluralize(network.nodes, 'nodes')}, {pluralize(network.edges, 'edges')}, "
            f"{'directed' if network.directed else 'undirected'}, "
            f"{'unweighted' if network.weights is None else 'weighted'}"
        )


def read_network_file(file: str, options: NetworkOptions, stop: Stop = None) -> Reading:
    """Read a file, whose name may carry options."""
    return guarded(network_in, *resolve(file, options), stop)


def network_in(content: Content, options: NetworkOptions) -> Reading:
    """The network in an opened file."""
    stored = _stored(content, options)
    check_links(len(stored.sources), content.name)
    arrays.check_nodes(stored.nodes, content.name)
    reading = cleaned(stored, options)
    if not reading.network.edges:
        raise InputError(f"{content.name} holds no link between two nodes")
    notes = (*content.notes, *stored.notes, *reading.notes)
    reading = replace(reading, format=f"{content.format} {stored.layout}".strip(), notes=notes)
    return labelled(reading, stored.names, stored.attributes, options, content.name)


def labelled(
    reading: Reading,
    names: Sequence[str] | None,
    attributes: arrays.Arrays,
    options: NetworkOptions,
    file: str,
) -> Reading:
    """Give the nodes their names, and their known modules if there are any."""
    unique, notes = _distinct(names)
    network = replace(reading.network, names=unique)
    if options.partition:
        everyone = [network.name(node) for node in range(network.nodes)]
        labels, note = partition.from_file(options.partition, everyone)
    else:
        labels, note = partition.from_attribute(attributes, options.attribute, network.nodes, file)
    groups = sorted(set(labels), key=lambda label: (len(label) * label.isdecimal() or 99, label))
    if groups:
        if len(labels) != network.nodes:
            raise InputError(f"{file} has {len(labels):,} labels for {network.nodes:,} nodes")
        number = {label: at for at, label in enumerate(groups)}
        network = network.with_modules(np.array([number[label] for label in labels]))
    notes = [*reading.notes, *notes, *filter(None, [note])]
    return replace(reading, network=network, notes=tuple(notes), groups=tuple(groups))


def _stored(content: Content, options: NetworkOptions) -> RawNetwork:
    if content.format in _READERS:
        return _READERS[content.format](content, options)
    if not content.has_arrays:
        if content.text.rstrip().endswith("}"):  # as networkx writes edge lists
            text = _DICTIONARY.sub(lambda found: f"{found[0][0]}{found[1] or 1}", content.text)
            content = replace(content, text=text)
        return from_table(content.table("a network"), options)
    held = content.arrays()
    if packed.MARK in held:
        return packed.stored_in(held, content.name)
    key, array = arrays.choose(
        held, options.variable, content.name,
        lambda a: a.ndim == 2 and a.shape[0] == a.shape[1], lambda a: a.ndim == 2,
    )  # fmt: skip
    if not isinstance(array, np.ndarray) or (
        array.shape == array.shape[::-1] and options.layout != "edges" and array.ndim == 2
    ):
        stored = from_matrix(array, content.name, options.direction)
    else:
        wide = array.ndim == 2 and len(array) == 2 and array.dtype.kind in "iu"
        table = np.array(array.T if wide else array, np.float64).reshape(array.shape[wide], -1)
        stored = from_table(Table(content.name, table), options)
    if stored.layout == "matrix":
        stored.names = arrays.names_for(held, stored.nodes)
        stored.attributes = {
            name: value
            for name, value in held.items()
            if isinstance(value, list | np.ndarray) and np.size(value) == stored.nodes
        }
    stored.notes[:0] = [f"variable {quoted(key)}"] * (len(held) > 1)
    return stored


def cleaned(stored: RawNetwork, options: NetworkOptions) -> Reading:
    """Drop loops and negative weights, settle the direction, and merge repeats."""
    sources, targets = stored.sources.astype(np.int64), stored.targets.astype(np.int64)
    weighted = stored.weights is not None and options.weight != "none"
    weights = stored.weights if stored.weights is not None else np.ones(len(sources))
    weighted = weighted and bool((weights != 1).any())
    ends = (sources, targets)
    if stored.directed is False:
        ends = (np.minimum(sources, targets), np.maximum(sources, targets))
    repeated = int((np.diff(np.sort(ends[0] * stored.nodes + ends[1])) == 0).sum())
    loops, negative = int((sources == targets).sum()), int((weights < 0).sum())
    zero, notes = int((weights == 0).sum()), []
    keep = (sources != targets) & ((weights > 0) if options.negative == "drop" else (weights != 0))
    links = Links(sources[keep], targets[keep], np.abs(weights[keep]) if weighted else None)
    network = from_links(links, stored.nodes, directed=stored.directed is not False)
    wanted = {"directed": True, "undirected": False}.get(options.direction, stored.directed)
    if wanted and not network.directed:
        network = replace(network, directed=True)
    elif network.directed and not wanted:
        network, note = _without_direction(network, sure=wanted is False)
        notes.append(note)
    for count, words in (
        (loops, f"dropped {pluralize(loops, 'self-loops')}"),
        (
            repeated,
            f"merged {pluralize(repeated, 'repeated edges')}" + ", adding weights" * weighted,
        ),
        (zero, f"dropped {pluralize(zero, 'edges')} of weight 0"),
        (
            negative * (options.negative == "drop"),
            f"dropped {pluralize(negative, 'edges')} of negative weight; --negative absolute keeps "
            "them",
        ),
        (
            negative * (options.negative != "drop"),
            f"dropped the sign of {pluralize(negative, 'negative weights')}",
        ),
    ):
        notes += [words] * bool(count)
    inputs = np.bincount(network.indices, minlength=stored.nodes)
    if isolated := int((network.degrees() + inputs == 0).sum()):
        notes.append(f"kept {pluralize(isolated, 'isolated nodes')}")
    return Reading(network, "", tuple(notes), (), len(sources), loops, repeated, negative)


def _without_direction(network: Network, *, sure: bool) -> tuple[Network, str]:
    """Unless ``sure``, only where the links do not show a direction."""
    matrix = network.matrix()
    if not (matrix != matrix.T).nnz:
        return replace(network, directed=False), "every link stands both ways, so undirected"
    if sure:
        return network.undirected(), "dropped the direction"
    if matrix.astype(bool).multiply(matrix.T.astype(bool)).nnz:
        return network, "some links stand both ways, so taken as directed; see --direction"
    return network.undirected(), "no link stands both ways, so taken as undirected; see --direction"


def _distinct(names: Sequence[str] | None) -> tuple[tuple[str, ...] | None, list[str]]:
    if names is None:
        return None, []
    counts = Counter(names)
    unique = tuple(
        name if counts[name] == 1 and name else f"{name}#{at}" for at, name in enumerate(names, 1)
    )
    shared = sum(count for count in counts.values() if count > 1)
    notes = [f"numbered {shared:,} nodes that share names"] * bool(shared)
    first: dict[str, str] = {}
    twins = [n for n in counts if first.setdefault(n.lower().rstrip("."), n) != n]
    if twins:
        pair = quoted_list((first[twins[0].lower().rstrip(".")], twins[0]))
        notes.append(
            f"kept apart {pluralize(len(twins), 'pairs')} of nearly equal names, such as {pair}"
        )
    return unique, notes

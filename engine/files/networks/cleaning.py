"""Turns a `RawNetwork` into a `Network`, and notes all that is dropped or merged on the way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.base.errors import InputError, pluralize, quoted_list
from engine.files.arrays import Arrays
from engine.files.networks import partition
from engine.files.networks.raw_network import RawNetwork, is_nearly_symmetric
from engine.files.options import NetworkOptions
from engine.files.preview import Preview
from engine.network.graph import Links, Network, from_links


@dataclass(frozen=True, eq=False)
class Reading:
    """A network from a file, and what was understood of that file.

    Attributes:
        network: The network, without self-loops or repeated edges.
        format: The file's format and layout, such as "text edge list".
        notes: What was assumed, merged, dropped or not used, a phrase for each.
        groups: The names of the known modules, by their number in ``network.membership``.
            Empty if the file has none.
        stored_edges: The number of edges in the file, with self-loops and repeats.
        self_loops: How many of those link a node to itself.
        repeated_edges: How many repeat an earlier edge.
        negative_edges: How many have a negative weight.
        preview: The corner of the file's matrix or list of edges, as it was understood.
        part: In a file with a network for each subject, the name of this one.
        variable: In such a file, the value of the option ``variable`` that reads it alone.
    """

    network: Network
    format: str
    notes: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    stored_edges: int = 0
    self_loops: int = 0
    repeated_edges: int = 0
    negative_edges: int = 0
    preview: Preview | None = None
    part: str = ""
    variable: str = ""

    @property
    def summary(self) -> str:
        """The size and the kind of the network, in one line."""
        nodes = pluralize(self.network.nodes, "nodes")
        edges = pluralize(self.network.edges, "edges")
        direction = "directed" if self.network.directed else "undirected"
        weights = "unweighted" if self.network.weights is None else "weighted"
        return f"{nodes}, {edges}, {direction}, {weights}"


def cleaned(raw: RawNetwork, options: NetworkOptions) -> Reading:
    """Drop self-loops and negative weights, merge repeated edges, and settle the direction."""
    weights = raw.weights
    if weights is None:
        weights = np.ones(len(raw.sources))
    is_weighted = options.weight != "none" and bool((weights != 1).any())
    is_loop = raw.sources == raw.targets

    keep = ~is_loop & (weights != 0)
    if options.negative == "drop":
        keep &= weights > 0
    links = Links(raw.sources[keep].astype(np.int64), raw.targets[keep].astype(np.int64))
    if options.negative == "keep" and (weights < 0).any():
        # Signs need weights to carry them, even if the sizes of the weights are not wanted.
        links = links._replace(weights=weights[keep] if is_weighted else np.sign(weights[keep]))
    elif is_weighted:
        links = links._replace(weights=np.abs(weights[keep]))
    # If the file does not say, the links keep their direction until it is settled.
    network = from_links(links, raw.nodes, directed=raw.directed is not False)
    network, notes = _settle_direction(network, raw.directed, options.direction)

    reading = Reading(
        network=network,
        format="",
        stored_edges=len(raw.sources),
        self_loops=int(is_loop.sum()),
        repeated_edges=_count_repeated_edges(raw),
        negative_edges=int((weights < 0).sum()),
    )
    notes += _cleaning_notes(reading, options, zero_edges=int((weights == 0).sum()))
    return replace(reading, notes=tuple(notes))


def _count_repeated_edges(raw: RawNetwork) -> int:
    first = raw.sources.astype(np.int64)
    second = raw.targets.astype(np.int64)
    if raw.directed is False:
        pair_codes = np.minimum(first, second) * raw.nodes + np.maximum(first, second)
    else:
        pair_codes = first * raw.nodes + second
    return int((np.diff(np.sort(pair_codes)) == 0).sum())


def _settle_direction(
    network: Network, stated: bool | None, option: str
) -> tuple[Network, list[str]]:
    """The option decides first, then what the file states, and last the links themselves."""
    if option == "directed" or (option == "auto" and stated):
        return replace(network, directed=True), []
    if not network.directed:
        return network, []

    matrix = network.matrix()
    if (matrix != matrix.T).nnz == 0:
        note = "every link is listed in both directions, so taken as undirected"
        return replace(network, directed=False), [note]
    if is_nearly_symmetric(matrix):
        note = "every link is listed in both directions, up to rounding, so taken as undirected"
        both_ways = network.undirected()
        assert both_ways.weights is not None
        return replace(both_ways, weights=both_ways.weights / 2), [note]
    if option == "undirected":
        return network.undirected(), ["dropped the direction"]
    is_linked = matrix.astype(bool)
    if is_linked.multiply(is_linked.T).nnz:
        note = "some links are listed in both directions, so taken as directed; see --direction"
        return network, [note]
    note = "no link is listed in both directions, so taken as undirected; see --direction"
    return network.undirected(), [note]


def _cleaning_notes(reading: Reading, options: NetworkOptions, zero_edges: int) -> list[str]:
    network = reading.network
    notes = []
    if reading.self_loops:
        notes.append(f"dropped {pluralize(reading.self_loops, 'self-loops')}")
    if reading.repeated_edges:
        note = f"merged {pluralize(reading.repeated_edges, 'repeated edges')}"
        if network.weights is not None:
            note += ", adding weights"
        notes.append(note)
    if zero_edges:
        notes.append(f"dropped {pluralize(zero_edges, 'edges')} of weight 0")
    if reading.negative_edges and options.negative == "drop":
        edges = pluralize(reading.negative_edges, "edges")
        notes.append(
            f"dropped {edges} of negative weight; --modularity signed keeps them with their "
            "sign, and --negative absolute without it"
        )
    elif reading.negative_edges and options.negative == "absolute":
        notes.append(f"dropped the sign of {pluralize(reading.negative_edges, 'negative weights')}")
    in_degrees = np.bincount(network.indices, minlength=network.nodes)
    isolated = int((network.degrees() + in_degrees == 0).sum())
    if isolated:
        notes.append(f"kept {pluralize(isolated, 'isolated nodes')}")
    return notes


def labelled(
    reading: Reading,
    names: Sequence[str] | None,
    attributes: Arrays,
    options: NetworkOptions,
    file: str,
    *,
    is_list: bool = False,
) -> Reading:
    """Give the nodes their names, and their known modules if there are any.

    ``file`` is the file's name, already quoted for messages. ``is_list`` says that the nodes are
    known only from a list of links.
    """
    network = reading.network
    notes = list(reading.notes)
    if names is not None:
        network = replace(network, names=_made_unique(names))
        notes += _notes_on_names(names)

    if options.partition:
        node_names = [network.name(node) for node in range(network.nodes)]
        labels, note = partition.from_file(
            options.partition,
            node_names,
            options.attribute,
            listed_network=network if is_list else None,
            numbering=options.numbering,
        )
    else:
        labels, note = partition.from_attribute(attributes, options.attribute, network.nodes, file)
    if note:
        notes.append(note)

    groups = sorted(set(labels), key=_numbers_first)
    if groups:
        if len(labels) != network.nodes:
            raise InputError(f"{file} has {len(labels):,} labels for {network.nodes:,} nodes")
        module_of = {label: module for module, label in enumerate(groups)}
        network = network.with_modules(np.array([module_of[label] for label in labels]))
    return replace(reading, network=network, notes=tuple(notes), groups=tuple(groups))


def _numbers_first(label: str) -> tuple[bool, int, str]:
    """A key that sorts 2 before 10, and integers before words."""
    if label.isdecimal():
        return False, len(label), label
    return True, 0, label


def _made_unique(names: Sequence[str]) -> tuple[str, ...]:
    """The names, with the node's number added to those that are empty or shared."""
    counts = Counter(names)
    unique = []
    for number, name in enumerate(names, start=1):
        if name and counts[name] == 1:
            unique.append(name)
        else:
            unique.append(f"{name}#{number}")
    return tuple(unique)


def _notes_on_names(names: Sequence[str]) -> list[str]:
    counts = Counter(names)
    notes = []
    sharing = sum(count for count in counts.values() if count > 1)
    if sharing:
        notes.append(f"numbered {sharing:,} nodes that share names")

    # Names that differ only in case, or in a full stop at the end, may be typing errors.
    first_spelling: dict[str, str] = {}
    similar_pairs = []
    for name in counts:
        earlier = first_spelling.setdefault(name.lower().rstrip("."), name)
        if earlier != name:
            similar_pairs.append((earlier, name))
    if similar_pairs:
        pairs = pluralize(len(similar_pairs), "pairs")
        example = quoted_list(similar_pairs[0])
        notes.append(f"kept apart {pairs} of nearly equal names, such as {example}")
    return notes

"""Matches the nodes of a partition file with those of a list of links.

Such a list leaves out the nodes that have no link, so its lowest number does not show whether it
counts from 0 or from 1. And if its nodes have names, their order is an accident.
"""

import math
from collections.abc import Sequence

import numpy as np

from engine.base.arrays import Array
from engine.base.errors import AmbiguousInput, InputError, quoted_list
from engine.files.column_names import NODE, are_automatic_names, plain
from engine.files.networks.partition_table import UNASSIGNED, Cells, Labels, find_labels
from engine.files.options import NetworkOptions
from engine.network.graph import Links, Network

_CLEAR_STANDARD_ERRORS = 3
_MAX_DIGITS = 9


def labels_for_list(cells: Cells, network: Network, options: NetworkOptions, file: str) -> Labels:
    """As `find_labels`, for a network whose nodes are known only from its links."""
    names = [network.name(node) for node in range(network.nodes)]
    try:
        labels = find_labels(cells, names, options, file)
    except AmbiguousInput:
        raise
    except InputError:
        with_unlinked_nodes = _labels_of_all_numbers(cells, names, options, file)
        if with_unlinked_nodes is None:
            raise
        labels = with_unlinked_nodes
    if labels.has_title_zero and all(map(_is_position, names)):
        labels = _title_or_label(labels, network, names)
    return _with_numbering_settled(labels, network, names, options.numbering, file)


def _is_position(name: str) -> bool:
    return name.isdecimal() and len(name) <= _MAX_DIGITS


def _title_or_label(labels: Labels, network: Network, names: list[str]) -> Labels:
    """A first line 0 is a title, unless the links show that one line is for a node without any."""
    lines = ["0", *labels.labels]
    numbers = np.array(list(map(int, names)))
    for first in (0, 1):
        if numbers.min() < first or numbers.max() - first >= len(lines):
            continue
        rival = [lines[number - first] for number in numbers.tolist()]
        if _clear_gain(labels.labels, rival, network) > 0:
            form = f"a label for each number from {first}; the links show that 0 is no title"
            labels = labels._replace(labels=rival, form=form)
    return labels


def _labels_of_all_numbers(
    cells: Cells, names: Sequence[str], options: NetworkOptions, file: str
) -> Labels | None:
    """Labels in order may be for every number up to the largest node, also those without links."""
    if not all(map(_is_position, names)):
        return None
    largest = max(map(int, names))
    if largest > 2 * len(names):
        return None  # these are codes, and not positions
    for first in (0, 1):
        numbers = [str(number) for number in range(first, largest + 1)]
        if not set(names) < set(numbers):
            continue
        try:
            labels = find_labels(cells, numbers, options, file)
        except AmbiguousInput:
            raise
        except InputError:
            continue
        label_of_node = dict(zip(numbers, labels.labels, strict=True))
        return Labels(
            labels=[label_of_node[name] for name in names],
            form=f"{labels.form}, for the numbers {first} to {largest}",
            is_chosen=labels.is_chosen,
            source=labels.source or labels.form,
            label_of_node=label_of_node,
        )
    return None


def order_warning(labels: Labels, names: Sequence[str]) -> str:
    """What to say if labels went to the nodes in the order in which the links mention them."""
    if not labels.is_by_order or all(map(str.isdecimal, names)) or are_automatic_names(names):
        return ""
    return (
        "warning: the labels go to the nodes in the order in which the links first mention them "
        f"({quoted_list(names, most=4)}); if theirs is another order, the known modules are wrong, "
        "so write each node's name beside its label"
    )


def _with_numbering_settled(
    labels: Labels, network: Network, names: list[str], option: str, file: str
) -> Labels:
    """The labels as they are, or shifted by one if only the file or the network counts from 0.

    ``option`` is the value of ``--numbering``.
    """
    shift = _possible_shift(labels, names)
    if not shift:
        if option != "auto":
            return labels._replace(form=f"{labels.form}; --numbering had no effect")
        return labels
    if option == "same":
        return labels
    shifted = [labels.label_of_node[str(int(name) - shift)] for name in names]
    first = int(shift > 0)
    shifted_form = f"{labels.source}, with the rows renumbered from {first}"
    if option == "shifted":
        return labels._replace(labels=shifted, form=shifted_form)
    if shifted == labels.labels:
        return labels
    gain = _clear_gain(labels.labels, shifted, network)
    # With a 0 on neither side, only the links can show that the network counts from 0.
    if shift < 0 and "0" not in names and gain <= 0:
        return labels

    is_shifted, reason = _weigh_evidence(labels, names, gain, file)
    if is_shifted:
        return labels._replace(labels=shifted, form=f"{shifted_form}, {reason}; see --numbering")
    return labels._replace(
        form=f"{labels.form}; numbers taken as they are, {reason}; see --numbering"
    )


def _possible_shift(labels: Labels, names: Sequence[str]) -> int:
    """What to add to the file's numbers to reach every node in a second way: 1, -1, or 0."""
    numbers = set(filter(str.isdecimal, labels.label_of_node))  # a title may be among the rows
    nodes = set(names)
    from_zero = set(map(str, range(len(numbers))))
    from_one = set(map(str, range(1, len(numbers) + 1)))
    if numbers == from_zero and nodes <= from_one:
        return 1
    if numbers == from_one and nodes <= from_zero:
        return -1
    return 0


def _weigh_evidence(labels: Labels, names: list[str], gain: int, file: str) -> tuple[bool, str]:
    """Whether the numbers are shifted, and why that is thought. The first rule to hold decides.

    ``gain`` is the `_clear_gain` of the shift.
    """
    if gain:
        return gain > 0, f"which puts {abs(gain):,} more links inside modules"
    if any(name not in labels.label_of_node for name in names):
        return True, "since every node then has a row"
    label_of_zero = labels.label_of_node["0"]
    if label_of_zero == UNASSIGNED or list(labels.label_of_node.values()).count(label_of_zero) == 1:
        return False, "since row 0 is in no module with others, like the background of an atlas"
    if NODE.fullmatch(plain(labels.node_title)):
        return False, "since the column's title says that it names the nodes"
    cause = (
        f"{file} fits the nodes in two ways. The network has no node 0, so the file's row 0 may "
        "be for a node 0 without links (same) or for node 1 (shifted)"
    )
    raise AmbiguousInput(cause, "numbering", ("same", "shifted"))


def _clear_gain(labels: list[str], shifted: list[str], network: Network) -> int:
    """How many more links lie inside modules after a shift. 0 if that may be chance."""
    links = network.links()
    is_inside = _links_inside(labels, links)
    is_inside_if_shifted = _links_inside(shifted, links)
    gained = int((is_inside_if_shifted & ~is_inside).sum())
    lost = int((is_inside & ~is_inside_if_shifted).sum())
    # A sign test: by chance, as many links would enter the modules as leave them.
    if abs(gained - lost) <= _CLEAR_STANDARD_ERRORS * math.sqrt(gained + lost):
        return 0
    return gained - lost


def _links_inside(labels: list[str], links: Links) -> Array:
    """For each link, whether its two nodes have the same label."""
    _, modules = np.unique(labels, return_inverse=True)
    is_inside: Array = modules[links.sources] == modules[links.targets]
    return is_inside

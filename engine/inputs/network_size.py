"""The size of a network from a file, which is known without unpacking the network."""

from typing import NamedTuple


class Size(NamedTuple):
    """The first line of the content of a network's `Source`."""

    nodes: int
    modules: int
    arcs: int
    """Entries of the matrix as the file has it."""
    pairs: int
    """Linked pairs of nodes."""
    isolated: int

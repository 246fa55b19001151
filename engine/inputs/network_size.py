"""The size of a network from a file, which is known without unpacking the network."""

from __future__ import annotations

from typing import NamedTuple

_MAX_LINE_LENGTH = 99


class Size(NamedTuple):
    """The counts on the first line of a network's `Source`. The packed network follows them."""

    nodes: int
    modules: int
    arcs: int
    """The number of non-zero entries of the adjacency matrix. An undirected link gives two."""
    pairs: int
    """The number of pairs of nodes that are linked in either direction."""
    isolated: int
    """The number of nodes with no link."""

    @classmethod
    def from_content(cls, content: str) -> Size:
        """Read the counts from the content of a `Source`."""
        # Slicing first saves copying the megabytes that follow the line.
        first_line, _, _ = content[:_MAX_LINE_LENGTH].partition("\n")
        return cls(*(int(count) for count in first_line.split()))

    def as_line(self) -> str:
        """The counts as `from_content` reads them."""
        return " ".join(str(count) for count in self)

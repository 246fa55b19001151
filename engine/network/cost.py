"""The memory of a step whose peak grows with the nodes and links of a network."""

from contextlib import AbstractContextManager
from typing import NamedTuple

from engine.runtime.cancel import Stop
from engine.runtime.memory import reserve_memory


class NetworkCost(NamedTuple):
    """The bytes that a step takes at its peak, for each node and for each arc.

    An arc is an entry of `Network.indices`, so an undirected link counts as two.
    """

    task: str
    """The step in words, to be followed by the size: "finding the modules of"."""
    per_arc: float
    per_node: float
    fixed: float = 0

    def size(self, nodes: int, arcs: float) -> int:
        """The estimate, in bytes."""
        return int(self.per_arc * arcs + self.per_node * nodes + self.fixed)

    def reserve(self, nodes: int, arcs: float, stop: Stop = None) -> AbstractContextManager[None]:
        """`reserve_memory` for this step."""
        task = f"{self.task} {nodes:,} nodes of mean degree {round(arcs / max(nodes, 1), 1):g}"
        return reserve_memory(self.size(nodes, arcs), task, stop)

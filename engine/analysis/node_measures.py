"""What both ways of measuring nodes give: igraph's searches, and matrix products."""

from typing import NamedTuple

from engine.base.arrays import Floats


class NodeMeasures(NamedTuple):
    """The clustering, closeness and betweenness of each node."""

    values: dict[str, Floats]
    """By the measure's name. A value is NaN where it is undefined or the node was not sampled."""
    sample_sizes: dict[str, int]
    """For each measure that was estimated from a sample of nodes, the size of that sample."""

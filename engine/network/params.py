"""The parameters of generated networks, and the link probabilities that follow from them."""

import math
from dataclasses import dataclass
from itertools import pairwise

from engine.base.errors import InputError
from engine.base.parameters import AppliesWhen, Params, format_value, param

MAX_NODES = 2**20
MAX_LINK_ENDS = 50_000_000
"""The limit on nodes times degree."""
_BISECTIONS = 60
"""Enough halvings of the range 0 to 1 to reach the precision of a float."""
_GENERATED = AppliesWhen("the network is generated", lambda params: params.generated)
_HIERARCHICAL = AppliesWhen(
    "topology is hierarchical",
    lambda params: params.generated and params.topology == "hierarchical",
)


@dataclass(frozen=True)
class NetworkParams(Params):
    """The parameters of a random network with modules of equal size and a fixed mean degree.

    Args:
        nodes: The number of nodes, N.
        modules: The number of modules. It must divide the number of nodes.
        degree: The mean number of links of a node, <k>.
        r: The probability of a link between modules, divided by that inside a module. On a
            ring, the fraction of links that are rewired.
        topology: "modular", "hierarchical" (modules within modules) or "ring" (a small world).
        branching: In a hierarchical network, how many groups form a group of the next level.
        directed: Whether the two directions of a link are drawn separately.

    Raises:
        InputError: If a value is out of range, or the modules are too small for the degree.
    """

    nodes: int = param(
        default=1024,
        label="nodes N",
        help="Number of nodes.",
        low=2,
        high=MAX_NODES,
        applies_when=_GENERATED,
        grid=(256, 512, 768, 1024, 1536, 2048, 3072, 4096),
        group="Network",
    )
    modules: int = param(
        default=8,
        label="modules",
        help="Number of modules, all of the same size. It must divide the number of nodes.",
        low=1,
        high=1024,
        step=1,
        applies_when=_GENERATED,
        grid=(1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 64),
        group="Network",
    )
    degree: float = param(
        default=120.0,
        label="degree ⟨k⟩",
        help="Mean number of links of a node. It stays fixed as r changes.",
        low=0.01,
        high=MAX_NODES,
        step=10,
        applies_when=_GENERATED,
        grid=(5, 10, 20, 30, 40, 60, 80, 100, 120, 160, 200),
        group="Network",
    )
    r: float = param(
        default=0.14,
        label="ratio r",
        words="links across r",
        help="Probability of a link between modules, divided by that inside a module. 0 gives "
        "isolated modules, and 1 a random network with no modules. On a ring, r is the fraction "
        "of links that are rewired.",
        low=0,
        high=1,
        step=0.01,
        applies_when=_GENERATED,
        group="Network",
    )
    topology: str = param(
        default="modular",
        label="topology",
        help="modular: one level of modules. hierarchical: modules within modules, where each "
        "level up multiplies the link probability by r. ring: a small-world ring, cut into equal "
        "arcs that count as modules.",
        choices=("modular", "hierarchical", "ring"),
        applies_when=_GENERATED,
        group="Network",
        advanced=True,
    )
    branching: int = param(
        default=2,
        label="branching",
        help="How many modules form a group, and how many groups form a group of the next level.",
        low=2,
        high=1024,
        step=1,
        grid=(2, 3, 4, 8, 16),
        applies_when=_HIERARCHICAL,
        group="Network",
        advanced=True,
    )
    directed: bool = param(
        default=False,
        label="directed",
        help="Draw the two directions of each link separately. The degree is then the mean "
        "number of incoming links. With a network file, keep the direction of its links.",
        group="Network",
        advanced=True,
    )

    @property
    def generated(self) -> bool:
        """Whether these parameters describe the network. A subclass may take it from a file."""
        return True

    @property
    def module_size(self) -> int:
        """The number of nodes in one module."""
        return self.nodes // self.modules

    @property
    def block_sizes(self) -> tuple[int, ...]:
        """The number of nodes in a module, in each larger group around it, and in the network."""
        sizes = [self.module_size]
        if self.topology == "hierarchical":
            groups = self.nodes // self.module_size
            while groups % self.branching == 0:
                sizes.append(sizes[-1] * self.branching)
                groups //= self.branching
        if sizes[-1] != self.nodes:
            sizes.append(self.nodes)
        return tuple(sizes)

    @property
    def rho_in(self) -> float:
        """The probability of a link inside a module, or between neighbours on a ring."""
        if self.topology == "ring":
            return 1 - self.r + self.r * self.degree / (self.nodes - 1)
        return self.degree / self._max_degree(self.r)

    @property
    def r_c(self) -> float | None:
        """The r at which half of a node's links leave its module, or None if there is no such r."""
        if not self.generated or self.topology == "ring" or self.modules == 1:
            return None
        partners_inside = self.module_size - 1
        if partners_inside == 0:
            return None
        if len(self.block_sizes) == 2:
            return partners_inside / (self.nodes - self.module_size)
        return self._r_for_max_degree(2 * partners_inside)

    @property
    def least_r(self) -> float:
        """The smallest r, to three decimals, at which the mean degree can be reached."""
        if self.topology == "ring" or self.degree <= self.module_size - 1:
            return 0.0
        exact = self._r_for_max_degree(self.degree)
        # The margin keeps a rounding error from turning 0.05 into 0.051.
        return math.ceil(exact * 1000 - 1e-9) / 1000

    def _max_degree(self, r: float) -> float:
        """The mean degree at a given r if every pair inside a module is linked."""
        degree = 0.0
        probability = 1.0
        for inner_size, outer_size in pairwise((1, *self.block_sizes)):
            degree += probability * (outer_size - inner_size)
            probability *= r
        return degree

    def _r_for_max_degree(self, degree: float) -> float:
        """The inverse of `_max_degree`, by bisection."""
        low = 0.0
        high = 1.0
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            if self._max_degree(middle) < degree:
                low = middle
            else:
                high = middle
        return high

    def _check(self) -> None:
        if not self.generated:
            return
        self._check_sizes()
        if self.topology == "ring":
            self._check_ring_degree()
        else:
            self._check_degree_fits_modules()

    def _check_sizes(self) -> None:
        if self.nodes % self.modules:
            fewer = self.nodes - self.nodes % self.modules
            nearest = (fewer, fewer + self.modules)
            advice = " or ".join(str(nodes) for nodes in nearest if 2 <= nodes <= MAX_NODES)
            raise InputError(
                f"{self.nodes} nodes do not divide into {self.modules} modules; "
                f"{advice} nodes would"
            )
        link_ends = self.nodes * self.degree
        if link_ends > MAX_LINK_ENDS:
            raise InputError(
                f"nodes times degree is {link_ends:,.0f}; the limit is {MAX_LINK_ENDS:,}"
            )
        if self.degree > self.nodes - 1:
            raise InputError(
                f"degree {format_value(self.degree)} is too large: "
                f"{self.nodes} nodes allow at most {self.nodes - 1}"
            )
        if self.topology == "hierarchical" and self.modules % self.branching:
            raise InputError(
                f"{self.modules} modules do not divide into groups of {self.branching}; "
                "choose a branching that divides the number of modules"
            )

    def _check_ring_degree(self) -> None:
        if self.degree % 2:
            raise InputError(
                f"the degree of a ring must be an even integer, not {format_value(self.degree)}"
            )

    def _check_degree_fits_modules(self) -> None:
        """Refuse a degree that would need a link probability above 1 inside the modules."""
        max_degree = self._max_degree(self.r)
        # The margins let a degree pass that is the largest up to a rounding error.
        if self.degree > max_degree * (1 + 1e-12):
            rounded_down = math.floor(max_degree * 100 + 1e-9) / 100
            raise InputError(
                f"degree {format_value(self.degree)} is too large for modules of "
                f"{self.module_size} at r={format_value(self.r)}: use a degree up to "
                f"{format_value(rounded_down)}, or r from {format_value(self.least_r)}"
            )

"""The parameters of generated networks, and the link probabilities that follow from them."""

import math
from dataclasses import dataclass
from itertools import pairwise

from engine.base.errors import InputError
from engine.base.parameters import AppliesWhen, Params, format_value, param

MAX_NODES = 2**20
MAX_LINK_ENDS = 50_000_000
"""The limit on nodes times degree."""
_GENERATED = AppliesWhen("the network is generated", lambda p: p.generated)
_NESTED = AppliesWhen(
    "topology is hierarchical", lambda p: p.generated and p.topology == "hierarchical"
)


@dataclass(frozen=True)
class NetworkParams(Params):
    """A random network of equal modules at a fixed mean degree."""

    nodes: int = param(
        1024, "nodes N", "Number of nodes. Each carries one spin.",
        low=2, high=MAX_NODES, applies_when=_GENERATED,
        grid=(256, 512, 768, 1024, 1536, 2048, 3072, 4096),
    )  # fmt: skip
    modules: int = param(
        8, "modules", "Number of modules of equal size. It must divide the number of nodes.",
        low=1, high=1024, step=1, applies_when=_GENERATED,
        grid=(1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 64),
    )  # fmt: skip
    degree: float = param(
        120.0, "degree ⟨k⟩", "Mean number of links of a node. It stays fixed as r changes.",
        low=0.01, high=MAX_NODES, step=10, applies_when=_GENERATED,
        grid=(5, 10, 20, 30, 40, 60, 80, 100, 120, 160, 200),
    )  # fmt: skip
    r: float = param(
        0.14, "ratio r",
        "Chance of a link between modules over that inside one: 0 gives isolated modules and "
        "1 a uniform random network. On a ring it is the share of links that are rewired.",
        low=0, high=1, step=0.01, applies_when=_GENERATED,
    )  # fmt: skip
    topology: str = param(
        "modular", "topology",
        "modular: one level of modules. hierarchical: modules within modules, with links rarer "
        "by the factor r at each level. ring: a small-world ring, whose arcs count as modules.",
        choices=("modular", "hierarchical", "ring"), applies_when=_GENERATED,
    )  # fmt: skip
    branching: int = param(
        2, "branching", "How many modules, or groups of them, form a group of the next level.",
        low=2, high=1024, step=1, grid=(2, 3, 4, 8, 16),
        applies_when=_NESTED,
    )  # fmt: skip
    directed: bool = param(
        False, "directed",
        "Draw the two directions of each link separately; the degree is then the mean in-degree. "
        "With a file, keep the direction of its links.",
    )  # fmt: skip

    @property
    def generated(self) -> bool:
        """Whether these parameters describe the network; a subclass may take it from elsewhere."""
        return True

    @property
    def module_size(self) -> int:
        """Nodes in one module."""
        return self.nodes // self.modules

    @property
    def block_sizes(self) -> tuple[int, ...]:
        """Nodes in a module, in each larger group around it, and in the whole network."""
        sizes = [self.module_size]
        while self.topology == "hierarchical" and self.nodes // sizes[-1] % self.branching == 0:
            sizes.append(sizes[-1] * self.branching)
        return tuple(sizes) if sizes[-1] == self.nodes else (*sizes, self.nodes)

    @property
    def rho_in(self) -> float:
        """The chance of a link inside a module, or between ring neighbours."""
        if self.topology == "ring":
            return 1 - self.r + self.r * self.degree / (self.nodes - 1)
        return self.degree / self._reach(self.r)

    @property
    def r_c(self) -> float | None:
        """The r at which half a node's links leave its module; None where there is none."""
        inside = self.module_size - 1
        if self.topology == "ring" or self.modules == 1 or inside == 0 or not self.generated:
            return None
        if len(self.block_sizes) == 2:
            return inside / (self.nodes - self.module_size)
        return self._ratio_for(2 * inside)

    @property
    def least_r(self) -> float:
        """The smallest r of three decimals at which the degree can be reached."""
        if self.topology == "ring" or self.degree <= self.module_size - 1:
            return 0.0
        return math.ceil(self._ratio_for(self.degree) * 1000 - 1e-9) / 1000

    def _reach(self, r: float) -> float:
        """The mean degree if every pair inside a module were linked."""
        reach, weight = 0.0, 1.0
        for inner, outer in pairwise((1, *self.block_sizes)):
            reach += weight * (outer - inner)
            weight *= r
        return reach

    def _ratio_for(self, reach: float) -> float:
        low, high = 0.0, 1.0
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if self._reach(middle) < reach else (low, middle)
        return high

    def _check(self) -> None:
        if not self.generated:
            return
        nodes, modules, degree = self.nodes, self.modules, format_value(self.degree)
        if nodes % modules:
            lower = nodes - nodes % modules
            near = " or ".join(str(n) for n in (lower, lower + modules) if 2 <= n <= MAX_NODES)
            raise InputError(
                f"{nodes} nodes do not divide into {modules} modules; {near} nodes would"
            )
        if nodes * self.degree > MAX_LINK_ENDS:
            raise InputError(
                f"nodes times degree is {nodes * self.degree:,.0f}; the limit is {MAX_LINK_ENDS:,}"
            )
        if self.degree > nodes - 1:
            raise InputError(f"degree {degree} is too large: {nodes} nodes allow {nodes - 1}")
        if self.topology == "hierarchical" and modules % self.branching:
            raise InputError(f"{modules} modules do not form groups of branching {self.branching}")
        if self.topology == "ring":
            if self.degree % 2:
                raise InputError(f"a ring needs an even whole degree, not {degree}")
        elif self.degree > self._reach(self.r) * (1 + 1e-12):
            most = format_value(math.floor(self._reach(self.r) * 100 + 1e-9) / 100)
            raise InputError(
                f"degree {degree} is too large for modules of {self.module_size} at "
                f"r={format_value(self.r)}: use a degree up to {most}, or r from "
                f"{format_value(self.least_r)}"
            )

"""The parameters of the Spikes lab."""

import re
from dataclasses import dataclass

from engine.base.errors import InputError, unknown_choice_error
from engine.base.parameters import AppliesWhen, Source, format_value, param, redeclared
from engine.inputs.choice import FROM_FILE, NetworkChoice

KIND_NAMES = {
    "ER": "Erdős–Rényi",
    "BA": "Barabási–Albert",
    "WS": "Watts–Strogatz",
    "GG": "geographic",
}
KINDS = tuple(KIND_NAMES)
MAX_COMMUNITIES = 64
MAX_STEPS = 1_000_000
MAX_COUNTS = 2**24
"""The limit on steps times communities: a run keeps a spike count for each pair of them."""
_MIN_AUTO_STEPS = 400
_MAX_AUTO_STEPS = 5000
_HYBRID = AppliesWhen("the network is hybrid", lambda params: params.is_hybrid)


def _tidy_kinds(text: str) -> str:
    """Check a list of kinds of community, and spell it one way: ``er + ba`` gives ``ER,BA``."""
    kinds = re.findall(r"[^\s,+]+", text.upper())
    for kind in kinds:
        if kind not in KINDS:
            raise unknown_choice_error("kind of community", kind, KINDS)
    if not 1 <= len(kinds) <= MAX_COMMUNITIES:
        raise InputError(
            f"communities must list 1 to {MAX_COMMUNITIES} kinds, such as {','.join(KINDS)}, "
            f"not {len(kinds)}"
        )
    return ",".join(kinds)


@dataclass(frozen=True)
class SpikeParams(NetworkChoice):
    """A network, and the rules by which activation spreads on it."""

    network: str | Source = redeclared(
        NetworkChoice,
        "network",
        default="hybrid",
        choices=("hybrid", "generated"),
        help="hybrid: communities of different kinds, as in the paper. generated: the modular "
        "network of the Recall lab. Or give a file; if it has no module labels, the Louvain "
        "method finds its communities.",
    )
    directed: bool = redeclared(
        NetworkChoice,
        "directed",
        applies_when=NetworkChoice.declarations()["nodes"].applies_when,
        help="Generate a directed network: the links i→j and j→i are drawn independently.",
    )
    communities: str = param(
        default=",".join(KINDS),
        label="kinds",
        help="The kind of each community, separated by commas: ER (Erdős–Rényi, random links), "
        "BA (Barabási–Albert, with hubs), WS (Watts–Strogatz, a ring with 10% of its links "
        "rewired) or GG (geographic, with links between near points).",
        tidy=_tidy_kinds,
        applies_when=_HYBRID,
        group="Network",
    )
    size: int = param(
        default=50,
        label="size",
        help="Nodes generated for each community. Only its largest connected part is kept.",
        low=4,
        high=2000,
        step=10,
        applies_when=_HYBRID,
        grid=(20, 30, 50, 70, 100, 150, 200),
        group="Network",
    )
    intra_degree: float = param(
        default=6.0,
        label="intra-degree",
        help="Mean number of links from a node to its own community. BA and WS round it to an "
        "even number.",
        low=2,
        high=200,
        step=1,
        applies_when=_HYBRID,
        grid=(2, 4, 6, 8, 12, 16),
        group="Network",
    )
    inter_degree: float = param(
        default=1.0,
        label="inter-degree",
        help="Mean number of links from a node to other communities.",
        low=0,
        high=200,
        step=0.1,
        applies_when=_HYBRID,
        grid=(0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6),
        group="Network",
    )
    binary: bool = param(
        default=False,
        label="binary",
        help="Ignore the weights and directions of the file's links.",
        applies_when=FROM_FILE,
        sweepable=False,
        group="Network",
        advanced=True,
    )
    transfer: str = param(
        default="full",
        label="transfer",
        help="What a node passes on when it fires. full: all its activation. limited: 1 in total, "
        "and the rest is lost.",
        choices=("full", "limited"),
        seeds=False,
        group="Activity",
    )
    decay: float = param(
        default=0.0,
        label="decay",
        help="Fraction of its activation that every node loses in each step.",
        low=0,
        high=1,
        step=0.002,
        seeds=False,
        grid=(0, 0.001, 0.002, 0.004, 0.006, 0.008, 0.01),
        group="Activity",
    )
    source_off: int = param(
        default=0,
        label="source off",
        help="The sources stop gaining activation after this step.",
        low=0,
        high=MAX_STEPS,
        step=20,
        zero="never",
        seeds=False,
        grid=(60, 80, 100, 150, 200, 400),
        group="Activity",
        advanced=True,
    )
    steps: int = param(
        default=0,
        label="steps",
        help="Length of a run. auto is twice the number of nodes, but from 400 to 5,000. With "
        "auto, a sweep runs up to ten times longer while a community has no onset.",
        low=0,
        high=MAX_STEPS,
        step=100,
        zero="auto",
        seeds=False,
        sweepable=False,
        group="Activity",
        advanced=True,
    )

    @property
    def is_hybrid(self) -> bool:
        """Whether the network is the paper's mix of communities."""
        return self.network == "hybrid"

    @property
    def kinds(self) -> list[str]:
        """The kind of each community of a hybrid network."""
        return self.communities.split(",")

    @property
    def keeps_direction(self) -> bool:
        return not self.binary

    @property
    def node_count(self) -> int:
        if self.is_hybrid:
            # An upper bound: nodes outside a community's largest component are dropped.
            return self.size * len(self.kinds)
        return super().node_count

    @property
    def module_count(self) -> int:
        if self.is_hybrid:
            return len(self.kinds)
        return super().module_count

    @property
    def mean_degree(self) -> float:
        if self.is_hybrid:
            return self.intra_degree + self.inter_degree
        return super().mean_degree

    @property
    def length(self) -> int:
        """The number of steps in a run, with ``auto`` worked out."""
        if self.steps:
            return self.steps
        twice_the_nodes = round(2 * self.node_count, -2)
        return min(max(twice_the_nodes, _MIN_AUTO_STEPS), _MAX_AUTO_STEPS)

    def _check(self) -> None:
        super()._check()
        if self.length * self.module_count > MAX_COUNTS:
            raise InputError(
                f"{self.length:,} steps are too many for {self.module_count:,} communities: "
                f"the limit on steps times communities is {MAX_COUNTS:,}"
            )
        if self.is_hybrid:
            self._check_hybrid_degrees()

    def _check_hybrid_degrees(self) -> None:
        max_intra_degree = self.size - 2
        if self.intra_degree > max_intra_degree:
            raise InputError(
                f"intra-degree {format_value(self.intra_degree)} is too large: communities of "
                f"{self.size} nodes allow at most {max_intra_degree}"
            )
        max_inter_degree = (self.node_count - self.size) / 2
        if len(self.kinds) > 1 and self.inter_degree > max_inter_degree:
            raise InputError(
                f"inter-degree {format_value(self.inter_degree)} is too large: these "
                f"communities allow at most {format_value(max_inter_degree)}"
            )

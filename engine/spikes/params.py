"""The parameters of the Spikes lab."""

import re
from dataclasses import dataclass

from engine.base.errors import InputError, unknown_choice_error
from engine.base.parameters import AppliesWhen, Source, format_value, param, redeclared
from engine.inputs.choice import FROM_FILE, NetworkChoice

KINDS = ("ER", "BA", "WS", "GG")
MAX_COMMUNITIES = 64
MAX_COUNTS = 2**24
"""The limit on steps times communities."""
_HYBRID = AppliesWhen("the network is hybrid", lambda p: p.network == "hybrid")


def _kinds(text: str) -> str:
    kinds = re.findall(r"[^\s,+]+", text.upper())
    for kind in kinds:
        if kind not in KINDS:
            raise unknown_choice_error("kind of community", kind, KINDS)
    if not 1 <= len(kinds) <= MAX_COMMUNITIES:
        raise InputError(f"communities takes 1 to {MAX_COMMUNITIES} of {', '.join(KINDS)}")
    return ",".join(kinds)


@dataclass(frozen=True)
class SpikeParams(NetworkChoice):
    """A network, and the rules by which activation spreads on it."""

    network: str | Source = redeclared(
        NetworkChoice, "network", default="hybrid", choices=("hybrid", "generated"),
        help="hybrid: the paper's mix of communities. generated: Recall's modular network. Or a "
        "file, whose modules are the known ones, or else those that Louvain finds.",
    )  # fmt: skip
    directed: bool = redeclared(
        NetworkChoice, "directed", applies_when=NetworkChoice.declarations()["nodes"].applies_when,
        help="Draw the two directions of each link separately.",
    )  # fmt: skip
    communities: str = param(
        ",".join(KINDS), "kinds",
        "The kind of each community: ER (Erdős–Rényi), BA (Barabási–Albert), WS (Watts–Strogatz, "
        "10% rewired) or GG (geographic).",
        tidy=_kinds, applies_when=_HYBRID,
    )  # fmt: skip
    size: int = param(
        50, "size", "Nodes of a community, before all but its largest component are dropped.",
        low=4, high=2000, step=10, applies_when=_HYBRID, grid=(20, 30, 50, 70, 100, 150, 200),
    )  # fmt: skip
    intra_degree: float = param(
        6.0, "intra-degree",
        "Mean links of a node inside its community. BA and WS round it to even.",
        low=2, high=200, step=1, applies_when=_HYBRID, grid=(2, 4, 6, 8, 12, 16),
    )  # fmt: skip
    inter_degree: float = param(
        1.0, "inter-degree", "Mean links of a node to other communities.",
        low=0, high=200, step=0.1, applies_when=_HYBRID,
        grid=(0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6),
    )  # fmt: skip
    binary: bool = param(
        False, "binary", "Drop the file's weights and direction.", applies_when=FROM_FILE,
        sweepable=False
    )  # fmt: skip
    transfer: str = param(
        "full", "transfer",
        "full: a node that fires passes on all its activation. limited: it passes on 1, and the "
        "rest is lost.",
        choices=("full", "limited"), seeds=False,
    )  # fmt: skip
    decay: float = param(
        0.0, "decay", "Share of every node's activation that is lost in each step.",
        low=0, high=1, step=0.002, seeds=False, grid=(0, 0.001, 0.002, 0.004, 0.006, 0.008, 0.01),
    )  # fmt: skip
    source_off: int = param(
        0, "source off", "The last step in which the sources gain activation.",
        low=0, high=1_000_000, step=20, zero="never", seeds=False,
        grid=(60, 80, 100, 150, 200, 400),
    )  # fmt: skip
    steps: int = param(
        0, "steps",
        "Length of a run. auto is twice the nodes, from 400 to 5,000; a sweep then waits up to "
        "ten times as long for the onsets.",
        low=0, high=1_000_000, step=100, zero="auto", seeds=False, sweepable=False,
    )  # fmt: skip

    @property
    def kinds(self) -> list[str]:
        """The kind of each community of a hybrid network."""
        return self.communities.split(",")

    @property
    def keeps_direction(self) -> bool:
        """Whether a file's links keep their direction."""
        return not self.binary

    @property
    def node_count(self) -> int:
        """Nodes; of a hybrid network, at most."""
        return self.size * len(self.kinds) if self.network == "hybrid" else super().node_count

    @property
    def module_count(self) -> int:
        """Communities."""
        return len(self.kinds) if self.network == "hybrid" else super().module_count

    @property
    def mean_degree(self) -> float:
        """The mean degree."""
        hybrid = self.network == "hybrid"
        return self.intra_degree + self.inter_degree if hybrid else super().mean_degree

    @property
    def length(self) -> int:
        """The steps of a run."""
        return self.steps or min(max(400, round(2 * self.node_count, -2)), 5000)

    def _check(self) -> None:
        super()._check()
        if self.length * self.module_count > MAX_COUNTS:
            raise InputError(
                f"steps times communities is {self.length * self.module_count:,}; the limit is "
                f"{MAX_COUNTS:,}"
            )
        if self.network == "hybrid" and self.intra_degree > self.size - 2:
            raise InputError(
                f"intra-degree {format_value(self.intra_degree)} is too large: communities of "
                f"{self.size} allow {self.size - 2}"
            )
        most = (self.node_count - self.size) / 2
        if self.network == "hybrid" and 0 < most < self.inter_degree:
            raise InputError(
                f"inter-degree {format_value(self.inter_degree)} is too large: these "
                "communities allow "
                f"{format_value(most)}"
            )

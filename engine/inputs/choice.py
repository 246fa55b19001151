"""The parameters of a lab that runs on a generated network or on one from a file."""

from dataclasses import dataclass
from typing import Any

from engine.base.parameters import AppliesWhen, Source, param
from engine.inputs.network_size import Size
from engine.network.params import NetworkParams

FROM_FILE = AppliesWhen("the network is a file", lambda p: p.file is not None)


def _load(file: str) -> Source:
    from engine.inputs.source import load_network  # keeps numpy out of --help
    from engine.runtime.context import RunContext

    return load_network(RunContext(), file)


@dataclass(frozen=True)
class NetworkChoice(NetworkParams):
    """With a file, the generator's parameters have no effect."""

    network: str | Source = param(
        "generated", "network",
        "generated, or a file. Its modules are the known ones, or else those that Louvain finds.",
        choices=("generated",), load=_load,
    )  # fmt: skip
    rewire: float = param(
        0.0, "rewired",
        "Share of the file's links that are mixed among themselves, with every degree kept. "
        "0 is the network as it is, and 1 is fully mixed.",
        low=0, high=1, step=0.05, applies_when=FROM_FILE,
        grid=tuple(tenth / 10 for tenth in range(11)),
    )  # fmt: skip

    @property
    def generated(self) -> bool:
        """Whether the generator makes the network."""
        return self.network == "generated"

    @property
    def file(self) -> Size | None:
        """The size of the network in the file, if there is one."""
        if not isinstance(self.network, Source):
            return None
        return Size(*map(int, self.network.content[:99].partition("\n")[0].split()))

    @property
    def keeps_direction(self) -> bool:
        """Whether a file's links keep their direction."""
        return self.directed

    @property
    def node_count(self) -> int:
        """Nodes, wherever the network comes from."""
        return file.nodes if (file := self.file) else self.nodes

    @property
    def module_count(self) -> int:
        """Modules, likewise."""
        return file.modules if (file := self.file) else self.modules

    @property
    def mean_degree(self) -> float:
        """The mean degree, likewise."""
        if file := self.file:
            return (file.arcs if self.keeps_direction else 2 * file.pairs) / file.nodes
        return self.degree

    def file_columns(self) -> dict[str, Any]:
        """For results: a file's own values in place of the generator's."""
        sizes = {"nodes": self.node_count, "modules": self.module_count, "degree": self.mean_degree}
        return sizes if self.file else {}

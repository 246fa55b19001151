"""The parameters of a lab that runs on a generated network or on one from a file."""

from dataclasses import dataclass
from typing import Any

from engine.base.parameters import AppliesWhen, Source, param
from engine.inputs.network_size import Size
from engine.network.params import NetworkParams

FROM_FILE = AppliesWhen("the network is a file", lambda params: params.file is not None)


def _load(file: str) -> Source:
    # Imported late, to keep numpy out of --help.
    from engine.inputs.source import load_network
    from engine.runtime.context import RunContext

    return load_network(RunContext(), file)


@dataclass(frozen=True)
class NetworkChoice(NetworkParams):
    """The generator's parameters, or a network file. With a file, the former have no effect."""

    network: str | Source = param(
        default="generated",
        label="network",
        help="generated, or the name of a network file. If the file has no module labels, the "
        "Louvain method finds its modules.",
        choices=("generated",),
        load=_load,
        group="Network",
        advanced=True,
    )
    rewire: float = param(
        default=0.0,
        label="rewired",
        help="Fraction of the file's links that are shuffled, while every node keeps its degree. "
        "0 is the network as it is, and 1 is fully shuffled.",
        low=0,
        high=1,
        step=0.05,
        applies_when=FROM_FILE,
        grid=tuple(tenths / 10 for tenths in range(11)),
        group="Network",
    )

    @property
    def generated(self) -> bool:
        return self.network == "generated"

    @property
    def file(self) -> Size | None:
        """The size of the network from the file, or None for a generated network."""
        if not isinstance(self.network, Source):
            return None
        return Size.from_content(self.network.content)

    @property
    def keeps_direction(self) -> bool:
        """Whether a file's links keep their direction."""
        return self.directed

    @property
    def node_count(self) -> int:
        """The number of nodes, whether the network is generated or from a file."""
        file = self.file
        if file is None:
            return self.nodes
        return file.nodes

    @property
    def module_count(self) -> int:
        """The number of modules, whether the network is generated or from a file."""
        file = self.file
        if file is None:
            return self.modules
        return file.modules

    @property
    def mean_degree(self) -> float:
        """The mean degree, whether the network is generated or from a file."""
        file = self.file
        if file is None:
            return self.degree
        if self.keeps_direction:
            return file.arcs / file.nodes
        return 2 * file.pairs / file.nodes

    def file_columns(self) -> dict[str, Any]:
        """The values that a file's network reports in results, in place of the generator's."""
        if self.file is None:
            return {}
        return {"nodes": self.node_count, "modules": self.module_count, "degree": self.mean_degree}

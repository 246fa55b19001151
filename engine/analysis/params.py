"""The parameters of the search for modules."""

from dataclasses import dataclass

from engine.base.parameters import param
from engine.base.seeds import Seeded


@dataclass(frozen=True)
class LouvainParams(Seeded):
    """How modules are found."""

    resolution: float = param(
        1.0, "resolution", "Above 1 gives more and smaller modules, below 1 fewer and larger.",
        low=0.001, high=1000, step=0.1,
    )  # fmt: skip
    repeats: int = param(
        0, "repeats",
        "Louvain runs in different node orders; the one of highest Q is kept. auto is 10, or 1 "
        "above 200,000 edges.",
        low=0, high=10_000, step=1, zero="auto",
    )  # fmt: skip
    use: str = param(
        "found", "modules", "Analyse the modules that Louvain finds, or the file's known ones.",
        choices=("found", "known"),
    )  # fmt: skip

"""The parameters of the search for modules."""

from dataclasses import dataclass

from engine.base.parameters import param
from engine.base.seeds import Seeded


@dataclass(frozen=True)
class LouvainParams(Seeded):
    """How modules are found."""

    resolution: float = param(
        default=1.0,
        label="resolution",
        help="Above 1 gives more and smaller modules; below 1, fewer and larger ones.",
        low=0.001,
        high=1000,
        step=0.1,
    )
    repeats: int = param(
        default=0,
        label="repeats",
        help="How often to search for modules, each time visiting the nodes in another order. "
        "The result with the highest modularity Q is kept. auto is 10, or 1 above 200,000 edges.",
        low=0,
        high=10_000,
        step=1,
        zero="auto",
    )
    use: str = param(
        default="found",
        label="modules",
        help="found: search the network for modules. known: use the module labels that came "
        "with the file.",
        choices=("found", "known"),
    )

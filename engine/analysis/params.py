"""The parameters of the search for modules."""

from dataclasses import dataclass

from engine.base.errors import InputError
from engine.base.parameters import AppliesWhen, Params, param
from engine.base.seeds import Seeded

_NO_CONSENSUS = AppliesWhen("consensus is off", lambda params: not params.consensus)


@dataclass(frozen=True)
class ModularityChoice(Params):
    """Which modularity Q is used. It decides both what links keep and how modules are found."""

    modularity: str = param(
        default="plain",
        label="modularity",
        help="The score Q that the modules maximise. plain: positive links only, without their "
        "direction. signed: negative links count against sharing a module. directed: links keep "
        "their direction.",
        choices=("plain", "signed", "directed"),
        group="Search",
    )


@dataclass(frozen=True)
class LouvainParams(ModularityChoice, Seeded):
    """How modules are found."""

    resolution: float = param(
        default=1.0,
        label="resolution",
        help="Above 1 gives more and smaller modules; below 1, fewer and larger ones.",
        low=0.001,
        high=1000,
        step=0.1,
        group="Search",
    )
    repeats: int = param(
        default=0,
        label="repeats",
        help="How often to search for modules, each time visiting the nodes in another order. "
        "The result with the highest modularity Q is kept. auto is 10, or 30 with negative "
        "weights, or 1 above 200,000 edges.",
        low=0,
        high=10_000,
        step=1,
        zero="auto",
        applies_when=_NO_CONSENSUS,
        group="Search",
        advanced=True,
    )
    use: str = param(
        default="found",
        label="modules",
        help="found: search the network for modules. known: use the module labels that came "
        "with the file.",
        choices=("found", "known"),
        group="Search",
        advanced=True,
    )
    algorithm: str = param(
        default="louvain",
        label="algorithm",
        help="louvain: finds modules within modules. leiden: finds a single level, often with a "
        "slightly higher Q, and every module is connected. leiden cannot use signed modularity.",
        choices=("louvain", "leiden"),
        group="Search",
        advanced=True,
    )
    consensus: int = param(
        default=0,
        label="consensus runs",
        words="consensus",
        help="Search this many times, and keep the single level of modules on which the searches "
        "agree most. Each node also gets a stability from 0 to 1.",
        low=0,
        high=1000,
        step=10,
        zero="off",
        group="Search",
        advanced=True,
    )

    def _check(self) -> None:
        super()._check()
        if self.consensus == 1:
            raise InputError("a consensus needs at least 2 searches; 100 is usual")
        if self.algorithm == "leiden" and self.modularity == "signed":
            raise InputError(
                "the Leiden algorithm cannot use signed modularity; use --algorithm louvain"
            )

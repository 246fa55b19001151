"""The lattice's functional networks as the figures of Gund and Singh show them."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.hierarchy import louvain_run
from engine.analysis.measures import Curve, degree_curves, measure_network
from engine.analysis.roles import Roles, node_roles
from engine.base.arrays import Floats, Ints
from engine.lattice.analyses import REGIMES
from engine.lattice.functional import EnsembleParams, functional_network
from engine.lattice.params import PAPER_T_C, LatticeParams, round_temperature
from engine.network.graph import Network
from engine.papers.gund import PAPER_TEMPERATURES
from engine.runtime.context import RunContext
from engine.signal.fluctuation import Fluctuation, analyse
from engine.signal.params import FluctuationParams

_MATRIX_BLOCKS = 192


@dataclass(frozen=True, eq=False)
class LatticeRegime:
    """What is drawn of one network. The network itself has millions of links, and is not kept."""

    exponent: int
    name: str
    """Whether the temperature is "below", "near" or "above" the paper's T_c."""
    temperature: float
    density: Floats
    """The adjacency matrix, averaged over blocks of nodes."""
    curves: dict[str, Curve]
    degrees: Ints
    modules: Ints
    roles: Roles
    fluctuation: Fluctuation
    """The multifractal analysis of the mean magnetisation in time."""


def lattice_regimes(
    context: RunContext, params: LatticeParams, ensemble: EnsembleParams
) -> list[LatticeRegime]:
    """Three temperatures for each exponent."""
    # The paper gives no temperature for "above".
    above = {n: round_temperature(REGIMES["above"] * t_c) for n, t_c in PAPER_T_C.items()}
    regimes: list[LatticeRegime] = []
    for exponent in PAPER_T_C:
        for name, temperatures in {**PAPER_TEMPERATURES, "above": above}.items():
            temperature = temperatures[exponent]
            here = params.replace(exponent=exponent, temperature=temperature)
            functional = functional_network(context, here, ensemble)
            context.report("networks for the figures", len(regimes), len(PAPER_T_C) * len(REGIMES))
            network = functional.network
            modules = louvain_run(context, network, resolution=1.0, seed=ensemble.seed)[-1]
            regime = LatticeRegime(
                exponent=exponent,
                name=name,
                temperature=temperature,
                density=_block_density(network),
                curves=degree_curves([measure_network(network, ensemble.seed, context.stop)]),
                degrees=network.degrees(),
                modules=modules,
                roles=node_roles(network, modules),
                fluctuation=analyse(functional.magnetisation, FluctuationParams(), context.stop),
            )
            regimes.append(regime)
    return regimes


def _block_density(network: Network) -> Floats:
    blocks = min(network.nodes, _MATRIX_BLOCKS)
    block_of = np.arange(network.nodes) * blocks // network.nodes
    links = network.links()
    cells = block_of[links.sources] * blocks + block_of[links.targets]
    counts = np.bincount(cells, minlength=blocks**2).reshape(blocks, blocks)
    sizes = np.bincount(block_of)
    return (counts + counts.T) / np.outer(sizes, sizes)

"""The networks of the lattice and of the EEG, as the figures of Gund and Singh show them."""

from collections.abc import Sequence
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
from engine.signal.analyses import SeriesAnalysis, analyse_item
from engine.signal.fluctuation import Fluctuation, analyse
from engine.signal.params import FluctuationParams

_MATRIX_BLOCKS = 192


@dataclass(frozen=True, eq=False)
class Nodes:
    """The degree, the module and the role of each node of a network."""

    degrees: Ints
    modules: Ints
    roles: Roles


@dataclass(frozen=True, eq=False)
class EegExample:
    """One series, which stands for its condition."""

    label: str
    nodes: Nodes
    """Those of its visibility graph."""
    fluctuation: Fluctuation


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
    nodes: Nodes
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
            regime = LatticeRegime(
                exponent=exponent,
                name=name,
                temperature=temperature,
                density=_block_density(network),
                curves=degree_curves([measure_network(network, ensemble.seed, context.stop)]),
                nodes=_describe_nodes(context, network, ensemble.seed),
                fluctuation=analyse(functional.magnetisation, FluctuationParams(), context.stop),
            )
            regimes.append(regime)
    return regimes


def eeg_examples(
    context: RunContext, series: Sequence[SeriesAnalysis], seed: int
) -> list[EegExample]:
    """The first series of each condition that can be analysed."""
    examples = {}
    for analysis in series:
        label = f"EEG {analysis.item.channel.condition or ''}".strip()
        if label in examples or analysis.fluctuation is None:
            continue
        graph = analyse_item(analysis.item, None, context.stop, keep_links=True)
        if graph.links is not None:
            nodes = _describe_nodes(context, graph.network(), seed)
            examples[label] = EegExample(label, nodes, analysis.fluctuation)
    return [examples[label] for label in sorted(examples)]


def _describe_nodes(context: RunContext, network: Network, seed: int) -> Nodes:
    modules = louvain_run(context, network, resolution=1.0, seed=seed)[-1]
    return Nodes(network.degrees(), modules, node_roles(network, modules))


def _block_density(network: Network) -> Floats:
    blocks = min(network.nodes, _MATRIX_BLOCKS)
    block_of = np.arange(network.nodes) * blocks // network.nodes
    links = network.links()
    cells = block_of[links.sources] * blocks + block_of[links.targets]
    counts = np.bincount(cells, minlength=blocks**2).reshape(blocks, blocks)
    sizes = np.bincount(block_of)
    return (counts + counts.T) / np.outer(sizes, sizes)

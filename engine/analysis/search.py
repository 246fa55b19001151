"""A single search for modules, by the algorithm and the modularity that were chosen."""

from collections.abc import Callable

from engine.analysis import igraph_calls
from engine.analysis.igraph_calls import SearchResult
from engine.analysis.modularity import as_measured, modularity
from engine.analysis.params import LouvainParams
from engine.network.cost import NetworkCost
from engine.network.graph import Network
from engine.runtime.cancel import Stop
from engine.runtime.isolated_call import call_in_subprocess
from engine.runtime.memory import HELPER_BYTES

IGRAPH_COST = NetworkCost("finding the modules of", per_arc=90, per_node=200, fixed=HELPER_BYTES)
_GENERAL_COST = NetworkCost("finding the modules of", per_arc=110, per_node=300)

Search = Callable[[int, Stop], SearchResult]
"""Makes one run, given its seed."""


def prepare_search(network: Network, params: LouvainParams) -> Search:
    """Do the work that all runs on a network share.

    Without negative weights or direction the three modularities are equal, and so are the
    modules that a seed gives.
    """
    network = as_measured(network, params.modularity)
    if params.algorithm == "louvain" and (network.signed or network.directed):
        return _general_search(network, params)
    return _igraph_search(network, params)


def _igraph_search(network: Network, params: LouvainParams) -> Search:
    links = network.links()
    if links.weights is not None and network.edges:
        # igraph multiplies sums of weights, which could overflow in the file's own units.
        links = links._replace(weights=links.weights / links.weights.max())

    def search(seed: int, stop: Stop) -> SearchResult:
        arguments = (network.nodes, links, params.resolution, seed)
        with IGRAPH_COST.reserve(network.nodes, len(network.indices), stop):
            if params.algorithm == "leiden":
                return call_in_subprocess(
                    igraph_calls.leiden, *arguments, network.directed, stop=stop
                )
            return call_in_subprocess(igraph_calls.louvain, *arguments, stop=stop)

    return search


def _general_search(network: Network, params: LouvainParams) -> Search:
    from engine.analysis import general_louvain  # imports numba, which is slow

    with _GENERAL_COST.reserve(network.nodes, len(network.indices)):
        score = general_louvain.modularity_score(network, params.resolution)

    def search(seed: int, stop: Stop) -> SearchResult:
        with _GENERAL_COST.reserve(network.nodes, len(network.indices), stop):
            levels = general_louvain.louvain_levels(score, seed, stop)
            q = modularity(network, levels[-1], params.resolution, params.modularity)
        return SearchResult(levels, q)

    return search

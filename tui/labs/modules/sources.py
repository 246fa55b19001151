"""What the views of Modules are computed from."""

from collections.abc import Sequence

from engine.analysis.hierarchy import Hierarchy
from engine.analysis.measures import DegreeProfile
from engine.modules import analyses, checks
from engine.modules.analyses import Group, Matrix, ModulesRequest, Reliability
from engine.modules.checks import BenchmarkPoint, Chance, EdgeStability, Samples
from engine.modules.params import ModulesParams
from engine.runtime.context import task
from tui.labkit.sources import FileSources
from tui.labs.modules.focus import Focus

Sources = FileSources[ModulesParams]


def all_subjects(sources: Sources) -> Group:
    """Every subject's network with its modules."""
    return sources.run(task(analyses.group, _request(sources), sources.params.full_n))


def current_focus(sources: Sources) -> Focus:
    """The subjects, with the subject, level and module that are looked at."""
    return Focus.of(all_subjects(sources), sources.params)


def sorted_matrices(sources: Sources) -> Sequence[Matrix]:
    """The adjacency matrix of the whole network and of the chosen module."""
    params = sources.params
    request = _request(sources)
    return sources.run(
        task(analyses.matrices, request, params.subject, params.level, params.module)
    )


def degree_profile(sources: Sources) -> DegreeProfile:
    """The chosen subject's measures against degree."""
    params = sources.params
    return sources.run(task(analyses.profile, _request(sources), params.subject, params.level))


def null_models(sources: Sources) -> Samples:
    """Q of the chosen subject's network, and of its null networks."""
    params = sources.params
    return sources.run(task(analyses.null_check, _request(sources), params.subject, params.samples))


def order_stability(sources: Sources) -> Samples:
    """How far the modules depend on the order in which nodes are visited."""
    params = sources.params
    request = _request(sources)
    return sources.run(task(analyses.order_check, request, params.subject, params.samples))


def reliability(sources: Sources) -> Reliability:
    """The null networks and the node orders together."""
    params = sources.params
    request = _request(sources)
    return sources.run(task(analyses.reliability, request, params.subject, params.samples))


def chance_modularity(sources: Sources) -> Chance | None:
    """Q of a few shuffled copies of the chosen subject's network."""
    return sources.run(task(analyses.chance_modularity, _request(sources), sources.params.subject))


def consensus(sources: Sources) -> Hierarchy:
    """The consensus of many runs on the chosen subject, with each node's stability."""
    return sources.run(task(analyses.consensus, _request(sources), sources.params.subject))


def edge_stability(sources: Sources) -> EdgeStability:
    """How far the modules depend on the number of edges that are kept."""
    return sources.run(task(analyses.edge_check, _request(sources), sources.params.subject))


def benchmark_points(sources: Sources) -> Sequence[BenchmarkPoint]:
    """How well planted modules are found. This needs no file."""
    return sources.run(task(checks.benchmark, sources.params.seed, sources.params.samples))


def _request(sources: Sources) -> ModulesRequest:
    return ModulesRequest.of(sources.files, sources.params)

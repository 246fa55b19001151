"""The analyses behind the Modules tab and ``modtui modules``.

They build on each other: read the files, make the links, find the modules, then compare or
check them. The costly steps keep their last result, so a change redoes only those after it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from engine.analysis.hierarchy import Hierarchy, find_hierarchy
from engine.analysis.measures import (
    DegreeProfile,
    degree_distribution,
    measure_network,
    profile_of,
)
from engine.analysis.modularity import modularity
from engine.analysis.params import LouvainParams
from engine.analysis.similarity import Similarity, compare, is_in_pieces, mutual_information
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, pluralize, quoted
from engine.modules import checks
from engine.modules.linking import link_subject
from engine.modules.params import InputParams, LinkParams, ModulesParams
from engine.modules.subjects import Subject, example_subjects, read_subjects
from engine.modules.tree import Tree, grow_tree
from engine.network.cost import NetworkCost
from engine.network.graph import Network, giant_component
from engine.runtime.context import RunContext, cache_last_result

_DESCRIBING_COST = NetworkCost("describing the modules of", per_arc=40, per_node=300)
_MAX_MATRIX_BLOCKS = 256
_MAX_MODULE_CURVES = 8
_USUAL_CONSENSUS_RUNS = 50


@dataclass(frozen=True)
class ModulesRequest:
    """Everything that decides the modules."""

    files: tuple[str, ...]
    example: str
    inputs: InputParams
    links: LinkParams
    louvain: LouvainParams

    @classmethod
    def of(cls, files: tuple[str, ...], params: ModulesParams) -> ModulesRequest:
        """Leave out the parameters that only choose what is shown."""
        inputs = params.part(InputParams)
        if params.modularity == "signed":
            inputs = inputs.replace(negative="keep")
        elif params.binary:  # a negative link is a link too
            inputs = inputs.replace(negative="absolute")
        return cls(
            files=files,
            example=params.example,
            inputs=inputs,
            links=params.part(LinkParams),
            louvain=params.part(LouvainParams),
        )


@dataclass(frozen=True, eq=False)
class SubjectModules:
    """One subject's network and its modules."""

    subject: Subject
    search: LouvainParams
    hierarchy: Hierarchy
    tree: Tree
    known_q: float | None
    """The modularity of the modules that came with the file, if any did."""
    known_nmi: tuple[float, ...]
    """The similarity of each level to those modules."""
    largest_piece: int
    """The number of nodes in the largest connected component."""

    @property
    def network(self) -> Network:
        """The network that was analysed."""
        return self.subject.reading.network

    @property
    def pieces_warning(self) -> str:
        """Says so if comparing runs on this network leaves out a good part of it."""
        if not is_in_pieces(self.network, self.largest_piece):
            return ""
        return (
            "the network is in pieces, so searches are compared only on the largest: "
            f"{self.largest_piece:,} of {self.network.nodes:,} nodes"
        )


@dataclass(frozen=True, eq=False)
class Group:
    """The modules of every subject, and how alike they are."""

    per_subject: tuple[SubjectModules, ...]
    similarity: Similarity | None
    problem: str = ""
    """Why there is no similarity, if there is none."""

    def pick(self, subject: int) -> SubjectModules:
        """The modules of a subject, by its number from 1."""
        count = len(self.per_subject)
        if subject > count:
            raise InputError(
                f"--subject {subject} is too high: the data hold {pluralize(count, 'subjects')}"
            )
        return self.per_subject[subject - 1]


@dataclass(frozen=True, eq=False)
class Matrix:
    """An adjacency matrix with the nodes sorted by module, averaged over blocks for drawing."""

    title: str
    nodes: int
    density: Floats
    modules: Ints
    """For each row of blocks, the module of the node in its middle."""
    weighted: bool
    """Whether a block's density is its mean |weight| over the largest, or counts its links."""


@dataclass(frozen=True, eq=False)
class Reliability:
    """The results of `null_check` and `order_check`."""

    nulls: checks.Samples
    order: checks.Samples
    warning: str


def portrait(context: RunContext, subject: Subject, params: LouvainParams) -> SubjectModules:
    """Find and describe the modules of one subject whose links have been made."""
    network = subject.reading.network
    known_q = None
    if subject.reading.groups:
        known_q = modularity(network, network.membership, params.resolution, params.modularity)

    if params.use == "found":
        hierarchy = find_hierarchy(context, network, params)
    elif known_q is not None:
        hierarchy = Hierarchy(levels=(network.membership,), q=(known_q,), repeats=0)
    else:
        raise InputError(
            f"{quoted(subject.name)} has no module labels. Give a file with --partition FILE, "
            "or name a node attribute with --attribute NAME"
        )

    known_nmi = []
    if subject.reading.groups:
        known_nmi = [mutual_information(network.membership, level) for level in hierarchy.levels]
    with _DESCRIBING_COST.reserve(network.nodes, len(network.indices), context.stop):
        return SubjectModules(
            subject=subject,
            search=params,
            hierarchy=hierarchy,
            tree=grow_tree(network, hierarchy, context.stop),
            known_q=known_q,
            known_nmi=tuple(known_nmi),
            largest_piece=int(giant_component(network).sum()),
        )


def group(context: RunContext, request: ModulesRequest, full_n: bool) -> Group:
    """The modules of every subject, and how alike they are."""
    per_subject = _modules_of_all(context, request)
    if len(per_subject) == 1:
        problem = "Similarity compares several files. Open a folder, or a pattern such as *.csv."
        return Group(per_subject, similarity=None, problem=problem)
    networks = [modules.network for modules in per_subject]
    levels = [modules.hierarchy.levels for modules in per_subject]
    try:
        similarity = compare(networks, levels, full_n, context.stop)
    except InputError as error:
        problem = f"The files cannot be compared, because {error}."
        return Group(per_subject, similarity=None, problem=problem)
    return Group(per_subject, similarity)


def matrices(
    context: RunContext, request: ModulesRequest, subject: int, level: int, module: int
) -> list[Matrix]:
    """The adjacency matrix of the whole network, and that of one module with its submodules.

    For a signed network, the second is that of the negative links instead. The subject, the level
    and the module count from 1.
    """
    modules = _modules_of(context, request, subject)
    levels = modules.hierarchy.levels
    level_index = modules.hierarchy.index(level)
    membership = levels[level_index]
    submodules = levels[max(level_index - 1, 0)]
    module_index = min(module - 1, int(membership.max()))

    # Sorting by the finest modules sorts every level, since a parent's modules are consecutive.
    network = modules.network
    all_nodes = np.lexsort((-network.degrees(), levels[0]))
    weights = None
    if network.signed:
        weights = network.relative_weights()
        return [
            _matrix("positive links", network, all_nodes, membership, np.maximum(weights, 0)),
            _matrix("negative links", network, all_nodes, membership, np.maximum(-weights, 0)),
        ]
    if network.weights is not None and network.is_mostly_linked:
        weights = network.relative_weights()  # counting links would show one even block
    module_nodes = all_nodes[membership[all_nodes] == module_index]
    module_label = modules.tree.label(level_index, module_index)
    return [
        _matrix(f"level {level_index + 1}", network, all_nodes, membership, weights),
        _matrix(f"module {module_label}", network, module_nodes, submodules, weights),
    ]


def _matrix(
    title: str, network: Network, nodes: Ints, membership: Ints, weights: Floats | None
) -> Matrix:
    from engine.network.density import link_density  # imports numba, which is slow

    with _DESCRIBING_COST.reserve(network.nodes, len(network.indices)):
        density = link_density(network, _MAX_MATRIX_BLOCKS, nodes, weights)
    blocks = len(density)
    middles = ((np.arange(blocks) + 0.5) * len(nodes) / blocks).astype(int)
    return Matrix(
        title=title,
        nodes=len(nodes),
        density=density,
        modules=membership[nodes[middles]],
        weighted=weights is not None,
    )


def profile(
    context: RunContext, request: ModulesRequest, subject: int, level: int
) -> DegreeProfile:
    """One subject's measures against degree, with P(k) in the largest modules of a level."""
    modules = _modules_of(context, request, subject)
    whole_network = _measure(context, request, subject)
    level_index = modules.hierarchy.index(level)
    shown = modules.tree.levels[level_index]
    largest = np.argsort(-shown.sizes, kind="stable")[:_MAX_MODULE_CURVES]
    by_module = {}
    for module in sorted(largest):
        degrees = whole_network.measures.degrees[shown.membership == module]
        by_module[modules.tree.label(level_index, module)] = degree_distribution(degrees)
    return replace(whole_network, by_module=by_module)


def null_check(
    context: RunContext, request: ModulesRequest, subject: int, count: int
) -> checks.Samples:
    """The modularity of one subject's network, and of random networks that resemble it."""
    unlinked = _unlinked_subject(context, request, subject)
    return checks.null_modularity(context, unlinked, request.links, request.louvain, count)


def chance_modularity(
    context: RunContext, request: ModulesRequest, subject: int
) -> checks.Chance | None:
    """The Q that a few shuffled copies of a subject's network reach; None if it is too large."""
    network = _modules_of(context, request, subject).network
    return checks.chance_modularity(context, network, request.louvain)


def consensus(context: RunContext, request: ModulesRequest, subject: int) -> Hierarchy:
    """The consensus of one subject's modules, also where the modules shown are the best run's."""
    modules = _modules_of(context, request, subject)
    if modules.hierarchy.stability is not None:
        return modules.hierarchy
    runs = request.louvain.consensus or _USUAL_CONSENSUS_RUNS
    return find_hierarchy(context, modules.network, request.louvain.replace(consensus=runs))


def order_check(
    context: RunContext, request: ModulesRequest, subject: int, count: int
) -> checks.Samples:
    """How much the modules depend on the order in which the search visits the nodes."""
    network = _modules_of(context, request, subject).network
    return checks.order_stability(context, network, request.louvain, count)


def reliability(
    context: RunContext, request: ModulesRequest, subject: int, count: int
) -> Reliability:
    """The two checks that any network allows."""
    return Reliability(
        nulls=null_check(context, request, subject, count),
        order=order_check(context, request, subject, count),
        warning=_modules_of(context, request, subject).pieces_warning,
    )


def edge_check(context: RunContext, request: ModulesRequest, subject: int) -> checks.EdgeStability:
    """How much the modules depend on the number of edges that are kept."""
    unlinked = _unlinked_subject(context, request, subject)
    return checks.edge_stability(context, unlinked, request.links, request.louvain)


@cache_last_result
def _read_subjects(
    context: RunContext, files: tuple[str, ...], example: str, inputs: InputParams
) -> list[Subject]:
    if not files:
        return list(example_subjects(example))
    per_file = context.map(
        "files", lambda inner, file: read_subjects(file, inputs, inner.stop), files
    )
    return list(chain.from_iterable(per_file))


@cache_last_result
def _modules_of_all(context: RunContext, request: ModulesRequest) -> tuple[SubjectModules, ...]:
    def analyse(inner: RunContext, unlinked: Subject) -> SubjectModules:
        linked = link_subject(unlinked, request.links, inner.stop)
        return portrait(inner, linked, request.louvain)

    subjects = _read_subjects(context, request.files, request.example, request.inputs)
    return tuple(context.map("networks", analyse, subjects))


def _modules_of(context: RunContext, request: ModulesRequest, subject: int) -> SubjectModules:
    return Group(_modules_of_all(context, request), similarity=None).pick(subject)


def _unlinked_subject(context: RunContext, request: ModulesRequest, subject: int) -> Subject:
    """A subject as it was read, before its links were made or thinned."""
    _modules_of(context, request, subject)  # refuses a subject that does not exist
    return _read_subjects(context, request.files, request.example, request.inputs)[subject - 1]


@cache_last_result
def _measure(context: RunContext, request: ModulesRequest, subject: int) -> DegreeProfile:
    network = _modules_of(context, request, subject).network
    context.report("measures", 0, 1)
    measures = measure_network(network, request.louvain.seed, context.stop)
    return profile_of(measures, context.stop)

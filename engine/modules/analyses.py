"""The analyses that the Modules tab and ``modtui modules`` ask for, step by step."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.analysis.hierarchy import Hierarchy, find_hierarchy, modularity
from engine.analysis.measures import DegreeProfile, Measures, fit_curve, measure_network, profile_of
from engine.analysis.params import LouvainParams
from engine.analysis.similarity import Similarity, compare, mutual_information
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, quoted
from engine.modules import checks
from engine.modules.params import InputParams, LinkParams, ModulesParams
from engine.modules.subjects import Subject, example_subjects, link_subject, read_subject
from engine.modules.tree import Tree, grow_tree
from engine.network.graph import Network
from engine.runtime.context import RunContext, cache_last_result

_MATRIX_SIDE = 256
_MODULES_DRAWN = 8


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
        """Without what only chooses a view."""
        inputs = params.part(InputParams)
        inputs = inputs.replace(negative="absolute") if params.binary else inputs
        return cls(
            files, params.example, inputs, params.part(LinkParams), params.part(LouvainParams)
        )


@dataclass(frozen=True, eq=False)
class SubjectModules:
    """One subject with its modules."""

    subject: Subject
    hierarchy: Hierarchy
    tree: Tree
    known_q: float | None
    known_nmi: tuple[float, ...]
    """Of each level with the known modules, if there are any."""

    @property
    def network(self) -> Network:
        """The subject's network."""
        return self.subject.reading.network


@dataclass(frozen=True, eq=False)
class Group:
    """Every subject."""

    per_subject: tuple[SubjectModules, ...]
    similarity: Similarity | None
    problem: str = ""
    """Why there is no similarity."""

    def pick(self, subject: int) -> SubjectModules:
        """A subject by its number from 1."""
        if subject > len(self.per_subject):
            raise InputError(f"subject must be from 1 to {len(self.per_subject)}, not {subject}")
        return self.per_subject[subject - 1]


@dataclass(frozen=True, eq=False)
class Matrix:
    """Link density with the nodes sorted by module."""

    title: str
    nodes: int
    density: Floats
    modules: Ints
    """The module in the middle of each block."""


@cache_last_result
def _read(
    context: RunContext, files: tuple[str, ...], example: str, inputs: InputParams
) -> list[Subject]:
    if not files:
        return list(example_subjects(example))
    return context.map("files", lambda inner, file: read_subject(file, inputs, inner.stop), files)


@cache_last_result
def _portraits(context: RunContext, request: ModulesRequest) -> tuple[SubjectModules, ...]:
    def portray(inner: RunContext, raw: Subject) -> SubjectModules:
        return portrait(inner, link_subject(raw, request.links, inner.stop), request.louvain)

    return tuple(
        context.map(
            "networks", portray, _read(context, request.files, request.example, request.inputs)
        )
    )


def portrait(context: RunContext, subject: Subject, params: LouvainParams) -> SubjectModules:
    """Find and describe the modules of one network."""
    network, known = subject.reading.network.undirected(), bool(subject.reading.groups)
    known_q = modularity(network, network.membership, params.resolution) if known else None
    if params.use == "found":
        hierarchy = find_hierarchy(context, network, params)
    elif known_q is None:
        raise InputError(
            f"{quoted(subject.name)} has no known modules; see partition and attribute"
        )
    else:
        hierarchy = Hierarchy((network.membership,), (known_q,), 0)
    agreement = [mutual_information(network.membership, held) for held in hierarchy.levels * known]
    tree = grow_tree(network, hierarchy, context.stop)
    return SubjectModules(subject, hierarchy, tree, known_q, tuple(agreement))


def group(context: RunContext, request: ModulesRequest, full_n: bool) -> Group:
    """Every subject's modules, and how alike they are."""
    per_subject = _portraits(context, request)
    if len(per_subject) == 1:
        return Group(
            per_subject, None, "Similarity needs several files: open a folder or a pattern."
        )
    networks, levels = [p.network for p in per_subject], [p.hierarchy.levels for p in per_subject]
    try:
        return Group(per_subject, compare(networks, levels, full_n, context.stop))
    except InputError as error:
        return Group(per_subject, None, f"The files have no similarity, as {error}.")


def _one(context: RunContext, request: ModulesRequest, subject: int) -> SubjectModules:
    return Group(_portraits(context, request), None).pick(subject)


def matrices(
    context: RunContext, request: ModulesRequest, subject: int, level: int, module: int
) -> list[Matrix]:
    """The whole network at a level, and one module with its submodules."""
    from engine.network.density import link_density

    one = _one(context, request, subject)
    levels, at = one.hierarchy.levels, one.hierarchy.index(level)
    module = min(module - 1, int(levels[at].max()))
    order = np.lexsort((-one.network.degrees(), levels[0]))
    parts = (
        (f"level {at + 1}", order, levels[at]),
        (
            f"module {one.tree.label(at, module)}",
            order[levels[at][order] == module],
            levels[max(at - 1, 0)],
        ),
    )
    drawn = []
    for title, nodes, groups in parts:
        density = link_density(one.network, _MATRIX_SIDE, nodes)
        middles = ((np.arange(len(density)) + 0.5) * len(nodes) / len(density)).astype(int)
        drawn.append(Matrix(title, len(nodes), density, groups[nodes[middles]]))
    return drawn


@cache_last_result
def _measures(context: RunContext, request: ModulesRequest, subject: int) -> DegreeProfile:
    network = _one(context, request, subject).network
    context.report("measures", 0, 1)
    return profile_of(measure_network(network, request.louvain.seed, context.stop), context.stop)


def profile(
    context: RunContext, request: ModulesRequest, subject: int, level: int
) -> DegreeProfile:
    """The measures of one subject."""
    one, whole = _one(context, request, subject), _measures(context, request, subject)
    at = one.hierarchy.index(level)
    by_module = {}
    for module in sorted(np.argsort(-one.tree.levels[at].sizes, kind="stable")[:_MODULES_DRAWN]):
        counts = np.bincount(whole.measures.degrees[one.hierarchy.levels[at] == module])
        curve = fit_curve(np.arange(len(counts), dtype=float), counts / counts.sum())
        by_module[one.tree.label(at, module)] = curve
    return replace(whole, by_module=by_module)


def _raw(context: RunContext, request: ModulesRequest, subject: int) -> Subject:
    _one(context, request, subject)
    return _read(context, request.files, request.example, request.inputs)[subject - 1]


def null_check(
    context: RunContext, request: ModulesRequest, subject: int, count: int
) -> checks.Samples:
    """Q of one subject's network, and of its null networks."""
    return checks.null_modularity(
        context, _raw(context, request, subject), request.links, request.louvain, count
    )


def order_check(
    context: RunContext, request: ModulesRequest, subject: int, count: int
) -> checks.Samples:
    """How far the modules depend on the order in which nodes are visited."""
    return checks.order_stability(
        context, _one(context, request, subject).network, request.louvain, count
    )


def edge_check(context: RunContext, request: ModulesRequest, subject: int) -> checks.EdgeStability:
    """How far the modules depend on the number of edges that are kept."""
    return checks.edge_stability(
        context, _raw(context, request, subject), request.links, request.louvain
    )


def node_columns(
    one: SubjectModules, level: int, measures: Measures | None = None
) -> dict[str, list[Any]]:
    """The per-node table: its module at every level, and its role at one."""
    network, groups = one.network, one.subject.reading.groups
    columns: dict[str, list[Any]] = {
        "name": [network.name(node) for node in range(network.nodes)],
        "degree": network.binary().degrees().tolist(),
    }
    if groups:
        columns["known"] = [groups[group] for group in network.membership.tolist()]
    for at, held in enumerate(one.hierarchy.levels, 1):
        columns[f"level_{at}"] = (held + 1).tolist()
    chosen = one.tree.levels[one.hierarchy.index(level)]
    columns["module"] = (chosen.membership + 1).tolist()
    columns["participation"], columns["z"] = (
        chosen.roles.participation.tolist(),
        chosen.roles.z.tolist(),
    )
    columns["role"] = [f"R{role}" for role in chosen.roles.role.tolist()]
    return columns | {
        key: held.tolist() for key, held in (measures.values if measures else {}).items()
    }

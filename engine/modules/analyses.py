"""The analyses that the Modules tab and ``modtui modules`` ask for, step by step."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.analysis.hierarchy import Hierarchy, find_hierarchy, modularity
from engine.analysis.measures import Measures, Profile, fit_curve, measure_network, profile_of
from engine.analysis.params import LouvainParams
from engine.analysis.similarity import Similarity, compare, mutual_information
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, quoted
from engine.modules import checks
from engine.modules.params import InputParams, LinkParams, ModulesParams
from engine.modules.subjects import Subject, example_subjects, link_subject, read_subject
from engine.modules.tree import Tree, grow_tree
from engine.network.graph import Network
from engine.runtime.context import Work, remembered

_MATRIX_SIDE = 256
_MODULES_DRAWN = 8


@dataclass(frozen=True)
class Study:
    """Everything that decides the modules."""

    files: tuple[str, ...]
    example: str
    inputs: InputParams
    links: LinkParams
    louvain: LouvainParams

    @classmethod
    def of(cls, files: tuple[str, ...], params: ModulesParams) -> Study:
        """Without what only chooses a view."""
        inputs = params.part(InputParams)
        inputs = inputs.replace(negative="absolute") if params.binary else inputs
        return cls(
            files, params.example, inputs, params.part(LinkParams), params.part(LouvainParams)
        )


@dataclass(frozen=True, eq=False)
class Portrait:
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

    portraits: tuple[Portrait, ...]
    similarity: Similarity | None
    problem: str = ""
    """Why there is no similarity."""

    def pick(self, subject: int) -> Portrait:
        """A subject by its number from 1."""
        if subject > len(self.portraits):
            raise InputError(f"subject must be from 1 to {len(self.portraits)}, not {subject}")
        return self.portraits[subject - 1]


@dataclass(frozen=True, eq=False)
class Matrix:
    """Link density with the nodes sorted by module."""

    title: str
    nodes: int
    density: Floats
    modules: Ints
    """The module in the middle of each block."""


@remembered
def _read(work: Work, files: tuple[str, ...], example: str, inputs: InputParams) -> list[Subject]:
    if not files:
        return list(example_subjects(example))
    return work.map("files", lambda inner, file: read_subject(file, inputs, inner.stop), files)


@remembered
def _portraits(work: Work, study: Study) -> tuple[Portrait, ...]:
    def portray(inner: Work, raw: Subject) -> Portrait:
        return portrait(inner, link_subject(raw, study.links, inner.stop), study.louvain)

    return tuple(
        work.map("networks", portray, _read(work, study.files, study.example, study.inputs))
    )


def portrait(work: Work, subject: Subject, params: LouvainParams) -> Portrait:
    """Find and describe the modules of one network."""
    network, known = subject.reading.network.undirected(), bool(subject.reading.groups)
    known_q = modularity(network, network.membership, params.resolution) if known else None
    if params.use == "found":
        hierarchy = find_hierarchy(work, network, params)
    elif known_q is None:
        raise InputError(
            f"{quoted(subject.name)} has no known modules; see partition and attribute"
        )
    else:
        hierarchy = Hierarchy((network.membership,), (known_q,), 0)
    agreement = [mutual_information(network.membership, held) for held in hierarchy.levels * known]
    tree = grow_tree(network, hierarchy, work.stop)
    return Portrait(subject, hierarchy, tree, known_q, tuple(agreement))


def group(work: Work, study: Study, full_n: bool) -> Group:
    """Every subject's modules, and how alike they are."""
    portraits = _portraits(work, study)
    if len(portraits) == 1:
        return Group(portraits, None, "Similarity needs several files: open a folder or a pattern.")
    networks, levels = [p.network for p in portraits], [p.hierarchy.levels for p in portraits]
    try:
        return Group(portraits, compare(networks, levels, full_n, work.stop))
    except InputError as error:
        return Group(portraits, None, f"The files have no similarity, as {error}.")


def _one(work: Work, study: Study, subject: int) -> Portrait:
    return Group(_portraits(work, study), None).pick(subject)


def matrices(work: Work, study: Study, subject: int, level: int, module: int) -> list[Matrix]:
    """The whole network at a level, and one module with its submodules."""
    from engine.network.density import link_density

    one = _one(work, study, subject)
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


@remembered
def _measures(work: Work, study: Study, subject: int) -> Profile:
    network = _one(work, study, subject).network
    work.report("measures", 0, 1)
    return profile_of(measure_network(network, study.louvain.seed, work.stop), work.stop)


def profile(work: Work, study: Study, subject: int, level: int) -> Profile:
    """The measures of one subject."""
    one, whole = _one(work, study, subject), _measures(work, study, subject)
    at = one.hierarchy.index(level)
    by_module = {}
    for module in sorted(np.argsort(-one.tree.levels[at].sizes, kind="stable")[:_MODULES_DRAWN]):
        counts = np.bincount(whole.measures.degrees[one.hierarchy.levels[at] == module])
        curve = fit_curve(np.arange(len(counts), dtype=float), counts / counts.sum())
        by_module[one.tree.label(at, module)] = curve
    return replace(whole, by_module=by_module)


def _raw(work: Work, study: Study, subject: int) -> Subject:
    _one(work, study, subject)
    return _read(work, study.files, study.example, study.inputs)[subject - 1]


def null_check(work: Work, study: Study, subject: int, count: int) -> checks.Samples:
    """Q of one subject's network, and of its null networks."""
    return checks.null_modularity(
        work, _raw(work, study, subject), study.links, study.louvain, count
    )


def order_check(work: Work, study: Study, subject: int, count: int) -> checks.Samples:
    """How far the modules depend on the order in which nodes are visited."""
    return checks.order_stability(work, _one(work, study, subject).network, study.louvain, count)


def edge_check(work: Work, study: Study, subject: int) -> checks.EdgeStability:
    """How far the modules depend on the number of edges that are kept."""
    return checks.edge_stability(work, _raw(work, study, subject), study.links, study.louvain)


def node_columns(
    one: Portrait, level: int, measures: Measures | None = None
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

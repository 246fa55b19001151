"""The JSON of ``modtui modules``."""

from typing import Any

from engine.modules.analyses import Group, SubjectModules
from engine.modules.checks import Samples
from engine.modules.tree import Level
from tui.labs.modules.sources import (
    Sources,
    benchmark_points,
    edge_stability,
    null_models,
    order_stability,
)

_COUNTS_IN_FILE = ("stored_edges", "self_loops", "repeated_edges", "negative_edges")


def describe_subject(result: SubjectModules, level_number: int) -> dict[str, Any]:
    """One network and its modules, with the details of the level that is looked at."""
    subject = result.subject
    network = result.network
    level_index = result.hierarchy.index(level_number)
    level = result.tree.levels[level_index]
    if subject.series is None:
        samples = None
        counts_in_file = {key: getattr(subject.reading, key) for key in _COUNTS_IN_FILE}
    else:
        samples = subject.series.shape[1]
        counts_in_file = dict.fromkeys(_COUNTS_IN_FILE)
    role_totals = level.role_counts.sum(axis=0).tolist()
    return {
        "file": subject.file,
        "part": subject.reading.part or None,
        "format": subject.reading.format,
        "nodes": network.nodes,
        "edges": network.edges,
        "directed": network.directed,
        "weighted": network.weights is not None,
        **counts_in_file,
        "samples": samples,
        "threshold": subject.threshold,
        "notes": subject.reading.notes,
        "q": result.hierarchy.q[-1],
        "repeats": result.hierarchy.repeats,
        "levels": _describe_levels(result),
        "known": _describe_known_modules(result),
        "level": level_index + 1,
        "roles": {f"R{role}": count for role, count in enumerate(role_totals, 1)},
        "modules": [_describe_module(level, module) for module in range(len(level.sizes))],
        "modularity": result.search.modularity,
        "algorithm": result.search.algorithm,
        "consensus": _describe_consensus(result),
    }


def describe_similarity(group: Group) -> dict[str, Any]:
    """How alike the subjects' modules are."""
    similarity = group.similarity
    if similarity is None:
        return dict.fromkeys(("similarity", "similarity_by_level", "representative"))
    return {
        "similarity": similarity.matrices[-1],
        "similarity_by_level": similarity.matrices,
        "representative": group.per_subject[similarity.representative].subject.source,
    }


def _describe_levels(result: SubjectModules) -> list[dict[str, Any]]:
    levels = []
    for index, level in enumerate(result.tree.levels):
        q = result.hierarchy.q[index]
        levels.append(
            {"level": index + 1, "modules": len(level.sizes), "q": q, "sizes": level.sizes}
        )
    return levels


def _describe_consensus(result: SubjectModules) -> dict[str, Any] | None:
    hierarchy = result.hierarchy
    if hierarchy.stability is None:
        return None
    return {
        "runs": hierarchy.repeats,
        "module": hierarchy.levels[-1] + 1,
        "stability": hierarchy.stability,
    }


def _describe_known_modules(result: SubjectModules) -> dict[str, Any] | None:
    groups = result.subject.reading.groups
    if not groups:
        return None
    return {"groups": len(groups), "q": result.known_q, "nmi": result.known_nmi}


def _describe_module(level: Level, module: int) -> dict[str, Any]:
    return {
        "size": level.sizes[module],
        "submodules": level.submodules[module],
        **level.census(module)._asdict(),
    }


def _describe_samples(samples: Samples) -> dict[str, Any]:
    return {
        network: {"lowest": values[:, 0], "highest": values[:, 1]}
        for network, values in samples.items()
    }


def _describe_nulls(sources: Sources) -> object:
    return _describe_samples(null_models(sources))


def _describe_order(sources: Sources) -> object:
    return _describe_samples(order_stability(sources))


def _describe_edges(sources: Sources) -> object:
    stability = edge_stability(sources)
    return {"edges": stability.edges, "similarity_by_level": stability.similarity.matrices}


def _describe_benchmark(sources: Sources) -> object:
    return [vars(point) for point in benchmark_points(sources)]


CHECKS = {
    "nulls": _describe_nulls,
    "order": _describe_order,
    "edges": _describe_edges,
    "benchmark": _describe_benchmark,
}
"""Runs each of the paper's checks and gives its JSON. A check's view has the same name."""

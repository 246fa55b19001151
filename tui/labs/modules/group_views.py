"""Figures of several subjects, and of the paper's checks."""

from collections.abc import Sequence

import numpy as np

from engine.analysis.similarity import Similarity
from engine.base.statistics import mean_of
from engine.modules.checks import BenchmarkPoint, EdgeStability, Samples
from tui.figures.kinds import Axis, Chart, Figure, HeatMap, Message, Panels, Series, Table
from tui.labs.modules.focus import Focus


def subjects(focus: Focus) -> Figure:
    """A row for each file."""
    group, rows = focus.group, []
    alike = (
        group.similarity.others().tolist()
        if group.similarity
        else [np.nan] * len(group.per_subject)
    )
    for at, (one, mean) in enumerate(zip(group.per_subject, alike, strict=True), 1):
        count, q = len(one.tree.levels[-1].sizes), round(one.hierarchy.q[-1], 4)
        sizes = one.network.nodes, one.network.edges
        rows.append(
            (f"{at} {one.subject.name}", q, round(mean, 3), count, len(one.tree.levels), *sizes)
        )
    columns = ("subject", "Q", "alike", "modules", "levels", "nodes", "edges")
    return Table(columns, rows, focus.subject, caption=_representative(focus))


def similarity(focus: Focus) -> Figure:
    """NMI between subjects, at the highest and the lowest level."""
    if not (found := focus.group.similarity):
        return Message(focus.group.problem)
    names = tuple(str(at + 1) for at in range(len(focus.group.per_subject)))
    return Panels(_end_levels(found, "subject", names), caption=_representative(focus))


def by_level(focus: Focus) -> Figure:
    """Whether pairs that are alike at the top are alike at the bottom too."""
    if not (found := focus.group.similarity):
        return Message(focus.group.problem)
    low, high = (found.matrices[at][np.triu_indices(len(found.matrices[0]), 1)] for at in (0, -1))
    words = (
        f"mean NMI {np.nanmean(high):.2f} at the highest level, {np.nanmean(low):.2f} at the lowest"
    )
    series = Series("", high, low, style="points", name="pairs of subjects")
    return Chart((series,), Axis("highest level"), Axis("NMI, lowest level"), caption=words)


def nulls(samples: Samples) -> Figure:
    """Single Louvain runs on the network and on its nulls."""
    observed, rows = samples["observed"][:, 1].mean(), []
    for kind, held in samples.items():
        above = None if kind == "observed" else f"{(held[:, 1] >= observed).sum()} of {len(held)}"
        rows.append((kind, mean_of(held[:, 1]), mean_of(held[:, 0]), above))
    words = "Means of single Louvain runs. A rewired network keeps every degree."
    return Table(("network", "highest Q", "lowest Q", "as high"), rows, caption=words)


def order(samples: Samples) -> Figure:
    """How alike two runs are."""
    rows = [
        (kind, *(f"{held[:, at].mean():.3f} (sd {held[:, at].std():.3f})" for at in (0, 1)))
        for kind, held in samples.items()
    ]
    words = "NMI between runs that visit the nodes in different orders."
    return Table(("network", "lowest level", "highest level"), rows, caption=words)


def edge_counts(stability: EdgeStability) -> Figure:
    """NMI between the modules at different numbers of edges."""
    return Panels(_end_levels(stability.similarity, "edges", tuple(map(str, stability.edges))))


def benchmark(points: Sequence[BenchmarkPoint]) -> Figure:
    """How well the planted groups are found."""
    rhos = [point.rho for point in points]
    curves = {
        "lowest level": [p.lowest for p in points],
        "second level": [p.second for p in points],
    }
    series = tuple(
        Series(label, rhos, [e.value for e in held], [e.error for e in held], at)
        for at, (label, held) in enumerate(curves.items())
    )
    return Chart(
        series,
        Axis("mixing ρ"),
        Axis("NMI", high=1),
        caption="640 nodes in 64, 16 and 4 planted groups.",
    )


def _end_levels(
    found: Similarity, label: str, names: tuple[str, ...]
) -> tuple[tuple[str, Figure], ...]:
    off = ~np.eye(len(names), dtype=bool)
    plots = []
    for title, matrix in (("highest", found.matrices[-1]), ("lowest", found.matrices[0])):
        axes = Axis(label, names=names), Axis(title, names=names)
        plots.append(("", HeatMap(np.where(off, matrix, np.nan), "NMI", *axes, square=True)))
    return tuple(plots)


def _representative(focus: Focus) -> str:
    if not (found := focus.group.similarity):
        return ""
    at = found.representative
    return f"most representative: {at + 1}, {focus.group.per_subject[at].subject.name}"

"""The figures of the checks: whether the modules can be trusted."""

from collections.abc import Sequence

import numpy as np

from engine.base.statistics import Estimate, mean_of
from engine.modules.analyses import Reliability
from engine.modules.checks import BenchmarkPoint, EdgeStability, Samples
from tui.figures.kinds import Axis, Chart, Panels, Series, Table
from tui.labs.modules.group_views import NMI_MEANING, similarity_maps


def nulls(samples: Samples) -> Table:
    """The Q of single runs on the network, and on its null networks."""
    observed_q = samples["observed"][:, 1].mean()
    rows = []
    for kind, scores in samples.items():
        lowest, highest = scores.T
        as_high = None
        if kind != "observed":
            as_high = f"{(highest >= observed_q).sum()} of {len(highest)}"
        rows.append((kind, mean_of(highest), mean_of(lowest), as_high))
    warning = ""
    if "weight-shuffled" in samples:
        warning = "if most pairs are linked, rewiring changes little: go by weight-shuffled"
    return Table(
        columns=("network", "highest Q", "lowest Q", "as high"),
        rows=rows,
        caption="Q at the highest and lowest level. Rewiring keeps every degree.",
        warning=warning,
    )


def order(samples: Samples) -> Table:
    """How alike two runs are that visit the nodes in different orders."""
    rows = []
    for kind, similarities in samples.items():
        cells = [f"{level.mean():.3f} (sd {level.std():.3f})" for level in similarities.T]
        rows.append((kind, *cells))
    return Table(
        columns=("network", "lowest level", "highest level"),
        rows=rows,
        caption="NMI between searches that visit the nodes in different orders; 1 is identical.",
    )


def reliability(result: Reliability) -> Panels:
    """Both tables, above the Q of every single run."""
    figures = (
        ("Q at the highest and lowest level, against chance", nulls(result.nulls)),
        ("Similarity of two searches (NMI; 1 is identical)", order(result.order)),
        ("Q of each search", _q_of_each_run(result.nulls)),
    )
    return Panels(figures, columns=1, warning=result.warning)


def _q_of_each_run(samples: Samples) -> Chart:
    series = []
    for colour, (kind, scores) in enumerate(samples.items()):
        runs = np.arange(1, len(scores) + 1)
        series.append(Series(kind, x=runs, y=scores[:, 1], colour=colour, style="points"))
    return Chart(tuple(series), x=Axis("run", whole=True), y=Axis("Q", low=0))


def edge_counts(stability: EdgeStability) -> Panels:
    """The NMI between the modules at different numbers of edges."""
    names = tuple(str(edges) for edges in stability.edges)
    return similarity_maps(stability.similarity, Axis("edges", names=names))


def benchmark(points: Sequence[BenchmarkPoint]) -> Chart:
    """How well the planted groups are found."""
    rhos = [point.rho for point in points]

    def curve(label: str, estimates: list[Estimate], colour: int) -> Series:
        values = [estimate.value for estimate in estimates]
        errors = [estimate.error for estimate in estimates]
        return Series(label, x=rhos, y=values, errors=errors, colour=colour)

    return Chart(
        series=(
            curve("lowest level", [point.lowest for point in points], colour=0),
            curve("second level", [point.second for point in points], colour=1),
        ),
        x=Axis("mixing ρ"),
        y=Axis("NMI", high=1),
        caption=f"Found against planted modules, in 640 synthetic nodes.\n{NMI_MEANING}",
    )

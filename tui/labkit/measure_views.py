"""Measures against degree, for every lab that has a network."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from engine.analysis.measures import MEASURES, Curve, DegreeProfile
from tui.figures.kinds import Axis, Chart, Figure, Message, Panels, Series, Table
from tui.labkit.view import View

if TYPE_CHECKING:
    from engine.analysis.slopes import SlopeRow

S = TypeVar("S")

_PAIRS = (
    ("clustering", "Clustering and neighbour degree", ("clustering", "neighbour_degree")),
    ("centrality", "Closeness and betweenness", ("closeness", "betweenness")),
    ("core", "Eigenvector centrality and rich club", ("eigenvector", "rich_club")),
)
_SHORT = ("P(k)", "C(k)", "k_nn", "close", "betw", "eigen", "rich", "rich N", "tail")
_ILLUSTRATED = ("distribution", "clustering")
"""The measures whose points are drawn under a table of slopes, where there is room."""
_DEGREE = Axis("degree k", "log")


def measure_views(compute: Callable[[S], DegreeProfile]) -> list[View[S, DegreeProfile]]:
    """Four pairs of log-log plots, and the table of their slopes."""
    views = [
        View(key="degrees", title="Degree distribution", compute=compute, draw=degree_distribution)
    ]
    for key, title, measures in _PAIRS:
        draw = partial(_side_by_side, measures)
        views.append(View(key=key, title=title, compute=compute, draw=draw))
    views.append(
        View(key="slopes", title="Log-log slopes against degree", compute=compute, draw=slope_table)
    )
    return views


def _side_by_side(measures: Sequence[str], profile: DegreeProfile) -> Figure:
    plots = tuple(("", _plot(profile, measure)) for measure in measures)
    caption = ""
    if any(measure in profile.measures.sampled for measure in measures):
        caption = profile.measures.note
    return Panels(plots, caption=caption)


def slope_table(profile: DegreeProfile) -> Table:
    """Each slope, with the error of its fit."""
    sampled = profile.measures.sampled
    rows = [
        (
            MEASURES[key],
            curve.slope,
            len(curve.x),
            f"{sampled[key]:,} nodes" if key in sampled else "no",
        )
        for key, curve in profile.curves.items()
    ]
    return Table(
        ("measure", "slope", "points", "sampled"),
        rows,
        caption=_power_law(profile),
        illustration=_side_by_side(_ILLUSTRATED, profile),
    )


def rows_table(rows: Sequence["SlopeRow"]) -> Figure:
    """Table I: the slopes of several networks."""
    if not rows:
        return Message("No series has a visibility graph.")
    notes = [f"{row.label}: {row.note}" for row in rows if row.note]
    if len({row.note for row in rows}) == 1:
        notes = [rows[0].note]  # it is true of them all
    return Table(
        ("network", *_SHORT, "graphs", "edges"),
        [(row.label, *row.slopes.values(), row.networks, round(row.edges)) for row in rows],
        caption="\n".join(notes),
        terse=True,
        illustration=Panels(tuple(("", _points_of_rows(rows, key)) for key in _ILLUSTRATED)),
    )


def _points_of_rows(rows: Sequence["SlopeRow"], key: str) -> Chart:
    """The points to which one column's slopes were fitted."""
    series = []
    for colour, row in enumerate(rows):
        if curve := row.curves.get(key):
            series.append(Series(row.label, curve.x, curve.y, colour=colour, style="points"))
    return Chart(tuple(series), _DEGREE, Axis(MEASURES[key], "log"))


def describe_profile(profile: DegreeProfile) -> dict[str, Any]:
    """For JSON."""
    fit = profile.power_law
    return {
        "curves": {key: _describe_curve(curve) for key, curve in profile.curves.items()},
        "by_module": {key: _describe_curve(curve) for key, curve in profile.by_module.items()},
        "power_law": fit and fit._asdict(),
        "sampled": dict(profile.measures.sampled),
    }


def describe_rows(rows: Sequence["SlopeRow"]) -> list[dict[str, Any]]:
    """For JSON."""
    return [
        {
            "label": row.label,
            "networks": row.networks,
            "edges": row.edges,
            "slopes": dict(row.slopes),
            "note": row.note,
        }
        for row in rows
    ]


def _describe_curve(curve: Curve) -> dict[str, Any]:
    return {"x": curve.x, "y": curve.y, "slope": curve.slope.value, "slope_se": curve.slope.error}


def _plot(profile: DegreeProfile, key: str) -> Figure:
    curve = profile.curves[key]
    if not len(curve.x):
        return Message(f"{MEASURES[key]} is nowhere above 0.")
    ends = curve.x[[0, -1]]
    series = (
        Series("", curve.x, curve.y, style="points", name=MEASURES[key]),
        Series(
            "", ends, np.exp(curve.intercept) * ends**curve.slope.value, None, 1, "dotted", "fit"
        ),
    )
    return Chart(series, _DEGREE, Axis(MEASURES[key], "log"), key=f"slope {curve.slope}")


def degree_distribution(profile: DegreeProfile) -> Figure:
    """P(k) of the whole network, and of its largest modules."""
    plots = [_plot(profile, "distribution")]
    if len(profile.by_module) > 1:
        series = tuple(
            Series(label, curve.x, curve.y, colour=colour, style="points", name=f"module {label}")
            for colour, (label, curve) in enumerate(profile.by_module.items())
        )
        plots.append(
            Chart(series, _DEGREE, Axis("by module", "log"), names=tuple(profile.by_module))
        )
    return Panels(tuple(("", plot) for plot in plots), caption=_power_law(profile))


def _power_law(profile: DegreeProfile) -> str:
    if not (fit := profile.power_law):
        return ""
    return (
        f"power law {fit.exponent:.2f} ± {fit.error:.2f} for k≥{fit.k_min} "
        f"({fit.tail:,} nodes, KS {fit.distance:.2f})"
    )

"""Figures of a sweep of landscapes."""

import string
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.base.parameters import format_value
from engine.base.statistics import Estimate
from engine.landscape.following import follow_attractors
from engine.landscape.params import LandscapeParams
from engine.landscape.result import RUGGED_ABOVE
from engine.sweeps.results import Point, Results
from tui.figures.kinds import GREY, Axis, Chart, Figure, Mark, Message, Panels, Series, Table
from tui.figures.lines import number
from tui.labkit.curve_chart import curve_chart
from tui.labkit.curve_tables import results_table
from tui.labkit.curves import Curves, member_label, symbol
from tui.labs.landscape.wording import COLOURED_RANKS, count_words, percent

_THINNEST_LAYER = 0.03
"""An attractor that never has this share would be drawn as specks, and joins the others."""
_ORDINALS = ("1st", "2nd", "3rd", "4th", "5th", "6th", "7th", "8th")


class _Exact(Estimate):
    """Prints without its error, but keeps that column in a CSV file."""

    def __str__(self) -> str:
        return number(float(self.value))


class _Layer(NamedTuple):
    """One area of the stacked shares."""

    name: str
    shares: list[float]
    colour: int


def landmarks(results: Results) -> tuple[Mark, ...]:
    """r_c, where r is on the x axis and every curve has the same."""
    if results.plan.x != "r":
        return ()
    values = {point.r_c for point in results.plan.points if isinstance(point, LandscapeParams)}
    if len(values) > 1:
        return ()
    return tuple(Mark(value, "r_c") for value in values if value)


def draw_table(curves: Curves) -> Table:
    """The main measures of each point."""
    keys = ["count", "entropy", "share_1", "share_2", "unseen"]
    if _has_null(curves):
        keys += ["null_count", "null_entropy"]
    table = results_table(curves, list(dict.fromkeys((*keys, curves.results.measure.key))))
    rows = [[_without_idle_error(cell) for cell in row] for row in table.rows]
    return replace(table, rows=rows, warning=_lower_bounds(curves))


def _without_idle_error(cell: object) -> object:
    """An exact count is the same in every repeat, and "4.000 ± 0.000" would only puzzle."""
    if isinstance(cell, Estimate) and cell.error == 0 and cell.bound is None:
        return _Exact(cell.value, 0.0)
    return cell


def draw_count(curves: Curves) -> Figure:
    """The number of attractors, on a logarithmic axis if it varies a lot."""
    chart = _against_null(curves, "count", "attractors")
    if not isinstance(chart, Chart):
        return chart
    chart = replace(chart, caption=_count_findings(curves))
    counts = np.concatenate([series.y for series in chart.series])
    if np.nanmax(counts) > 30 * max(np.nanmin(counts), 1):
        return replace(chart, y=Axis("attractors", "log"))
    return replace(chart, y=Axis("attractors", low=0, whole=True))


def draw_entropy(curves: Curves) -> Figure:
    """The entropy of the shares."""
    return _against_null(curves, "entropy", "entropy, bits")


def draw_count_and_entropy(curves: Curves) -> Figure:
    """Both, side by side."""
    charts = [replace(draw(curves), warning="", caption="") for draw in (draw_count, draw_entropy)]
    return Panels(
        tuple(("", chart) for chart in charts),
        caption=_count_findings(curves),
        warning=_lower_bounds(curves),
    )


def draw_largest(curves: Curves) -> Figure:
    """The largest share beside the null's; for the model, which has no null, the first four."""
    keys = ("share_1", "share_2", "share_3", "share_4")
    if _has_null(curves):
        return _against_null(curves, "share_1", "largest share")
    chart = curve_chart(curves, keys, "share", caption="")
    if not isinstance(chart, Chart):
        return chart
    return replace(chart, y=replace(chart.y, high=None, percent=True))


def draw_measure(curves: Curves) -> Figure:
    """The measure that the plan singles out."""
    chart = curve_chart(curves, [curves.results.measure.key])
    return replace(chart, warning=_lower_bounds(curves))


def draw_shares(curves: Curves) -> Figure:
    """The basins stacked along the sweep: followed one by one, or for the model by rank."""
    frame = curve_chart(curves, ("share_1",), caption="")
    points = curves.results.curves[curves.member]
    if len(points) < 2 or not isinstance(frame, Chart):
        return Message("Shares are stacked along a sweep, and this one has a single point so far.")
    positions = [getattr(point.params, curves.x.name) for point in points]
    if curves.x.options:
        positions = [frame.x.names.index(format_value(value)) for value in positions]

    if _has_null(curves):
        layers = _followed_layers(curves, points)
        marked = curves.place(curves.nearest())
        explanation = f"Each colour follows one attractor. Its number is its rank at {marked}."
    else:
        layers = _ranked_layers(points)
        explanation = "Each network has patterns of its own, so basins are stacked by rank."
    layers = [layer for layer in layers if max(layer.shares) >= _THINNEST_LAYER]
    series = [Series(name, positions, shares, colour=colour) for name, shares, colour in layers]

    unsettled = np.array([point.extras["unconverged"] / point.extras["starts"] for point in points])
    others = 1 - unsettled - sum(np.array(layer.shares) for layer in layers)
    others = np.maximum(others, 0).round(9)
    if others.any() or not series:
        series.append(Series("others", positions, others, colour=GREY))
    findings = [_largest_at_the_ends(curves, points), explanation]
    if unsettled.any():
        findings.insert(0, "The gap at the top is the starts that never settled.")
    return Chart(
        series=tuple(series),
        x=frame.x,
        y=Axis("share", low=0, high=1, percent=True),
        marks=frame.marks,
        stacked=True,
        caption="\n".join(findings),
        warning=""
        if layers
        else f"too rugged: no basin reaches {_THINNEST_LAYER:.0%} of the starts",
        state=member_label(curves.results, curves.member),
    )


def _ranked_layers(points: list[Point]) -> list[_Layer]:
    by_rank = np.array([point.extras["shares"] for point in points]).T.tolist()
    return [_Layer(name, by_rank[rank], colour=rank) for rank, name in enumerate(_ORDINALS)]


def _followed_layers(curves: Curves, points: list[Point]) -> list[_Layer]:
    """An attractor has the number and the colour that the gallery gives it at the marked point.

    One that is absent there gets a letter, and a colour that is left over.
    """
    marked = points.index(curves.nearest())
    ranked_states = points[marked].extras["leading_states"]
    tracks = follow_attractors(points)[:COLOURED_RANKS]
    ranks = {}
    for index, track in enumerate(tracks):
        if track.states[marked] is not None:
            ranks[index] = ranked_states.index(track.states[marked])
    spare_colours = [colour for colour in range(COLOURED_RANKS) if colour not in ranks.values()]

    letters = iter(string.ascii_lowercase)
    layers = []
    for index, track in enumerate(tracks):
        rank = ranks.get(index)
        if not track.latest.strip("0"):
            name = "no activity"
        elif rank is None:
            name = f"({next(letters)})"
        else:
            name = f"#{rank + 1}"
        if rank is None or rank >= COLOURED_RANKS:
            layers.append(_Layer(name, track.shares, colour=spare_colours.pop()))
        else:
            layers.append(_Layer(name, track.shares, colour=rank))
    return layers


def _largest_at_the_ends(curves: Curves, points: list[Point]) -> str:
    ends = [
        f"{percent(point.estimates['share_1'].value)} at {curves.place(point)}"
        for point in (points[0], points[-1])
    ]
    return f"Largest basin: {', '.join(ends)}."


def _count_findings(curves: Curves) -> str:
    """The count at both ends of the sweep. For a user's data, first that beside its null."""
    points = curves.results.curves[curves.member]
    ends = dict.fromkeys(
        f"{count_words(point)} at {curves.place(point)}" for point in (points[0], points[-1])
    )
    findings = [f"The count is {', and '.join(ends)}."]
    if _has_null(curves):
        point = curves.nearest()
        null = count_words(point, of_null=True)
        own = f"The count at {curves.place(point)} is {count_words(point)}"
        findings.insert(0, f"{own}, and {null} if shuffled.")
        findings.append("The null shuffles the couplings: weights and signs stay, modules go.")
    return "\n".join(findings)


def _has_null(curves: Curves) -> bool:
    params = curves.results.plan.base
    assert isinstance(params, LandscapeParams)
    return not params.is_model


def _against_null(curves: Curves, key: str, label: str) -> Figure:
    """A single curve is named by whose it is, since the axis names the measure."""
    keys = [key]
    names = [""]
    if _has_null(curves):
        keys.append(f"null_{key}")
        names = ["yours", "shuffled"]
    chart = curve_chart(curves, keys, label, caption="")
    if isinstance(chart, Chart) and len(chart.series) == len(keys):
        renamed = zip(chart.series, names, strict=True)
        chart = replace(chart, series=tuple(replace(line, label=name) for line, name in renamed))
    return replace(chart, warning=_lower_bounds(curves))


def _lower_bounds(curves: Curves) -> str:
    """Where a census was far from complete, so that the curves are too low."""
    places = []
    for key, whose in (("unseen", ""), ("null_unseen", "when shuffled, ")):
        rugged = [p for p in curves.results.points if p.estimates[key].value > RUGGED_ABOVE]
        if rugged:
            places.append(f"{whose}at {_span(curves, rugged)}")
    if not places:
        return ""
    return f"too rugged {' and '.join(places)}: lower bounds"


def _span(curves: Curves, points: list[Point]) -> str:
    values = sorted({getattr(point.params, curves.x.name) for point in points})
    ends = dict.fromkeys((format_value(values[0]), format_value(values[-1])))
    return f"{symbol(curves.x)} = {' to '.join(ends)}"

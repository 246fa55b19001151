"""Figures of a sweep of landscapes."""

import string
from dataclasses import replace

import numpy as np

from engine.base.parameters import format_value
from engine.landscape.following import follow_attractors
from engine.landscape.params import LandscapeParams
from engine.landscape.result import RUGGED_ABOVE
from engine.sweeps.results import Point, Results
from tui.figures.kinds import GREY, Axis, Chart, Figure, Mark, Message, Panels, Series, Table
from tui.labkit.curve_chart import curve_chart
from tui.labkit.curve_tables import results_table
from tui.labkit.curves import Curves, member_label, symbol

_STACKED = 6
_ORDINALS = ("largest", "2nd", "3rd", "4th", "5th", "6th")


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
    return replace(table, warning=_lower_bounds(curves))


def draw_count(curves: Curves) -> Figure:
    """The number of attractors, on a logarithmic axis if it varies a lot."""
    chart = _against_null(curves, "count", "attractors")
    if not isinstance(chart, Chart):
        return chart
    counts = np.concatenate([series.y for series in chart.series])
    if np.nanmax(counts) > 30 * max(np.nanmin(counts), 1):
        return replace(chart, y=Axis("attractors", "log"))
    return replace(chart, y=Axis("attractors", low=0, whole=True))


def draw_entropy(curves: Curves) -> Figure:
    """The entropy of the shares."""
    return _against_null(curves, "entropy", "entropy, bits")


def draw_count_and_entropy(curves: Curves) -> Figure:
    """Both, side by side."""
    charts = [replace(draw(curves), warning="") for draw in (draw_count, draw_entropy)]
    return Panels(tuple(("", chart) for chart in charts), warning=_lower_bounds(curves))


def draw_largest(curves: Curves) -> Figure:
    """The largest share beside the null's; for the model, which has no null, the first four."""
    keys = ("share_1", "share_2", "share_3", "share_4")
    if _has_null(curves):
        return curve_chart(curves, ("share_1", "null_share_1"), "largest share", caption="")
    return curve_chart(curves, keys, "share", caption="")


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
        caption = "Each colour follows one attractor. Its number is its rank at the marked point."
    else:
        by_rank = np.array([point.extras["shares"] for point in points]).T
        layers = dict(zip(_ORDINALS, by_rank.tolist(), strict=False))
        caption = "Each network has patterns of its own, so basins are stacked by rank."
    series = [
        Series(name, positions, shares, colour=colour)
        for colour, (name, shares) in enumerate(layers.items())
    ]
    unsettled = np.array([point.extras["unconverged"] / point.extras["starts"] for point in points])
    stacked = np.array(list(layers.values())).sum(axis=0)
    others = np.maximum(1 - unsettled - stacked, 0).round(9)
    series.append(Series("all others", positions, others, colour=GREY))
    if unsettled.any():
        caption += "\nThe gap at the top is the starts that never settled."
    return Chart(
        series=tuple(series),
        x=frame.x,
        y=Axis("share of starts", low=0, high=1, percent=True),
        marks=frame.marks,
        stacked=True,
        caption=caption,
        state=member_label(curves.results, curves.member),
    )


def _followed_layers(curves: Curves, points: list[Point]) -> dict[str, list[float]]:
    """The shares of the main attractors by name. One that is absent at the mark gets a letter."""
    marked = points.index(curves.nearest())
    ranked_states = points[marked].extras["leading_states"]
    letters = iter(string.ascii_lowercase)
    layers = {}
    for track in follow_attractors(points)[:_STACKED]:
        state = track.states[marked]
        if not track.latest.strip("0"):
            name = "a = 0"
        elif state is None:
            name = f"({next(letters)})"
        else:
            name = f"#{ranked_states.index(state) + 1}"
        layers[name] = track.shares
    return layers


def _has_null(curves: Curves) -> bool:
    params = curves.results.plan.base
    assert isinstance(params, LandscapeParams)
    return not params.is_model


def _against_null(curves: Curves, key: str, label: str) -> Figure:
    keys = [key]
    if _has_null(curves):
        keys.append(f"null_{key}")
    return replace(curve_chart(curves, keys, label, caption=""), warning=_lower_bounds(curves))


def _lower_bounds(curves: Curves) -> str:
    """Where a census was far from complete, so that the curves are too low."""
    places = []
    for key, whose in (("unseen", ""), ("null_unseen", "for the null ")):
        rugged = [p for p in curves.results.points if p.estimates[key].value > RUGGED_ABOVE]
        if rugged:
            places.append(f"{whose}at {_span(curves, rugged)}")
    if not places:
        return ""
    return f"only lower bounds {' and '.join(places)}: too rugged to exhaust"


def _span(curves: Curves, points: list[Point]) -> str:
    values = sorted({getattr(point.params, curves.x.name) for point in points})
    ends = dict.fromkeys((format_value(values[0]), format_value(values[-1])))
    return f"{symbol(curves.x)} = {' to '.join(ends)}"

"""Measures against the swept parameter, as a chart that suits any lab."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np

from engine.base.parameters import Parameter, format_value
from engine.sweeps.model import Measure
from engine.sweeps.plan import Values
from engine.sweeps.results import Results
from tui.figures.kinds import Axis, Chart, Figure, MarkedPoint, Message, Series
from tui.figures.lines import number
from tui.labkit.command_line import plan_difference
from tui.labkit.curves import Curves, marks_on, member_label, symbol, x_scale_for
from tui.labkit.wording import interval, position

_LEAST_CLOSE_UP = 0.05
"""A close-up spans at least this fraction of the curve's height."""
_CLOSE_UP_STEP = 0.02


class _Curve(NamedTuple):
    """One curve of the sweep or of an overlay."""

    results: Results
    member: Values
    name: str


def curve_chart(
    curves: Curves,
    keys: Sequence[str],
    label: str = "",
    *,
    column: str = "",
    close: bool = False,
    caption: str | None = None,
) -> Figure:
    """Measures against x. One or two are drawn for the whole family; more, for one curve.

    Args:
        curves: The results.
        keys: The measures.
        label: The label of the y axis; by default the name of the first measure.
        column: The heading of the values in a CSV file, if that is not the label.
        close: Fit the y axis to the top of the curves.
        caption: By default the peaks, if the chosen measure is among the keys.
    """
    results = curves.results
    measures = [curves.plan.model.measures[key] for key in keys]
    overlays = [overlay for overlay in curves.overlays if overlay.plan.x == results.plan.x]
    drawn = _all_curves(results, overlays)
    state = ""
    if len(measures) > 2:
        state = member_label(results, curves.member)
        drawn = [_Curve(results, curves.member, state)]

    x_values = _x_values(curves.x, [results, *overlays])
    series = _all_series(curves.x, x_values, drawn, measures)
    if not any(np.isfinite(curve.y).any() for curve in series):
        first = measures[0]
        return Message(f"Not defined for these settings ({first.label}: {first.meaning}).")

    y = Axis(
        label or measures[0].title,
        percent=all(measure.is_percentage for measure in measures),
        column=column or label or measures[0].label,
    )
    if close:
        y = replace(y, low=_bottom_of_close_up(series))
    elif all(measure.is_fraction for measure in measures):
        y = replace(y, low=0, high=1)

    key = ""
    solid_and_dotted = None
    if len(measures) == 2 and len(drawn) > 1:
        key = f"line {measures[0].title}, dots {measures[1].title}"
        if any(curve.style == "dotted" for curve in series):
            solid_and_dotted = (measures[0].title, measures[1].title)
    shows_peaks = results.measure in measures
    if caption is None:
        caption = "\n".join(peak_findings(curves)) if shows_peaks else ""
    return Chart(
        series=tuple(series),
        x=_x_axis(curves.x, x_values),
        y=y,
        marks=marks_on(curves, x_values),
        points=_marked_peaks(drawn, measures) if shows_peaks else (),
        key=key,
        solid_and_dotted=solid_and_dotted,
        caption=caption,
        state=state,
    )


def peak_findings(curves: Curves) -> list[str]:
    """A line for each curve, the current one first. A family begins with a line for all."""
    results = curves.results
    judged = [member for member in curves.members if member in results.peaks]
    if len(judged) > 1 and not any(map(results.best_peak, judged)):
        return [f"none of the {len(judged)} curves has a significant peak"]
    lines = []
    for member in judged:
        line = f"no significant peak in {results.measure.plain}"
        if peak := results.best_peak(member):
            line = f"peak at {symbol(curves.x)}={position(peak)} (95%: {interval(peak)})"
        for mark in curves.landmarks(results)[:1]:
            line += f" · {mark.label} {number(mark.x, 3)}"
        if name := member_label(results, member):
            line = f"{name}: {line}"
        lines.append(line)
    if len(judged) > 1:
        lines.insert(0, _all_peaks(results))
    return lines


def _all_peaks(results: Results) -> str:
    items = []
    flat = []
    for member in results.peaks:
        name = member_label(results, member)
        if peak := results.best_peak(member):
            items.append(f"{position(peak)} for {name}")
        else:
            flat.append(name)
    if flat:
        items.append(f"none for {', '.join(flat)}")
    return f"peaks: {' · '.join(items)}"


def _all_curves(results: Results, overlays: Sequence[Results]) -> list[_Curve]:
    curves = []
    for member in results.curves:
        name = member_label(results, member)
        if overlays:
            name = f"{results.name} {name}".strip() or "now"
        curves.append(_Curve(results, member, name))
    for overlay in overlays:
        source = overlay.name or f"pin {plan_difference(overlay.plan, results.plan)}"
        for member in overlay.curves:
            name = f"{source} {member_label(overlay, member)}".strip()
            curves.append(_Curve(overlay, member, name))
    return curves


def _x_values(x: Parameter, all_results: Sequence[Results]) -> list[Any]:
    values: list[Any] = []
    for results in all_results:
        values += results.axes[x.name]
    return list(dict.fromkeys(values))


def _all_series(
    x: Parameter, x_values: list[Any], drawn: Sequence[_Curve], measures: Sequence[Measure]
) -> list[Series]:
    """A single curve gives each measure a colour. Several get a colour each, for all measures."""
    series = []
    for curve_number, curve in enumerate(drawn):
        points = curve.results.curves[curve.member]
        positions = [getattr(point.params, x.name) for point in points]
        if x.options:
            positions = [x_values.index(value) for value in positions]
        for measure_number, measure in enumerate(measures):
            label = measure.title
            colour = measure_number
            if len(drawn) > 1:
                label = curve.name if measure_number == 0 else ""
                colour = curve_number
            elif len(measures) == 1:
                label = ""  # the axis names it
            # Where colour tells curves apart, something else must tell their two measures apart.
            dotted = len(drawn) > 1 and measure_number == 1
            series.append(
                Series(
                    label=label,
                    x=positions,
                    y=[point.estimates[measure.key].value for point in points],
                    errors=[point.estimates[measure.key].error for point in points],
                    colour=colour,
                    style=_line_style(x, curve, dotted=dotted),
                    name=f"{measure.label} {curve.name}".strip(),
                )
            )
    return series


def _line_style(
    x: Parameter, curve: _Curve, *, dotted: bool
) -> Literal["line", "dotted", "points"]:
    results = curve.results
    measured = len(results.curves[curve.member])
    # A line between the first few points would suggest what has not been measured.
    if results.done < results.total and measured < len(results.axes[x.name]) / 3:
        return "points"
    if dotted and not x.options:
        return "dotted"
    return "line"


def _marked_peaks(drawn: Sequence[_Curve], measures: Sequence[Measure]) -> tuple[MarkedPoint, ...]:
    points = []
    for curve_number, curve in enumerate(drawn):
        peak = curve.results.best_peak(curve.member)
        if peak is None or curve.results.measure not in measures:
            continue
        label = ""
        colour = curve_number
        if len(drawn) == 1:
            label = f"peak {position(peak)}"
            colour = measures.index(curve.results.measure)
        points.append(MarkedPoint(peak.x, peak.height, label, colour, (peak.low, peak.high)))
    return tuple(points)


def _x_axis(parameter: Parameter, values: list[Any]) -> Axis:
    if parameter.options:
        names = tuple(map(format_value, values))
        return Axis(parameter.title, names=names, column=parameter.label)
    return Axis(
        parameter.title,
        scale=x_scale_for(parameter, values),
        low=min(values),
        high=max(values),
        whole=parameter.is_integer,
        column=parameter.label,
    )


def _bottom_of_close_up(all_series: Sequence[Series]) -> float:
    """Far enough under each curve's top to show how it falls after it, with a margin."""
    bottom = math.inf
    lowest = math.inf
    for series in all_series:
        y = np.asarray(series.y, float)
        if not np.isfinite(y).any():
            continue
        top = int(np.nanargmax(y))
        fall = y[top] - np.nanmin(y[top:])
        bottom = min(bottom, y[top] - max(1.5 * fall, _LEAST_CLOSE_UP * abs(y[top])))
        lowest = min(lowest, float(np.nanmin(y)))
    return math.floor(max(bottom, lowest) / _CLOSE_UP_STEP) * _CLOSE_UP_STEP

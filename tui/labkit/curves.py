"""Figures of sweep results that suit any lab: curves, heat maps, tables and findings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.base.parameters import Parameter, format_value
from engine.sweeps.plan import Plan, Values
from engine.sweeps.results import Point, Results
from tui.figures.kinds import Axis, Chart, Figure, HeatMap, Mark, Message, Series, Table
from tui.figures.lines import number
from tui.labkit.command_line import plan_difference

Landmarks = Callable[[Results], tuple[Mark, ...]]


def no_landmarks(results: Results) -> tuple[Mark, ...]:
    """For a lab that marks no values of x."""
    return ()


@dataclass(frozen=True, eq=False)
class Curves:
    """Results to show, and the plan whose current values are marked on them."""

    plan: Plan
    results: Results
    overlays: tuple[Results, ...] = ()
    """Pinned curves and stored runs."""
    landmarks: Landmarks = field(default=no_landmarks)

    @property
    def x(self) -> Parameter:
        """The parameter on the x axis."""
        return self.results.plan.declarations[self.results.plan.x]

    @property
    def member(self) -> Values:
        """The curve of the family that the current values lie on, or else the first."""
        current = tuple(getattr(self.plan.base, name) for name in self.results.family)
        return current if current in self.results.curves else next(iter(self.results.curves))

    def nearest(self) -> Point:
        """The measured point of that curve that is closest to the current x."""
        wanted = getattr(self.plan.base, self.x.name)

        def distance(point: Point) -> float:
            value = getattr(point.params, self.x.name)
            return value != wanted if self.x.options else abs(value - wanted)

        return min(self.results.curves[self.member], key=distance)


def symbol(parameter: Parameter) -> str:
    """The shortest name of a parameter: p, of "patterns p"."""
    last = parameter.label.rpartition(" ")[2]
    return last if len(last.strip("⟨⟩")) == 1 else parameter.key


def member_label(results: Results, member: Values) -> str:
    """What sets one curve of a family apart."""
    declarations = [results.plan.declarations[name] for name in results.family]
    return " ".join(
        format_value(value) if parameter.choices else f"{symbol(parameter)}={format_value(value)}"
        for parameter, value in zip(declarations, member, strict=True)
    )


def curve_chart(
    curves: Curves,
    keys: Sequence[str],
    label: str = "",
    *,
    close: bool = False,
    caption: str | None = None,
) -> Figure:
    """Measures against x. One or two are drawn for the whole family; more, for one curve.

    ``close`` fits the y axis to the top of the curves.
    """
    results, measures = curves.results, curves.plan.model.measures
    overlays = [held for held in curves.overlays if held.plan.x == results.plan.x]
    groups = [(results, member) for member in results.curves]
    groups += [(held, member) for held in overlays for member in held.curves]
    if len(keys) > 2:
        groups = [(results, curves.member)]
    values = list(
        dict.fromkeys(v for held in (results, *overlays) for v in held.axes[curves.x.name])
    )
    series = []
    for at, (held, member) in enumerate(groups):
        name = member_label(held, member)
        if overlays and len(groups) > 1:
            pinned = "" if held is results else f"pin {plan_difference(held.plan, results.plan)}"
            name = f"{held.name or pinned} {name}".strip() or "now"
        points = held.curves[member]
        x = [getattr(point.params, curves.x.name) for point in points]
        # A line between the first few points would suggest what has not been measured.
        sparse = held.done < held.total and 3 * len(points) < len(held.axes[curves.x.name])
        for turn, key in enumerate(keys):
            dotted = turn and len(keys) == 2 and not curves.x.options
            alone = len(groups) == 1
            series.append(
                Series(
                    measures[key].label if alone else "" if turn else name,
                    [values.index(value) for value in x] if curves.x.options else x,
                    [point.estimates[key].value for point in points],
                    [point.estimates[key].error for point in points],
                    colour=turn if alone else at,
                    style="points" if sparse else "dotted" if dotted else "line",
                    name=f"{measures[key].label} {name}".strip(),
                )
            )
    if not any(np.isfinite(one.y).any() for one in series):
        meanings = "; ".join(f"{measures[key].label}: {measures[key].meaning}" for key in keys[:1])
        return Message(f"Not defined for these settings ({meanings}).")
    label = label or measures[keys[0]].label
    y = (
        Axis(label, low=0, high=1)
        if all(measures[key].is_fraction for key in keys)
        else Axis(label)
    )
    pair = len(keys) == 2 and len(groups) > 1
    return Chart(
        tuple(series),
        _x_axis(curves.x, values),
        _close_up(label, series) if close else y,
        (*curves.landmarks(results), *_current_mark(curves, values)),
        key=f"line {measures[keys[0]].label}, dots {measures[keys[-1]].label}" * pair,
        caption="\n".join(peak_findings(curves)) * (results.measure.key in keys)
        if caption is None
        else caption,
        state=member_label(results, curves.member) if len(keys) > 2 else "",
    )


def heat_map(curves: Curves) -> Figure:
    """The chosen measure over x and the family."""
    curves = replace(curves, results=curves.results.without_added_points())
    results = curves.results
    if not results.family:
        return Message(
            "A heat map needs a second swept parameter. Select one, press Enter and type a "
            "list such as 2,4,7 or a range such as 2:12:11. On the command line, give a list."
        )
    across, members = results.axes[curves.x.name], list(results.curves)[::-1]
    values = np.full((len(members), len(across)), np.nan)
    for row, member in enumerate(members):
        for point in results.curves[member]:
            column = across.index(getattr(point.params, curves.x.name))
            values[row, column] = point.estimates[results.measure.key].value
    declarations = [results.plan.declarations[name] for name in results.family]
    rows = Axis(
        ", ".join(parameter.label for parameter in declarations),
        names=tuple(" ".join(map(format_value, m)) for m in members),
    )
    if len(declarations) == 1 and not declarations[0].options:
        rows = replace(rows, positions=tuple(member[0] for member in members))
    limits = (0, 1) if results.measure.is_fraction else None
    return HeatMap(
        values, results.measure.label, column_axis(curves), rows, limits, marks=column_marks(curves)
    )


def column_axis(curves: Curves) -> Axis:
    """An axis with one column for each value of x."""
    values = curves.results.axes[curves.x.name]
    axis = _x_axis(curves.x, list(values))
    if curves.x.options:
        return axis
    return replace(axis, names=tuple(map(format_value, values)), positions=tuple(values))


def column_marks(curves: Curves) -> tuple[Mark, ...]:
    """The landmarks and the current value, placed on such an axis."""
    values = list(curves.results.axes[curves.x.name])
    marks = (*curves.landmarks(curves.results), *_current_mark(curves, values))
    if curves.x.options:
        return marks
    return tuple(
        Mark(float(np.interp(mark.x, values, range(len(values)))), mark.label)
        for mark in marks
        if values[0] <= mark.x <= values[-1]
    )


def results_table(curves: Curves, keys: Sequence[str]) -> Table:
    """A row for each point, with each measure and its standard error."""
    results, plan = curves.results, curves.results.plan
    names = (*results.family, plan.x)
    points = [point for curve in results.curves.values() for point in curve]
    columns = (
        *(symbol(plan.declarations[name]) for name in names),
        *(plan.model.measures[key].label for key in keys),
        plan.sampling.repeats_name,
    )
    rows = [
        (
            *(format_value(getattr(point.params, name)) for name in names),
            *(point.estimates[key] for key in keys),
            point.repeats,
        )
        for point in points
    ]
    return Table(columns, rows, points.index(curves.nearest()), len(names))


def peak_findings(curves: Curves) -> list[str]:
    """A line for each curve, the current one first."""
    results, lines = curves.results, []
    landmarks = "".join(f" · {m.label} {number(m.x, 3)}" for m in curves.landmarks(results)[:1])
    for member in sorted(results.peaks, key=lambda member: member != curves.member):
        peak, name = results.best_peak(member), member_label(results, member)
        words = f"no significant peak in {results.measure.label}"
        if peak:
            place = f"{symbol(curves.x)}={number(peak.x, 3)}"
            words = f"peak at {place} (95%: {number(peak.low)}–{number(peak.high)})"
        lines.append(f"{name}{': ' * bool(name)}{words}{landmarks}")
    return lines


def _x_axis(parameter: Parameter, values: list[Any]) -> Axis:
    if parameter.options:
        return Axis(parameter.label, names=tuple(map(format_value, values)))
    low, high = min(values), max(values)
    crowded = len(values) > 4 and np.median(values) < low + (high - low) / 4
    scale = "linear" if not crowded else "sqrt" if low < high / 100 or parameter.step else "log"
    return Axis(parameter.label, scale, low, high, whole=isinstance(parameter.default, int))  # type: ignore[arg-type]


def _current_mark(curves: Curves, values: list[Any]) -> tuple[Mark, ...]:
    value = getattr(curves.plan.base, curves.x.name)
    if curves.x.options:
        return (Mark(values.index(value)),) if value in values else ()
    return (Mark(value),)


def _close_up(label: str, series: list[Series]) -> Axis:
    """From twice as far below each curve's top as the curve later falls."""
    lows = []
    for one in series:
        y = np.asarray(one.y, float)
        if np.isfinite(y).any():
            top = int(np.nanargmax(y))
            lows.append(y[top] - max(2 * (y[top] - np.nanmin(y[top:])), 0.05 * abs(y[top])))
    lowest = min(np.nanmin(np.append(one.y, np.inf)) for one in series)
    return Axis(label, low=float(np.floor(max(min(lows), lowest) * 50) / 50))

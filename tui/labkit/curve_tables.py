"""The results of a sweep as a heat map or a table, for any lab."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.base.parameters import Parameter, format_value
from engine.sweeps.plan import Values
from tui.figures.kinds import Axis, Figure, HeatMap, Mark, Message, Table
from tui.labkit.curves import Curves, marks_on, symbol, x_scale_for


def heat_map(curves: Curves) -> Figure:
    """The chosen measure over x and the family."""
    # The points that locate an optimum differ from row to row, and would leave holes.
    curves = replace(curves, results=curves.results.without_added_points())
    results = curves.results
    if not results.family:
        return Message(
            "A heat map needs a second swept parameter. Select one and press f, or press Enter "
            "and type a list such as 2,4,7. On the command line, give a list."
        )
    x_values = results.axes[curves.x.name]
    members = list(results.curves)[::-1]  # the first is the lowest row
    values = np.full((len(members), len(x_values)), np.nan)
    for row, member in enumerate(members):
        for point in results.curves[member]:
            column = x_values.index(getattr(point.params, curves.x.name))
            values[row, column] = point.estimates[results.measure.key].value
    return HeatMap(
        values,
        label=results.measure.label,
        x=column_axis(curves),
        y=_row_axis(curves, members),
        limits=(0, 1) if results.measure.is_fraction else None,
        marks=column_marks(curves),
        state=results.measure.words,
    )


def column_axis(curves: Curves) -> Axis:
    """An axis with one column for each value of x."""
    x = curves.x
    values = curves.results.axes[x.name]
    names = tuple(map(format_value, values))
    if x.options:
        return Axis(x.title, names=names, column=x.label)
    axis = Axis(x.title, x_scale_for(x, values), names=names, column=x.label)
    return _with_positions(axis, x, values)


def _with_positions(axis: Axis, parameter: Parameter, values: Sequence[float]) -> Axis:
    """In a picture the outer cells reach beyond their values, but never to impossible ones."""
    axis = replace(axis, positions=tuple(values))
    if parameter.is_integer:
        return axis
    if min(values) == parameter.low:
        axis = replace(axis, low=parameter.low)
    if max(values) == parameter.high:
        axis = replace(axis, high=parameter.high)
    return axis


def column_marks(curves: Curves) -> tuple[Mark, ...]:
    """The landmarks and the current value, placed on such an axis."""
    values = curves.results.axes[curves.x.name]
    marks = marks_on(curves, values)
    if curves.x.options:
        return marks
    placed = []
    for mark in marks:
        if values[0] <= mark.x <= values[-1]:
            column = float(np.interp(mark.x, values, range(len(values))))
            placed.append(Mark(column, mark.label))
    return tuple(placed)


def results_table(curves: Curves, keys: Sequence[str]) -> Table:
    """A row for each point, with each measure and its standard error."""
    results = curves.results
    plan = results.plan
    names = (*results.family, plan.x)
    measures = [plan.model.measures[key] for key in keys]
    columns = [symbol(plan.declarations[name]) for name in names]
    columns += [measure.label for measure in measures]
    columns.append(plan.sampling.repeats_name)

    points = []
    for curve in results.curves.values():
        points += curve
    rows = []
    for point in points:
        values = [format_value(getattr(point.params, name)) for name in names]
        estimates = [point.estimates[key] for key in keys]
        rows.append((*values, *estimates, point.repeats))
    symbols = [f"{measure.label} {measure.words}" for measure in measures if measure.words]
    return Table(
        tuple(columns),
        rows,
        chosen=points.index(curves.nearest()),
        text_columns=len(names),
        caption=" · ".join(symbols),
    )


def _row_axis(curves: Curves, members: Sequence[Values]) -> Axis:
    parameters = [curves.results.plan.declarations[name] for name in curves.results.family]
    axis = Axis(
        ", ".join(parameter.title for parameter in parameters),
        names=tuple(" ".join(map(format_value, member)) for member in members),
        column=", ".join(parameter.label for parameter in parameters),
    )
    if len(parameters) > 1 or parameters[0].options:
        return axis
    return _with_positions(axis, parameters[0], [member[0] for member in members])

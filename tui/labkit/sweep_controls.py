"""The keys, clicks and saves with which a sweep is explored."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from engine.base.errors import InputError
from engine.base.parameters import format_value, format_values
from engine.files.writing import unused_name
from engine.sweeps.plan import Plan, Values
from tui.figures.kinds import Figure, HeatMap, Table
from tui.labkit.controls import Key, Option
from tui.labkit.curves import symbol
from tui.labkit.sweep_state import SweepState

_MOST_SUGGESTED_CURVES = 4


class SweepControls:
    """Turns what the user does into changes of a `SweepState`."""

    def __init__(self, state: SweepState[Any, Any, Any], selected: Callable[[], str]) -> None:
        """``selected`` gives the name of the parameter that is selected in the form."""
        self._state = state
        self._host = state.host
        self._selected = selected

    def keys(self) -> list[Key]:
        return [
            Key.single("x", "put the selected parameter on the x axis", self._choose_x),
            Key.single("f", "sweep it as a family of curves, or stop that", self._toggle_family),
            Key.pair((",", "."), "previous, next point of the curve", self._step_along),
            Key.single("b", "go to the best value, the peak", self._go_to_peak),
            Key.single("p", "pin the curve, to compare it with the next", self._pin, footer="pin"),
            Key.single(
                "u", "remove the pins and stored runs from the chart", self._state.remove_overlays
            ),
        ]

    def save_option(self) -> Option:
        """The line of the save menu that stores the sweep."""
        state = self._state
        hint = "A folder. What is measured from now on is added, until the grid changes."
        name = state.out or unused_name(f"{state.definition.name}-run", "")
        prompt = partial(self._host.prompt, "Store the sweep", hint, name, state.store)
        return Option("Sweep", "as a stored run, which the command can resume and extend", prompt)

    def click(self, figure: Figure, value: float) -> None:
        """Go to the point that was clicked in a figure of the curves."""
        state = self._state
        curves = state.curves()
        if curves is None or curves.x.name != state.plan.x:
            return
        values = curves.results.axes[state.plan.x]
        if isinstance(figure, Table):
            points = [point for curve in curves.results.curves.values() for point in curve]
            state.adopt(dataclasses.replace(state.plan, base=points[int(value)].params))
        elif isinstance(figure, HeatMap) or curves.x.options:
            # These figures have a column for each value, and locate the column's number.
            column = min(max(round(value), 0), len(values) - 1)
            state.set(state.plan.x, values[column])
        else:
            state.set(state.plan.x, _nearest(values, value))

    def _selected_for_sweeping(self) -> str:
        parameter = self._state.plan.declarations.get(self._selected())
        if parameter is None:
            raise InputError("select a parameter first, with the up and down keys")
        if not parameter.sweepable:
            raise InputError(f"{parameter.key} cannot be swept")
        return parameter.name

    def _choose_x(self) -> None:
        self._state.edit(self._state.plan.with_x(self._selected_for_sweeping()))

    def _toggle_family(self) -> None:
        name = self._selected_for_sweeping()
        plan = self._state.plan
        if name in plan.family:
            self._state.edit(plan.with_values(name, (getattr(plan.base, name),)))
            return
        self._host.prompt(
            f"Values of {plan.declarations[name].label}",
            "A list such as 2,4,7, or start:stop:count.",
            format_values(_suggested_values(plan, name)),
            partial(self._state.enter, name),
        )

    def _step_along(self, direction: int) -> None:
        plan = self._state.plan
        if plan.declarations[plan.x].options:
            self._state.nudge(plan.x, direction)
            return
        current = getattr(plan.base, plan.x)
        beyond = [value for value in plan.axes[plan.x] if (value - current) * direction > 0]
        if beyond:
            self._state.set(plan.x, _nearest(beyond, current))

    def _go_to_peak(self) -> None:
        curves = self._state.curves()
        if curves is None or not (peak := curves.results.peaks.get(curves.member)):
            raise InputError("this curve has no significant peak so far")
        best = _nearest(curves.results.axes[curves.x.name], peak.x)
        self._state.set(curves.x.name, best)
        self._host.notify(
            f"{symbol(curves.x)} = {format_value(best)}, the measured point nearest to the peak."
        )

    def _pin(self) -> None:
        curves = self._state.curves()
        if curves is None:
            raise InputError("there is no curve to pin yet")
        results = curves.results
        self._state.overlays.pin(results)
        if results.done < results.total and not results.optima:
            self._host.notify("Pinned, but unfinished. Press p again once the curve is done.")
        else:
            self._host.notify("Pinned. Change a parameter to compare; u removes the pins.")


def _nearest(values: Sequence[float], wanted: float) -> float:
    return min(values, key=lambda value: abs(value - wanted))


def _suggested_values(plan: Plan, name: str) -> Values:
    """A few values for a family of curves, the current one among them."""
    if name == plan.x:
        return plan.axes[name]
    grid = plan.with_x(name).axes[name]
    if len(grid) <= _MOST_SUGGESTED_CURVES:
        return grid
    about_three = grid[1 :: len(grid) // 3]
    return tuple(sorted({*about_three, getattr(plan.base, name)}))

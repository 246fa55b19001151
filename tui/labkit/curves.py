"""The results of a sweep as a view gets them, and the names of its curves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from engine.base.parameters import Parameter, format_value
from engine.sweeps.plan import Plan, Values
from engine.sweeps.results import Point, Results
from tui.figures.kinds import Mark
from tui.labkit.command_line import plan_difference

Landmarks = Callable[[Results], tuple[Mark, ...]]

_MOST_UNCROWDED = 4


def no_landmarks(results: Results) -> tuple[Mark, ...]:
    """For a lab that marks no values of x."""
    return ()


class PinnedPair(NamedTuple):
    """A point of the current curve, and the point of a pin at the same x."""

    own: Point
    pinned: Point
    name: str
    """The pin's name, or what sets it apart."""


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
        current = self.results.member_of(self.plan.base)
        if current in self.results.curves:
            return current
        return next(iter(self.results.curves))

    @property
    def members(self) -> list[Values]:
        """All curves of the family, the current one first."""
        current = self.member
        return sorted(self.results.curves, key=lambda member: member != current)

    def nearest(self, points: Sequence[Point] | None = None) -> Point:
        """The point that is closest to the current x, by default among those of `member`."""
        wanted = getattr(self.plan.base, self.x.name)

        def distance(point: Point) -> float:
            value = getattr(point.params, self.x.name)
            if self.x.options:
                return 0 if value == wanted else 1
            return float(abs(value - wanted))

        return min(points or self.results.curves[self.member], key=distance)

    def place(self, point: Point) -> str:
        """Where a point lies on the x axis, such as "r = 0.14"."""
        return f"{symbol(self.x)} = {format_value(getattr(point.params, self.x.name))}"

    def beside_pin(self) -> PinnedPair | None:
        """The latest pin, at the x nearest to the current one that both have measured."""
        name = self.x.name
        pins = [pin for pin in self.overlays if pin.plan.x == name and pin.points]
        if not pins:
            return None
        pin = pins[-1]
        first_curve = next(iter(pin.curves.values()))
        pinned_curve = pin.curves.get(pin.member_of(self.plan.base), first_curve)
        pinned_points = {getattr(point.params, name): point for point in pinned_curve}
        own_curve = self.results.curves[self.member]
        shared = [point for point in own_curve if getattr(point.params, name) in pinned_points]
        if not shared:
            return None
        own = self.nearest(shared)
        return PinnedPair(
            own=own,
            pinned=pinned_points[getattr(own.params, name)],
            name=pin.name or plan_difference(pin.plan, self.results.plan),
        )


def symbol(parameter: Parameter) -> str:
    """The shortest name of a parameter: p, of "patterns p"."""
    last_word = parameter.label.rpartition(" ")[2]
    if len(last_word.strip("⟨⟩")) == 1:
        return last_word
    return parameter.key


def member_label(results: Results, member: Values) -> str:
    """What sets one curve of a family apart, such as "p=4"."""
    words = []
    for name, value in zip(results.family, member, strict=True):
        parameter = results.plan.declarations[name]
        if parameter.choices:
            words.append(format_value(value))
        else:
            words.append(f"{symbol(parameter)}={format_value(value)}")
    return " ".join(words)


def marks_on(curves: Curves, x_values: Sequence[Any]) -> tuple[Mark, ...]:
    """The landmarks and the current value, for an x axis with these values."""
    marks = curves.landmarks(curves.results)
    current = getattr(curves.plan.base, curves.x.name)
    if not curves.x.options:
        return (*marks, Mark(current))
    if current in x_values:
        return (*marks, Mark(x_values.index(current)))
    return marks


def x_scale_for(parameter: Parameter, values: Sequence[float]) -> Literal["linear", "sqrt", "log"]:
    """A scale that spreads the values out if most of them crowd the first quarter."""
    low = min(values)
    high = max(values)
    if len(values) <= _MOST_UNCROWDED or np.median(values) >= low + (high - low) / 4:
        return "linear"
    # A logarithm cannot show 0, and suits only a parameter that is stepped by doubling.
    if low < high / 100 or parameter.step:
        return "sqrt"
    return "log"

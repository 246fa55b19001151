"""A plan: which grid points to measure, and how well."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from engine.base.errors import InputError, unknown_choice_error
from engine.base.parameters import Parameter, Params, format_value, format_values
from engine.sweeps.model import Model, Sampling

MAX_POINTS = 10_000
MAX_UNITS = 2_000_000

Values = tuple[Any, ...]


@dataclass(frozen=True)
class Plan:
    """A grid of parameters. A plan that exists has only valid points."""

    model: Model
    base: Params
    """Every value that is not swept, and the current value of those that are."""
    sampling: Sampling
    x: str
    swept: tuple[tuple[str, Values], ...] = ()
    """The values that the user listed. If x is not among them it gets its default grid."""

    def __post_init__(self) -> None:
        parameter = self.base.declarations().get(self.x)
        if parameter is None or not parameter.sweepable:
            raise unknown_choice_error("parameter for the x axis", self.x, sweepable(self.model))
        _check_size(math.prod(len(values) for _, values in self.swept), self.sampling)
        _check_size(math.prod(len(values) for values in self.axes.values()), self.sampling)
        for name in self.axes:
            require_effect(self.base.declarations()[name], self.points)

    @cached_property
    def axes(self) -> dict[str, Values]:
        """The swept parameters and their values; x comes first."""
        listed = dict(self.swept)
        x_values = listed.pop(self.x, None) or self._default_grid()
        return {self.x: x_values, **listed}

    @cached_property
    def points(self) -> tuple[Params, ...]:
        """Every grid point, curve by curve."""
        return tuple(self._combinations({name: self.axes[name] for name in (*self.family, self.x)}))

    @property
    def family(self) -> tuple[str, ...]:
        """The swept parameters other than x."""
        return tuple(self.axes)[1:]

    @property
    def declarations(self) -> dict[str, Parameter]:
        """The declarations of the model's and the sampling's parameters."""
        return all_declarations(self.model)

    @property
    def dropped(self) -> str:
        """The values of x's default grid that are impossible here, in words."""
        if self.x in dict(self.swept):
            return ""
        offered = self.model.family_grid(self._members(), self.base, self.x)
        missing = tuple(value for value in offered if value not in self.axes[self.x])
        if not missing:
            return ""
        return f"{self.x}={format_values(missing)}"

    def same_grid(self, other: Plan) -> bool:
        """Whether two plans measure the same, whatever their current values."""
        return (
            self.x == other.x
            and self.sampling.effort == other.sampling.effort
            and self.points == other.points
        )

    def owner(self, name: str) -> Params:
        """The parameter set that holds a name."""
        if name in self.base.declarations():
            return self.base
        return self.sampling

    def with_value(self, name: str, value: Any) -> Plan:
        """Change a current value. A family that does not hold the value collapses to it."""
        if name not in self.base.declarations():
            return dataclasses.replace(self, sampling=self.sampling.replace(**{name: value}))
        swept = dict(self.swept)
        if name != self.x and name in swept and value not in swept[name]:
            del swept[name]
        changes = self.model.implied({name: (value,)}) | {name: value}
        return self._rebased(self.base.replace(**changes), swept)

    def with_values(self, name: str, values: Values) -> Plan:
        """Set one value, or sweep several."""
        swept = dict(self.swept)
        if len(values) == 1:
            if name != self.x:
                swept.pop(name, None)
            plan = dataclasses.replace(self, swept=tuple(swept.items()))
            return plan.with_value(name, values[0])
        swept[name] = values
        base = self.base
        if getattr(base, name) not in values:
            base = base.replace(**{name: values[0]})
        return dataclasses.replace(self, base=base, swept=tuple(swept.items()))

    def with_x(self, name: str) -> Plan:
        """Put a parameter on the x axis. The one that was there keeps its current value."""
        swept = dict(self.swept)
        swept.pop(self.x, None)
        return dataclasses.replace(self, x=name, swept=tuple(swept.items()))

    def _rebased(self, base: Params, swept: dict[str, Values]) -> Plan:
        """Stop sweeping what no longer has an effect, rather than refuse the change."""
        declarations = base.declarations()
        kept = {name: values for name, values in swept.items() if declarations[name].applies(base)}
        x = self.x
        if not declarations[x].applies(base):
            x = self.model.usual_x(base)
        return dataclasses.replace(self, base=base, x=x, swept=tuple(kept.items()))

    def _combinations(self, axes: Mapping[str, Values]) -> Iterator[Params]:
        """The base with each combination of these values. The last axis changes fastest."""
        for row in itertools.product(*axes.values()):
            yield self.base.replace(**dict(zip(axes, row, strict=True)))

    def _members(self) -> list[Params]:
        """A point of each curve, as long as x has no values of its own."""
        return list(self._combinations(dict(self.swept)))

    def _default_grid(self) -> Values:
        """Those of the model's values for x that are possible on every curve."""
        members = self._members()
        offered = self.model.family_grid(members, self.base, self.x)
        _check_size(len(offered) * len(members), self.sampling)
        possible = tuple(value for value in offered if _is_possible(members, self.x, value))
        return possible or (getattr(self.base, self.x),)


def _is_possible(members: list[Params], name: str, value: Any) -> bool:
    try:
        for member in members:
            member.replace(**{name: value})
    except InputError:
        return False
    return True


def make_plan(
    model: Model,
    given: Mapping[str, object],
    x: str | None = None,
    current: Mapping[str, object] | None = None,
    *,
    strict: bool = True,
) -> Plan:
    """A plan from values as a user gives them.

    Args:
        model: The lab's model.
        given: For each parameter, a value, a sequence of values, or the text that its flag takes.
        x: The parameter on the x axis. By default it is the model's usual one; if that was
            given a single value, it is the first parameter with several.
        current: For swept parameters, the value to mark.
        strict: Refuse a value that has no effect.
    """
    current = current or {}
    declarations = all_declarations(model)
    for name in (*given, *current):
        if name not in declarations:
            raise unknown_choice_error("parameter", name, declarations)
    listed = {name: declarations[name].parse(given[name]) for name in declarations if name in given}

    chosen = model.implied(listed) | _current_values(declarations, listed, current, x)
    base = model.params(**_values_for(model.params, chosen))
    sampling = model.sampling(**_values_for(model.sampling, chosen))
    if x:
        x = x.replace("-", "_")
    else:
        x = _default_x(model.usual_x(base), listed)
    swept = {name: values for name, values in listed.items() if name == x or len(values) > 1}
    plan = Plan(model=model, base=base, sampling=sampling, x=x, swept=tuple(swept.items()))
    if strict:
        _require_effects(plan, listed)
    return plan


def _current_values(
    declarations: Mapping[str, Parameter],
    listed: Mapping[str, Values],
    marked: Mapping[str, object],
    x: str | None,
) -> dict[str, Any]:
    """One value for each parameter that was given: the marked one, the default, or the first."""
    chosen = {}
    for name, values in listed.items():
        if declarations[name].default in values:
            chosen[name] = declarations[name].default
        else:
            chosen[name] = values[0]
    for name, text in marked.items():
        value = declarations[name].convert(text)
        # A mark may lie between the values of x, but not between the curves of a family.
        if name not in listed or name == x or value in listed[name]:
            chosen[name] = value
    return chosen


def _values_for(kind: type[Params], values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name in kind.declarations()}


def _default_x(usual: str, listed: Mapping[str, Values]) -> str:
    usual_is_fixed = len(listed.get(usual, ())) == 1
    if usual_is_fixed:
        for name, values in listed.items():
            if len(values) > 1:
                return name
    return usual


def _require_effects(plan: Plan, listed: Mapping[str, Values]) -> None:
    declarations = plan.declarations
    for name, values in listed.items():
        if values == (declarations[name].default,):
            continue
        if name in plan.base.declarations():
            require_effect(declarations[name], plan.points)
        else:
            require_effect(declarations[name], (plan.sampling,))


def all_declarations(model: Model) -> dict[str, Parameter]:
    """The declarations of everything that a plan of this model holds."""
    return {**model.params.declarations(), **model.sampling.declarations()}


def sweepable(model: Model) -> list[str]:
    """The names that can go on an axis."""
    return [name for name, parameter in model.params.declarations().items() if parameter.sweepable]


def require_effect(parameter: Parameter, points: tuple[Params, ...]) -> None:
    """Refuse a parameter that was set but changes nothing."""
    if parameter.applies_when and not any(parameter.applies(point) for point in points):
        raise InputError(f"{parameter.key} has an effect only when {parameter.applies_when.words}")


def _check_size(points: int, sampling: Sampling) -> None:
    if points > MAX_POINTS:
        raise InputError(f"the grid has {points:,} points; the limit is {MAX_POINTS:,}")
    repeats = sampling.min_repeats
    if sampling.target_error:
        repeats = sampling.max_repeats
    if points * repeats > MAX_UNITS:
        raise InputError(
            f"{points:,} points of up to {format_value(repeats)} {sampling.repeats_name} are "
            f"{points * repeats:,} units of work; the limit is {MAX_UNITS:,}"
        )

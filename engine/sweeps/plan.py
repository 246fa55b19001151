"""A plan: which grid points to measure, and how well."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Mapping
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
        return {self.x: listed.pop(self.x, None) or self._default_grid(), **listed}

    @cached_property
    def points(self) -> tuple[Params, ...]:
        """Every grid point, curve by curve."""
        names = [*self.family, self.x]
        rows = itertools.product(*(self.axes[name] for name in names))
        return tuple(self.base.replace(**dict(zip(names, row, strict=True))) for row in rows)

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
        missing = [value for value in self._offered()[1] if value not in self.axes[self.x]]
        return f"{self.x}={format_values(tuple(missing))}" if missing else ""

    def same_grid(self, other: Plan) -> bool:
        """Whether two plans measure the same, whatever their current values."""
        mine, theirs = ((plan.points, plan.sampling.effort, plan.x) for plan in (self, other))
        return mine == theirs

    def owner(self, name: str) -> Params:
        """The parameter set that holds a name."""
        return self.base if name in self.base.declarations() else self.sampling

    def with_value(self, name: str, value: Any) -> Plan:
        """Change a current value. A family that does not hold the value collapses to it."""
        if name not in self.base.declarations():
            return dataclasses.replace(self, sampling=self.sampling.replace(**{name: value}))
        swept = [(n, held) for n, held in self.swept if n != name or n == self.x or value in held]
        changes = self.model.implied({name: (value,)}) | {name: value}
        return self._rebased(self.base.replace(**changes), self.x, dict(swept))

    def with_values(self, name: str, values: Values) -> Plan:
        """Set one value, or sweep several."""
        if len(values) == 1:
            others = tuple(item for item in self.swept if item[0] != name or name == self.x)
            return dataclasses.replace(self, swept=others).with_value(name, values[0])
        current = getattr(self.base, name)
        base = self.base if current in values else self.base.replace(**{name: values[0]})
        return dataclasses.replace(
            self, base=base, swept=(*{**dict(self.swept), name: values}.items(),)
        )

    def with_x(self, name: str) -> Plan:
        """Put a parameter on the x axis. The one that was there keeps its current value."""
        swept = tuple(item for item in self.swept if item[0] != self.x)
        return dataclasses.replace(self, x=name, swept=swept)

    def _rebased(self, base: Params, x: str, swept: dict[str, Values]) -> Plan:
        """Stop sweeping what no longer has an effect, rather than refuse the change."""
        declarations = base.declarations()
        kept = {name: values for name, values in swept.items() if declarations[name].applies(base)}
        if not declarations[x].applies(base):
            x = self.model.usual_x(base)
        return dataclasses.replace(self, base=base, x=x, swept=tuple(kept.items()))

    def _offered(self) -> tuple[list[Params], Values]:
        """A point of each curve, and the model's values of x for them."""
        listed = dict(self.swept)
        rows = [dict(zip(listed, row, strict=True)) for row in itertools.product(*listed.values())]
        members = [self.base.replace(**row) for row in rows]
        return members, self.model.family_grid(members, self.base, self.x)

    def _default_grid(self) -> Values:
        members, grid = self._offered()

        def possible(value: Any) -> bool:
            try:
                return all(member.replace(**{self.x: value}) for member in members)
            except InputError:
                return False

        _check_size(len(grid) * len(members), self.sampling)
        return tuple(filter(possible, grid)) or (getattr(self.base, self.x),)


def make_plan(
    model: Model,
    given: Mapping[str, object],
    x: str | None = None,
    current: Mapping[str, object] | None = None,
    *,
    strict: bool = True,
) -> Plan:
    """A plan from values as a user gives them: text, numbers or lists.

    Unless ``x`` names it, the x axis is the model's usual one; if that was given a single
    value, it is the first parameter with several. ``current`` marks a value of a swept one.
    """
    declarations = all_declarations(model)
    for name in (*given, *(current or {})):
        if name not in declarations:
            raise unknown_choice_error("parameter", name, declarations)
    values = {name: declarations[name].parse(given[name]) for name in declarations if name in given}
    several = [name for name, held in values.items() if len(held) > 1]
    chosen = {
        name: declarations[name].default if declarations[name].default in held else held[0]
        for name, held in values.items()
    }
    for name, value in (current or {}).items():
        marked = declarations[name].convert(value)
        if name not in values or name == x or marked in values[name]:
            chosen[name] = marked
    chosen = model.implied(values) | chosen
    base, sampling = (
        kind(**{name: value for name, value in chosen.items() if name in kind.declarations()})
        for kind in (model.params, model.sampling)
    )
    assert isinstance(sampling, Sampling)
    usual = model.usual_x(base)
    usual_is_fixed = len(values.get(usual, ())) == 1
    x = x.replace("-", "_") if x else several[0] if several and usual_is_fixed else usual
    swept = tuple((name, held) for name, held in values.items() if name in (x, *several))
    plan = Plan(model, base, sampling, x, swept)
    for name, held in values.items():
        if strict and held != (declarations[name].default,):
            require_effect(
                declarations[name], plan.points if name in base.declarations() else (sampling,)
            )
    return plan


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
    repeats = sampling.max_repeats if sampling.target_error else sampling.min_repeats
    if points * repeats > MAX_UNITS:
        raise InputError(
            f"{points:,} points of up to {format_value(repeats)} {sampling.repeats_name} are "
            f"{points * repeats:,} units of work; the limit is {MAX_UNITS:,}"
        )

"""Turn settings into a plan, and a plan back into settings."""

from __future__ import annotations

from engine.base.settings import Settings
from engine.sweeps.model import Model
from engine.sweeps.plan import Plan, make_plan


def settings_of(plan: Plan, view: str = "") -> Settings:
    """The shortest settings that give a plan back."""
    values = {**plan.base.changed(), **plan.sampling.changed()}
    for point in plan.points:  # some values have an effect only on part of the grid
        values = point.changed() | values
    values |= {
        name: getattr(plan.base, name)
        for name in plan.model.implied({name: (value,) for name, value in values.items()})
    }
    swept = dict(plan.swept)
    values = {name: value for name, value in values.items() if name != plan.x}
    values |= {name: held if len(held) > 1 else held[0] for name, held in swept.items()}
    current = {name: getattr(plan.base, name) for name in plan.axes}
    return Settings({"x": plan.x, **values}, current, view, plan.model.name)


def plan_from_settings(settings: Settings, model: Model, *, strict: bool = True) -> Plan:
    """The checked plan. Unless ``strict``, values that have no effect are let pass."""
    values = dict(settings.values)
    x = values.pop("x", None)
    return make_plan(model, values, None if x is None else str(x), settings.current, strict=strict)

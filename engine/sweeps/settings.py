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
    # What a file implies must be spelled out, even at its default, or the file would override it.
    for name in plan.model.implied({name: (value,) for name, value in values.items()}):
        values[name] = getattr(plan.base, name)
    values.pop(plan.x, None)  # a value of x would take the place of its default grid
    for name, listed in plan.swept:
        if len(listed) == 1:
            values[name] = listed[0]
        else:
            values[name] = listed
    current = {name: getattr(plan.base, name) for name in plan.axes}
    return Settings(values={"x": plan.x, **values}, current=current, view=view, lab=plan.model.name)


def plan_from_settings(settings: Settings, model: Model, *, strict: bool = True) -> Plan:
    """The checked plan. Unless ``strict``, values that have no effect are let pass."""
    values = dict(settings.values)
    x = values.pop("x", None)
    if x is not None:
        x = str(x)
    return make_plan(model, values, x, settings.current, strict=strict)

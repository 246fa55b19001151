"""A plan as the lines of a form."""

from collections.abc import Sequence

from engine.base.parameters import Source, format_value, format_values
from engine.files.options import short_name
from engine.sweeps.plan import Plan
from tui.labkit.controls import Field


def plan_fields(plan: Plan, first: Sequence[str]) -> list[Field]:
    """A field for each parameter that has an effect, beginning with those named in ``first``."""
    fields = []
    for name in dict.fromkeys((*first, *plan.declarations)):
        # A swept parameter may have an effect on other points of the grid than the current one.
        if plan.declarations[name].applies(plan.owner(name)) or name in plan.axes:
            fields.append(_field(plan, name))
    return fields


def _field(plan: Plan, name: str) -> Field:
    """A swept parameter shows its current value, with a tag that says how it is swept."""
    parameter = plan.declarations[name]
    value = getattr(plan.owner(name), name)
    if isinstance(value, Source):
        shown = short_name(value.name)
    elif name == "measure":
        shown = plan.model.measures[value].label
    else:
        shown = parameter.display(value)

    if name in plan.family:
        values = plan.axes[name]
        return Field(parameter, shown, typed=format_values(values), tag=f"[{len(values)}]")
    if name == plan.x:
        return Field(parameter, shown, typed=format_value(value), tag="[x]")
    return Field(parameter, shown, typed=format_value(value))

"""Settings as the words of a command line."""

import shlex
from collections.abc import Mapping
from typing import Any

from engine.base.parameters import Parameter, format_value, format_values
from engine.sweeps.plan import Plan
from engine.sweeps.settings import settings_of


def flags(values: Mapping[str, Any], declarations: Mapping[str, Parameter]) -> list[str]:
    """``--name value`` for each value."""
    words = []
    for name, value in values.items():
        key = name.replace("_", "-")
        text = _as_typed(value)
        is_switch = isinstance(value, bool) and not declarations[name].sweepable
        if is_switch and value:
            words.append(f"--{key}")
        elif is_switch:
            words.append(f"--no-{key}")
        elif text.startswith("-"):
            # As a word of its own, the value would look like another flag.
            words.append(f"--{key}={text}")
        else:
            words += [f"--{key}", text]
    return words


def file_argument(name: str) -> str:
    """A file name that no command takes for a flag."""
    if name.startswith("-"):
        return f"./{name}"
    return name


def plan_flags(plan: Plan) -> list[str]:
    """The flags that give a plan's grid, and mark its current values."""
    settings = settings_of(plan)
    values = dict(settings.values)
    if plan.x == plan.model.usual_x(plan.base):
        del values["x"]
    words = flags(values, plan.declarations)
    for name, value in settings.current.items():
        parameter = plan.declarations[name]
        if value != parameter.default and len(plan.axes[name]) > 1:
            words += ["--at", f"{parameter.key}={format_value(value)}"]
    return words


def point_flags(plan: Plan) -> list[str]:
    """The flags that give a plan's current values, with nothing swept."""
    values = plan.base.changed()
    # A value that another implies must be spelt out even where it is the default.
    for name in plan.model.implied({name: (value,) for name, value in values.items()}):
        values[name] = getattr(plan.base, name)
    return flags(values | plan.sampling.changed(), plan.declarations)


def plan_difference(plan: Plan, other: Plan) -> str:
    """``name=value`` words that turn the other plan's grid into this one's."""
    own_values = settings_of(plan).values
    other_values = settings_of(other).values
    words = []
    for name, parameter in plan.declarations.items():
        value = own_values.get(name, parameter.default)
        if name == plan.x and name not in own_values and name in other_values:
            # This plan has the default grid, which must override the other's list.
            value = plan.axes[name]
        if value != other_values.get(name, parameter.default):
            words.append(shlex.quote(f"{parameter.key}={_as_typed(value)}"))
    return " ".join(words)


def _as_typed(value: Any) -> str:
    if isinstance(value, tuple):
        return format_values(value)
    return format_value(value)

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
        key, text = name.replace("_", "-"), typed(value)
        if isinstance(value, bool) and not declarations[name].sweepable:
            words.append(f"--{key}" if value else f"--no-{key}")
        else:
            words += [f"--{key}={text}"] if text.startswith("-") else [f"--{key}", text]
    return words


def file_argument(name: str) -> str:
    """A file name that no command takes for a flag."""
    return f"./{name}" if name.startswith("-") else name


def typed(value: Any) -> str:
    """One value or several, as text."""
    return format_values(value) if isinstance(value, tuple) else format_value(value)


def plan_flags(plan: Plan) -> list[str]:
    """The flags that give a plan's grid, and mark its current values."""
    settings, usual = settings_of(plan), plan.model.usual_x(plan.base)
    values = {n: v for n, v in settings.values.items() if (n, v) != ("x", usual)}
    words = flags(values, plan.declarations)
    for name, value in settings.current.items():
        if value != plan.declarations[name].default and len(plan.axes[name]) > 1:
            words += ["--at", f"{plan.declarations[name].key}={format_value(value)}"]
    return words


def point_flags(plan: Plan) -> list[str]:
    """The flags that give a plan's current values, with nothing swept."""
    values = plan.base.changed()
    implied = plan.model.implied({name: (value,) for name, value in values.items()})
    values |= {name: getattr(plan.base, name) for name in implied}
    return flags(values | plan.sampling.changed(), plan.declarations)


def plan_difference(plan: Plan, other: Plan) -> str:
    """``name=value`` for what turns the other plan's grid into this one's."""
    mine, theirs = settings_of(plan).values, settings_of(other).values
    words = []
    for name, parameter in plan.declarations.items():
        value = mine.get(name, parameter.default)
        if name == plan.x and name not in mine:
            value = plan.axes[name] if name in theirs else parameter.default
        if value != theirs.get(name, parameter.default):
            words.append(shlex.quote(f"{parameter.key}={typed(value)}"))
    return " ".join(words)

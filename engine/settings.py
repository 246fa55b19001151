"""Settings as TOML: what ``--config`` reads and the app saves. docs/formats.md has the keys."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from engine.errors import InputError, quoted
from engine.files.text import read_text
from engine.params import plain_value, show_values, unknown
from engine.sweeps.model import Model
from engine.sweeps.plan import Plan, make_plan

FORMAT_VERSION = 1
MAX_BYTES = 2**20


@dataclass(frozen=True)
class Settings:
    """Values by parameter name, as a user gave them and not yet checked."""

    values: Mapping[str, Any] = field(default_factory=dict)
    """May also hold ``x``, the name of the parameter on the x axis."""
    current: Mapping[str, Any] = field(default_factory=dict)
    """For swept parameters, the value that is marked and watched."""
    view: str = ""
    lab: str = ""

    def then(self, later: Settings) -> Settings:
        """These settings, overridden by later ones."""
        current = {name: value for name, value in self.current.items() if name not in later.values}
        return Settings(
            {**self.values, **later.values},
            {**current, **later.current},
            later.view or self.view,
            later.lab or self.lab,
        )

    def plan(self, model: Model, *, strict: bool = True) -> Plan:
        """The checked plan. Unless ``strict``, values that have no effect are let pass."""
        values = dict(self.values)
        x = values.pop("x", None)
        return make_plan(model, values, None if x is None else str(x), self.current, strict=strict)


@dataclass(frozen=True)
class Preset:
    """Named settings."""

    name: str
    summary: str
    values: Mapping[str, Any]
    current: Mapping[str, Any] = field(default_factory=dict)
    view: str = ""

    @property
    def settings(self) -> Settings:
        """What the preset sets."""
        return Settings(self.values, self.current, self.view)


def find_preset(presets: tuple[Preset, ...], name: str) -> Preset:
    """A preset by its name."""
    for preset in presets:
        if preset.name == name.strip().lower().replace(" ", "-"):
            return preset
    raise unknown("preset", name, [preset.name for preset in presets])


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


def read_settings(path: str | os.PathLike[str]) -> Settings:
    """Read a TOML file. Names may be spelled with ``-`` or ``_``."""
    name, text = quoted(path), read_text(path, MAX_BYTES).text
    try:
        document = tomllib.loads(
            re.sub("(?<=[\\w=])\u00a0(?=[ =])|(?<==)\u00a0|(?<== )\u00a0", " ", text)
        )
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        hint = 'text needs quotes, as in r = "0:1:11", and decimals a point'
        raise InputError(f"{name} is not valid TOML: {error}; {hint}") from None
    document = _normalised(document)
    version = document.pop("format_version", FORMAT_VERSION)
    if version not in (FORMAT_VERSION, str(FORMAT_VERSION)):
        raise InputError(
            f"{name} has format_version {quoted(version)}; this modtui reads {FORMAT_VERSION}"
        )
    current = document.pop("current", {})
    if not isinstance(current, dict):
        raise InputError(f"{name}: current must be a table")
    view, lab = str(document.pop("view", "")), str(document.pop("lab", ""))
    return Settings(document, _normalised(current), view, lab)


def format_settings(settings: Settings) -> str:
    """The TOML text."""
    import tomli_w

    document = {"format_version": FORMAT_VERSION, "lab": settings.lab, "view": settings.view}
    document = {name: value for name, value in document.items() if value}
    document |= {name: _plain(value) for name, value in settings.values.items()}
    if settings.current:
        document["current"] = {name: _plain(value) for name, value in settings.current.items()}
    return tomli_w.dumps(document)


def _normalised(table: dict[str, Any]) -> dict[str, Any]:
    return {key.strip().lower().replace("-", "_"): value for key, value in table.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple | list):
        numbers = all(type(item) in (int, float) for item in value)
        text = show_values(tuple(value)) if numbers else ""
        return text if ":" in text else [_plain(item) for item in value]
    return plain_value(value)

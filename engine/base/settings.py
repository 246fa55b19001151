"""Settings and presets: parameter values as a user gave them, before they are checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from engine.base.errors import unknown_choice_error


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
    raise unknown_choice_error("preset", name, [preset.name for preset in presets])

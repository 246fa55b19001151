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
    """The key of the view to show; empty for the lab's default."""
    lab: str = ""
    """The lab that they are meant for; empty if they do not say."""

    def then(self, later: Settings) -> Settings:
        """These settings, overridden by later ones."""
        # A value that was marked among the old values may not be among the new ones.
        current = {name: value for name, value in self.current.items() if name not in later.values}
        return Settings(
            values={**self.values, **later.values},
            current={**current, **later.current},
            view=later.view or self.view,
            lab=later.lab or self.lab,
        )


@dataclass(frozen=True)
class Preset:
    """Named settings that show one phenomenon. The last three fields are as in `Settings`."""

    name: str
    summary: str
    values: Mapping[str, Any]
    current: Mapping[str, Any] = field(default_factory=dict)
    view: str = ""

    @property
    def settings(self) -> Settings:
        """What the preset sets."""
        return Settings(values=self.values, current=self.current, view=self.view)


def find_preset(presets: tuple[Preset, ...], name: str) -> Preset:
    """The preset with this name, in which case is ignored and a space stands for a hyphen."""
    wanted = name.strip().lower().replace(" ", "-")
    for preset in presets:
        if preset.name == wanted:
            return preset
    raise unknown_choice_error("preset", name, [preset.name for preset in presets])

"""The list of labs. A new lab is registered here, and nowhere else.

``tui/labs/NAME`` holds ``definition.py`` with ``DEFINITION``, ``lab.py`` with ``LAB``, and
``command.py`` with a function for each command. They are imported when they are first needed,
so that neither the first frame nor ``--help`` waits for the other labs.
"""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from engine.base.errors import unknown_choice_error

if TYPE_CHECKING:
    from tui.labkit.definition import LabDefinition
    from tui.labkit.lab import Lab

LAB_COMMANDS = {
    "recall": {"sweep": "How often stored patterns are recalled, over a grid of parameters."},
    "spikes": {"spikes": "An integrate-and-fire run, and its equivalent model."},
    "lattice": {"lattice": "Long-range Ising runs."},
    "modules": {"modules": "Modules, roles and measures of networks or scans."},
    "signal": {
        "signal": "Visibility graph and MFDFA of series such as EEG.",
        "slopes": "Slopes against degree: the lattice beside EEG.",
    },
    "landscape": {"attractors": "All the attractors of a model, of couplings, or of series."},
}
"""Each lab, in the order of the tabs, with its commands and their lines in ``--help``."""

LABS = tuple(LAB_COMMANDS)


def lab_definition(name: str) -> LabDefinition[Any]:
    """A lab's parameters, views and presets."""
    definition: LabDefinition[Any] = _module(name, "definition").DEFINITION
    return definition


def lab_class(name: str) -> type[Lab[Any]]:
    """The class of a lab's tab."""
    tab: type[Lab[Any]] = _module(name, "lab").LAB
    return tab


def _module(lab: str, file: str) -> ModuleType:
    if lab not in LABS:
        raise unknown_choice_error("lab", lab, LABS)
    return import_module(f"tui.labs.{lab}.{file}")

"""The labs, in the order of their tabs. Each is imported when it is first needed."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from engine.base.errors import unknown_choice_error

if TYPE_CHECKING:
    from tui.labkit.lab import Lab

LABS = ("recall", "spikes", "lattice", "modules", "signal")


def lab_class(name: str) -> type[Lab]:
    """The class ``NameLab`` in ``tui/labs/name/lab.py``."""
    if name not in LABS:
        raise unknown_choice_error("lab", name, LABS)
    found: type[Lab] = getattr(import_module(f"tui.labs.{name}.lab"), f"{name.title()}Lab")
    return found

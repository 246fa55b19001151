"""Finds the model that a stored run names.

A lab that can be swept has ``MODEL`` in ``engine/NAME/model.py``, so a new one is found without
being listed here.
"""

from importlib import import_module
from importlib.resources import files

from engine.sweeps.model import Model


def find_model(name: str) -> Model | None:
    """The model of the lab with this name, or None if there is no such model."""
    # The name comes from a file, so it must not reach outside the package.
    if not name.isidentifier() or not (files("engine") / name / "model.py").is_file():
        return None
    model: Model | None = getattr(import_module(f"engine.{name}.model"), "MODEL", None)
    return model

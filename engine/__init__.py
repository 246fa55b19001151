"""Models and analysis of modular networks: arrays in, frozen results out.

The names in ``__all__`` are public and keep working in later releases; docs/python.md
describes them. Everything else in this package, its submodules included, is private.
They load on first use, so that importing the package does not import numba.
"""

from importlib import import_module
from typing import Any

from engine.version import VERSION as __version__

_HOMES = {
    "InputError": "errors",
    "RunError": "errors",
    "Network": "network.graph",
    "NetworkParams": "network.params",
    "generate_network": "network.generate",
    "hebbian_weights": "recall.weights",
    "relax": "recall.plain",
    "Relaxed": "recall.plain",
    "basin_sweep": "api",
    "load_run": "api",
    "find_peak": "sweeps.peak",
    "Peak": "sweeps.peak",
}
__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    return getattr(import_module(f"engine.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

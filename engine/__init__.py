"""Models and analysis of modular networks: arrays in, frozen results out.

The names in ``__all__`` are public and keep working in later releases; docs/python.md
describes them. Everything else in this package, its submodules included, is private.
They load on first use, so that importing the package does not import numba.
"""

from importlib import import_module
from typing import Any

from engine.version import VERSION as __version__

_HOMES = {
    "InputError": "base.errors",
    "RunError": "base.errors",
    "Network": "network.graph",
    "NetworkParams": "network.params",
    "generate_network": "network.generate",
    "network_from_matrix": "api.networks",
    "read_network": "api.networks",
    "Reading": "files.networks.reading",
    "read_series": "api.networks",
    "Recording": "files.series.recording",
    "Channel": "files.series.recording",
    "correlation_network": "api.networks",
    "rewire": "api.networks",
    "find_modules": "api.networks",
    "Hierarchy": "analysis.hierarchy",
    "node_roles": "analysis.roles",
    "Roles": "analysis.roles",
    "mutual_information": "analysis.similarity",
    "hebbian_weights": "hebbian.weights",
    "relax": "hebbian.plain",
    "Relaxed": "hebbian.plain",
    "spike_run": "api.spikes",
    "Course": "spikes.analyses",
    "visibility_graph": "signal.visibility",
    "mfdfa": "signal.fluctuation",
    "Fluctuation": "signal.fluctuation",
    "basin_sweep": "api.sweeps",
    "confinement_sweep": "api.sweeps",
    "lattice_sweep": "api.sweeps",
    "load_run": "api.sweeps",
    "find_peak": "base.peaks",
    "Peak": "base.peaks",
}
__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    return getattr(import_module(f"engine.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

"""Models and analysis of modular networks: arrays in, frozen results out.

The names in ``__all__`` are public and keep working in later releases; docs/python.md
describes them. Everything else in this package, its submodules included, is private.

Each name is imported on first use, so that ``import engine`` does not wait for numba. Editors
and mypy cannot follow that, so a public name is listed twice: in the imports below, which only
they read, and in ``_HOMES``. A test keeps the two lists equal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from engine.version import VERSION

if TYPE_CHECKING:
    from engine.analysis.hierarchy import Hierarchy as Hierarchy
    from engine.analysis.roles import Roles as Roles
    from engine.analysis.roles import node_roles as node_roles
    from engine.analysis.similarity import mutual_information as mutual_information
    from engine.api.landscapes import find_attractors as find_attractors
    from engine.api.landscapes import fit_landscape as fit_landscape
    from engine.api.networks import correlation_network as correlation_network
    from engine.api.networks import find_modules as find_modules
    from engine.api.networks import network_from_matrix as network_from_matrix
    from engine.api.networks import read_network as read_network
    from engine.api.networks import read_series as read_series
    from engine.api.networks import rewire as rewire
    from engine.api.spikes import spike_run as spike_run
    from engine.api.sweeps import Points as Points
    from engine.api.sweeps import attractor_sweep as attractor_sweep
    from engine.api.sweeps import basin_sweep as basin_sweep
    from engine.api.sweeps import confinement_sweep as confinement_sweep
    from engine.api.sweeps import lattice_sweep as lattice_sweep
    from engine.api.sweeps import load_run as load_run
    from engine.base.errors import InputError as InputError
    from engine.base.errors import RunError as RunError
    from engine.base.peaks import Peak as Peak
    from engine.base.peaks import find_peak as find_peak
    from engine.files.networks.reading import Reading as Reading
    from engine.files.series.recording import Channel as Channel
    from engine.files.series.recording import Recording as Recording
    from engine.hebbian.plain import Relaxed as Relaxed
    from engine.hebbian.plain import relax as relax
    from engine.hebbian.weights import hebbian_weights as hebbian_weights
    from engine.landscape.fit import Fit as Fit
    from engine.landscape.result import Attractor as Attractor
    from engine.landscape.result import Landscape as Landscape
    from engine.landscape.result import Resampling as Resampling
    from engine.landscape.result import Robustness as Robustness
    from engine.landscape.result import Visits as Visits
    from engine.network.generate import generate_network as generate_network
    from engine.network.graph import Network as Network
    from engine.network.params import NetworkParams as NetworkParams
    from engine.signal.fluctuation import Fluctuation as Fluctuation
    from engine.signal.fluctuation import mfdfa as mfdfa
    from engine.signal.visibility import visibility_graph as visibility_graph
    from engine.spikes.analyses import Course as Course

__version__ = VERSION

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
    "find_attractors": "api.landscapes",
    "fit_landscape": "api.landscapes",
    "attractor_sweep": "api.sweeps",
    "Landscape": "landscape.result",
    "Attractor": "landscape.result",
    "Robustness": "landscape.result",
    "Visits": "landscape.result",
    "Resampling": "landscape.result",
    "Fit": "landscape.fit",
    "basin_sweep": "api.sweeps",
    "confinement_sweep": "api.sweeps",
    "lattice_sweep": "api.sweeps",
    "load_run": "api.sweeps",
    "Points": "api.sweeps",
    "find_peak": "base.peaks",
    "Peak": "base.peaks",
}
"""The submodule that defines each public name."""

# Hidden from type checkers: if they saw a __getattr__, they would accept any misspelt name.
if not TYPE_CHECKING:
    __all__ = ["__version__", *_HOMES]

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'engine' has no attribute {name!r}")
        return getattr(import_module(f"engine.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__

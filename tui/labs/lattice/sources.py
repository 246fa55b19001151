"""What the views of Lattice are computed from."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from engine.analysis.measures import DegreeProfile
from engine.analysis.slopes import SlopeRow
from engine.base.arrays import Floats
from engine.lattice import analyses
from engine.lattice.analyses import Regime, Summary
from engine.lattice.functional import EnsembleParams, FunctionalNetwork
from engine.lattice.live import Frame
from engine.lattice.model import LatticeSampling
from engine.lattice.params import LatticeParams
from engine.lattice.slopes import rows_at_measured_t_c
from engine.runtime.context import Task, task
from tui.labkit.sources import SweepSources

Row = TypeVar("Row")

Sources = SweepSources[LatticeParams, LatticeSampling, Frame]


@dataclass(frozen=True)
class NetworkRows(Generic[Row]):
    """A row for each of several functional networks, and the settings that they share."""

    rows: list[Row]
    sampling: EnsembleParams


def network_task(params: LatticeParams, sampling: LatticeSampling) -> Task[FunctionalNetwork]:
    """Builds the functional network at the current values."""
    return task(analyses.network, params, sampling.part(EnsembleParams))


def series_task(params: LatticeParams, sampling: LatticeSampling) -> Task[Floats]:
    """Records the magnetisation and the energy of one run."""
    return task(analyses.magnetisation_series, params, sampling.seed)


def watched_run(sources: Sources) -> Frame:
    """The run that is being watched."""
    return sources.frame()


def functional_network(sources: Sources) -> FunctionalNetwork:
    """The network of correlated spins."""
    return sources.run(network_task(sources.params, sources.sampling))


def network_summary(sources: Sources) -> Summary:
    """The functional network, with its measures."""
    ensemble = sources.sampling.part(EnsembleParams)
    return sources.run(task(analyses.summary, sources.params, ensemble))


def degree_profile(sources: Sources) -> DegreeProfile:
    """The functional network's measures against degree."""
    return network_summary(sources).profile


def regimes(sources: Sources) -> NetworkRows[Regime]:
    """The lattice below, near and above T_c, for each of the paper's exponents."""
    ensemble = sources.sampling.part(EnsembleParams)
    rows = sources.run(task(analyses.regimes, _at_any_regime(sources.params), ensemble))
    return NetworkRows(rows, ensemble)


def slope_rows(sources: Sources) -> NetworkRows[SlopeRow]:
    """The slopes against degree below and near T_c, for each of the paper's exponents."""
    ensemble = sources.sampling.part(EnsembleParams)
    rows = sources.run(task(rows_at_measured_t_c, _at_any_regime(sources.params), ensemble))
    return NetworkRows(rows, ensemble)


def _at_any_regime(params: LatticeParams) -> LatticeParams:
    """Reset what the analysis chooses itself, so that changing it does not repeat the work."""
    return params.replace(temperature=LatticeParams.temperature, exponent=LatticeParams.exponent)

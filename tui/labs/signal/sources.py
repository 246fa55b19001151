"""What the views of Signal are computed from."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.analysis.measures import DegreeProfile
from engine.analysis.slopes import SlopeRow
from engine.lattice.functional import EnsembleParams
from engine.lattice.params import LatticeParams
from engine.papers.table_one import table_one
from engine.runtime.context import task
from engine.signal import analyses
from engine.signal.analyses import LoadedSeries, SeriesAnalysis, SeriesRequest, Verdict
from engine.signal.params import FluctuationParams, Selection, SignalParams
from engine.signal.slopes import data_rows
from tui.labkit.sources import FileSources

Sources = FileSources[SignalParams]


@dataclass(frozen=True)
class AllSeries:
    """The series that were read, and the analysis of each."""

    loaded: LoadedSeries
    analyses: Sequence[SeriesAnalysis]


def loaded_series(sources: Sources) -> LoadedSeries:
    """The channels, trials and conditions that were chosen from the files."""
    return sources.run(task(analyses.choose, _request(sources)))


def shown_series(sources: Sources) -> SeriesAnalysis:
    """The visibility graph and the MFDFA of the series that is drawn."""
    mfdfa = sources.params.part(FluctuationParams)
    return sources.run(task(analyses.analyse_shown, _request(sources), sources.params.shown, mfdfa))


def verdict(sources: Sources) -> Verdict:
    """The MFDFA of the series that is drawn, beside that of its surrogates."""
    mfdfa = sources.params.part(FluctuationParams)
    return sources.run(task(analyses.judge_shown, _request(sources), sources.params.shown, mfdfa))


def every_series(sources: Sources) -> Sequence[SeriesAnalysis]:
    """The analysis of each chosen series."""
    mfdfa = sources.params.part(FluctuationParams)
    return sources.run(task(analyses.analyse_all, _request(sources), mfdfa))


def all_series(sources: Sources) -> AllSeries:
    """What was read together with what was found."""
    return AllSeries(loaded_series(sources), every_series(sources))


def degree_profile(sources: Sources) -> DegreeProfile:
    """The measures against degree of the drawn series' visibility graph."""
    return sources.run(task(analyses.graph_profile, _request(sources), sources.params.shown))


def condition_slopes(sources: Sources) -> list[SlopeRow]:
    """The slopes against degree of each condition's graphs, pooled."""
    return sources.run(task(data_rows, _request(sources)))


def slopes_beside_lattice(sources: Sources) -> list[SlopeRow]:
    """The lattice's slopes, followed by those of each condition."""
    lattice = LatticeParams(side=sources.params.side)
    ensemble = EnsembleParams(seed=sources.params.seed)
    return sources.run(task(table_one, lattice, ensemble, _request(sources)))


def _request(sources: Sources) -> SeriesRequest:
    params = sources.params
    return SeriesRequest(sources.files, params.part(Selection), params.example, params.seed)

"""What the views of Spikes are computed from."""

from dataclasses import dataclass

from engine.runtime.context import task
from engine.spikes import analyses
from engine.spikes.analyses import Comparison, PcaResult, Spectrum, case_of
from engine.spikes.model import SpikeSampling
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import Case
from engine.spikes.trace import Trace
from tui.labkit.sources import SweepSources

Sources = SweepSources[SpikeParams, SpikeSampling, Trace]


@dataclass(frozen=True)
class SmoothedTrace:
    """The watched run, and how much to smooth its curves."""

    trace: Trace
    smoothing: float


@dataclass(frozen=True)
class SmoothedComparison:
    """The run beside its models, and how much to smooth their curves."""

    comparison: Comparison
    smoothing: float


def watched_run(sources: Sources) -> SmoothedTrace:
    """The run that is being watched."""
    return SmoothedTrace(sources.frame(), sources.sampling.smoothing)


def compared_models(sources: Sources) -> SmoothedComparison:
    """The whole run on the network, and on each of its reduced models."""
    case = case_of(sources.params, sources.sampling)
    comparison = sources.run(task(analyses.comparison, case, sources.sampling.self_loops))
    return SmoothedComparison(comparison, sources.sampling.smoothing)


def spike_spectrum(sources: Sources) -> Spectrum:
    """The power spectrum of the spike counts."""
    return sources.run(task(analyses.spectrum, case_of(sources.params, sources.sampling)))


def activity_components(sources: Sources) -> PcaResult:
    """The principal components of runs from many sources."""
    case = case_of(sources.params, sources.sampling)
    # Leaving the chosen source out keeps the result when that source moves.
    any_source = Case(case.params, case.seed, case.network)
    return sources.run(task(analyses.principal_components, any_source))

"""``modtui reproduce costa``."""

from collections.abc import Iterator
from functools import cache, partial

from engine.papers.claims import Claim
from engine.papers.costa import claims
from engine.runtime.context import task
from engine.spikes.analyses import case_of, whole_trace
from engine.spikes.model import SPIKES, SpikeSampling
from engine.spikes.params import SpikeParams
from engine.sweeps.plan import make_plan
from tui.labkit.sources import no_curves
from tui.labs.spikes.definition import DEFINITION
from tui.labs.spikes.sources import Sources
from tui.papers.request import Request, TitledFigure, sweep_figure

TITLE = "Costa, Activation confinement inside complex networks communities"

_VIEWS = ("spikegram", "counts", "levels", "weights", "equivalent", "open", "onsets", "pca")


def reproduce(request: Request) -> Iterator[TitledFigure | Claim]:
    """The paper's kinds of figure on one hybrid network, then its claims on many."""
    sources = _single_run(request, SpikeParams())
    for view in map(DEFINITION.view, _VIEWS):
        yield view.title, view.figure(sources)
    # The paper's oscillations need the rule that limits what a spike passes on.
    spectrum = DEFINITION.view("spectrum")
    yield spectrum.title, spectrum.figure(_single_run(request, SpikeParams(transfer="limited")))

    networks = 20 if request.quick else 200
    results = request.measure(make_plan(SPIKES, {"seed": request.seed, "networks": networks}))
    yield sweep_figure(DEFINITION, "confinement", results)
    yield from request.run(lambda context: list(claims(context, request.seed, request.quick)))


def _single_run(request: Request, params: SpikeParams) -> Sources:
    sampling = SpikeSampling(seed=request.seed)
    last_frame = cache(partial(request.run, task(whole_trace, case_of(params, sampling))))
    return Sources(
        params=params, sampling=sampling, run=request.run, curves=no_curves, frame=last_frame
    )

"""``modtui reproduce costa``."""

from collections.abc import Iterator

from engine.papers.claims import Claim
from engine.papers.costa import claims
from engine.spikes.model import SPIKES
from engine.spikes.params import SpikeParams
from engine.sweeps.plan import make_plan
from tui.labs.spikes.definition import DEFINITION
from tui.papers.costa_figures import paper_figures, single_run
from tui.papers.request import PaperFigure, Request, TitledFigure, sweep_figure

TITLE = "Costa, Activation confinement inside complex networks communities"

_VIEWS = ("spikegram", "counts", "levels", "weights", "equivalent", "open", "onsets", "pca")


def reproduce(request: Request) -> Iterator[TitledFigure | PaperFigure | Claim]:
    """The paper's kinds of figure on one hybrid network, then its claims on many."""
    sources = single_run(request, SpikeParams())
    for view in map(DEFINITION.view, _VIEWS):
        yield view.title, view.figure(sources)
    # The paper's oscillations need the rule that limits what a spike passes on.
    spectrum = DEFINITION.view("spectrum")
    yield spectrum.title, spectrum.figure(single_run(request, SpikeParams(transfer="limited")))

    if request.writes_figures:
        yield from paper_figures(request)

    networks = 20 if request.quick else 200
    results = request.measure(make_plan(SPIKES, {"seed": request.seed, "networks": networks}))
    yield sweep_figure(DEFINITION, "confinement", results)
    yield from request.run(lambda context: list(claims(context, request.seed, request.quick)))

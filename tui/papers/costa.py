"""``modtui reproduce costa``."""

from collections.abc import Iterator

from engine.papers.claims import Claim
from engine.papers.costa import claims
from engine.spikes.model import SPIKES, SpikeSampling
from engine.spikes.params import SpikeParams
from engine.sweeps.plan import make_plan
from tui.figures.kinds import Figure
from tui.labkit.curves import Curves
from tui.labkit.lab import find_view
from tui.labs.spikes.sources import analysis
from tui.labs.spikes.views import VIEWS, present
from tui.papers.request import Request

TITLE = "Costa, Activation confinement inside complex networks communities"
_FIGURES = (
    "spikegram",
    "counts",
    "levels",
    "weights",
    "equivalent",
    "open",
    "onsets",
    "pca",
    "spectrum",
)


def reproduce(request: Request) -> Iterator[tuple[str, Figure] | Claim]:
    """The paper's kinds of figure on one hybrid network, then its claims on many."""
    sampling = SpikeSampling(request.seed)
    for view in (find_view(VIEWS, key) for key in _FIGURES):
        params = SpikeParams(transfer="limited" if view.key == "spectrum" else "full")
        result = request.compute(analysis(view.source, params, sampling))
        yield view.title, view.build(present(view.source, result, sampling.smoothing))
    results = request.measure(
        make_plan(SPIKES, {"seed": request.seed, "networks": 20 if request.quick else 200})
    )
    view = find_view(VIEWS, "confinement")
    yield view.title, view.build(Curves(results.plan, results))
    yield from request.compute(lambda context: list(claims(context, request.seed, request.quick)))

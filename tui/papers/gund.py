"""``modtui reproduce gund``."""

from collections.abc import Iterator

from engine.analysis.slopes import SlopeRow
from engine.lattice.critical import susceptibility_peak
from engine.lattice.functional import EnsembleParams
from engine.lattice.model import LATTICE
from engine.lattice.params import PAPER_T_C, LatticeParams
from engine.lattice.slopes import model_rows
from engine.papers import gund as paper
from engine.papers.claims import Claim
from engine.signal.analyses import LoadedSeries, SeriesAnalysis
from engine.signal.params import SignalParams
from engine.sweeps.plan import make_plan
from tui.figures.kinds import Figure
from tui.labkit.curves import Curves
from tui.labkit.lab import find_view
from tui.labkit.measure_views import rows_table
from tui.labs.lattice import views as lattice_views
from tui.labs.signal.sources import analysis
from tui.labs.signal.views import VIEWS
from tui.papers.request import Request

TITLE = (
    "Gund and Singh, Emergence of functional cortical patterns of neurons characterize the "
    "self-organizing way to cognition in brain"
)
_NOT_SCALP = ("X", "Y", "nd")


def reproduce(request: Request) -> Iterator[tuple[str, Figure] | Claim]:
    """The model's part, and the EEG's if there are files. A quick run has a lattice of 24 by 24."""
    seed, quick = request.seed, request.quick
    params, peaks = LatticeParams(side=24 if quick else 64), {}
    signal = _signal_params(request) if request.files else None
    view = find_view(lattice_views.VIEWS, "susceptibility")
    for n in PAPER_T_C:
        effort = (
            {"runs": 6, "sweeps": 2000} if quick else {"runs": 8, "sweeps": 2000, "burn_in": 500}
        )
        results = request.measure(
            make_plan(LATTICE, {"side": params.side, "exponent": n, "seed": seed, **effort})
        )
        peaks[n] = susceptibility_peak(list(results.points))
        yield (
            f"{view.title}, n = {n}",
            view.build(Curves(results.plan, results, (), lattice_views.landmarks)),
        )
    rows = request.compute(
        lambda context: model_rows(context, params, EnsembleParams(seed), paper.PAPER_TEMPERATURES)
    )
    data: list[SlopeRow] = []
    series: list[SeriesAnalysis] = []
    if signal:
        data, series = (
            request.compute(analysis(kind, request.files, signal)) for kind in ("conditions", "all")
        )
        if shown := next((one for one in series if one.fluctuation), None):
            yield (
                f"Multifractal analysis · {shown.item.label}",
                find_view(VIEWS, "mfdfa").build(shown),
            )
    yield "Table I: slopes against degree, at the paper's temperatures", rows_table([*rows, *data])
    yield from paper.temperature_claims(peaks, params)
    yield request.compute(lambda context: paper.transient_claim(context, params, seed, 6))
    yield from paper.slope_claims(rows[len(PAPER_T_C) :], quick)
    yield from paper.eeg_claims(data, series, seed)


def _signal_params(request: Request) -> SignalParams:
    """Every scalp channel; for a quick run, one."""
    chosen: LoadedSeries = request.compute(analysis("chosen", request.files, SignalParams()))
    names = list(dict.fromkeys(item.channel.name for item in chosen.items))
    scalp = [name for name in names if name not in _NOT_SCALP] or names
    kept = ["CZ" if "CZ" in scalp else scalp[0]] if request.quick else scalp
    return SignalParams(channel=",".join(kept) * (kept != names), seed=request.seed)

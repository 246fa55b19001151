"""``modtui reproduce gund``."""

from collections.abc import Iterator, Sequence

from engine.analysis.slopes import SlopeRow
from engine.lattice.critical import susceptibility_peak
from engine.lattice.functional import EnsembleParams
from engine.lattice.model import LATTICE
from engine.lattice.params import PAPER_T_C, LatticeParams
from engine.lattice.slopes import model_rows
from engine.papers import gund as paper
from engine.papers.claims import Claim
from engine.papers.gund_regimes import eeg_examples, lattice_regimes
from engine.runtime.context import task
from engine.signal.analyses import SeriesAnalysis
from engine.signal.params import SignalParams
from engine.sweeps.plan import make_plan
from tui.labkit.file_state import FileChoice
from tui.labkit.measure_views import rows_table
from tui.labs.lattice.definition import DEFINITION as LATTICE_LAB
from tui.labs.signal.definition import DEFINITION as SIGNAL_LAB
from tui.labs.signal.sources import condition_slopes, every_series, loaded_series
from tui.papers.gund_figures import paper_figures
from tui.papers.request import PaperFigure, Request, TitledFigure, sweep_figure

TITLE = (
    "Gund and Singh, Emergence of functional cortical patterns of neurons characterize the "
    "self-organizing way to cognition in brain"
)

_NOT_ON_THE_SCALP = ("X", "Y", "nd")
_QUICK_CHANNEL = "CZ"
_QUICK_SWEEP = {"side": 24, "runs": 6, "sweeps": 2000}
_FULL_SWEEP = {"side": paper.PAPER_SIDE, "runs": 8, "sweeps": 2000, "burn_in": 500}
_TRANSIENT_RUNS = 6


def reproduce(request: Request) -> Iterator[TitledFigure | PaperFigure | Claim]:
    """The model's part, and the EEG's if there are files."""
    seed = request.seed
    effort = _QUICK_SWEEP if request.quick else _FULL_SWEEP
    params = LatticeParams(side=effort["side"])
    # The files come first, so that a bad one is refused before the slow part.
    eeg = None
    if request.files:
        eeg = _choose_channels(request)

    peaks = {}
    for exponent in PAPER_T_C:
        results = request.measure(
            make_plan(LATTICE, {"exponent": exponent, "seed": seed, **effort})
        )
        peaks[exponent] = susceptibility_peak(list(results.points))
        title, figure = sweep_figure(LATTICE_LAB, "susceptibility", results)
        yield f"{title}, n = {exponent}", figure
    ensemble = EnsembleParams(seed=seed)
    lattice_rows = request.run(task(model_rows, params, ensemble, paper.PAPER_TEMPERATURES))

    eeg_rows: list[SlopeRow] = []
    series: Sequence[SeriesAnalysis] = []
    if eeg:
        eeg_rows = condition_slopes(eeg.sources(request.run))
        series = every_series(eeg.sources(request.run))
        yield from _first_mfdfa(request, eeg, series)
    table = rows_table([*lattice_rows, *eeg_rows])
    yield "Table I: slopes against degree, at the paper's temperatures", table
    if request.writes_figures:
        regimes = request.run(lambda context: lattice_regimes(context, params, ensemble))
        examples = request.run(lambda context: eeg_examples(context, series, seed))
        yield from paper_figures(regimes, eeg_rows, examples)
        yield PaperFigure("table-1", "Log-log slopes against degree", table)

    yield from paper.temperature_claims(peaks, params)
    yield request.run(task(paper.transient_claim, params, seed, _TRANSIENT_RUNS))
    yield paper.likeness_claim(lattice_rows)
    yield from paper.lattice_slope_claims(lattice_rows, params.side)
    yield from paper.eeg_slope_claims(eeg_rows)
    yield request.run(lambda context: paper.multifractal_claim(context, series, seed))


def _choose_channels(request: Request) -> FileChoice[SignalParams]:
    """Every scalp channel; for a quick run, one."""
    everything = FileChoice(request.files, SignalParams(seed=request.seed))
    loaded = loaded_series(everything.sources(request.run))
    names = list(dict.fromkeys(item.channel.name for item in loaded.items))
    kept = [name for name in names if name not in _NOT_ON_THE_SCALP] or names
    if request.quick:
        kept = [_QUICK_CHANNEL] if _QUICK_CHANNEL in kept else kept[:1]
    if kept == names:
        return everything
    return everything.changed(channel=",".join(kept))


def _first_mfdfa(
    request: Request, eeg: FileChoice[SignalParams], series: Sequence[SeriesAnalysis]
) -> Iterator[TitledFigure]:
    view = SIGNAL_LAB.view("mfdfa")
    for number, analysis in enumerate(series, 1):
        if analysis.fluctuation:
            figure = view.figure(eeg.changed(shown=number).sources(request.run))
            yield f"{view.title} · {analysis.item.label}", figure
            return

"""``modtui reproduce theory``: Recall's model against the textbook."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from engine.base.statistics import Estimate
from engine.hebbian import theory as hopfield_theory
from engine.papers import theory
from engine.papers.claims import Claim
from engine.sweeps.results import Results
from tui.figures.kinds import GREY, Axis, Chart, Mark, Series
from tui.papers.request import PaperFigure, Request, TitledFigure

TITLE = "The theory of a fully connected Hopfield network, after Amit, Gutfreund and Sompolinsky"

_THEORY_POINTS = 400
_TEMPERATURE = Axis("temperature T")
_OVERLAP = Axis("overlap m", high=1)


def reproduce(request: Request) -> Iterator[TitledFigure | PaperFigure | Claim]:
    """Three measured curves beside their theory, and then the verdicts."""
    seed = request.seed
    heated = theory.temperature_curve(request.measure, seed, request.quick)
    loaded = theory.load_curve(request.measure, seed, request.quick, theory.SPINS)
    smaller = theory.load_curve(request.measure, seed, request.quick, theory.FEWER_SPINS)
    runs = 6 if request.quick else 40
    mixtures = request.run(lambda context: theory.mixture_curve(context, seed, runs))

    for figure in (
        PaperFigure("temperature", "One stored pattern", _temperature_chart(heated)),
        PaperFigure("load", "Many stored patterns, at T = 0", _load_chart([loaded, smaller])),
        PaperFigure("mixture", "A mixture of three patterns", _mixture_chart(mixtures)),
    ):
        yield figure.title, figure.figure
        yield figure

    yield theory.overlap_claim(heated)
    yield theory.load_claim(theory.checked_loads(request.measure, seed, request.quick))
    yield theory.capacity_claim(loaded, smaller)
    yield theory.mixture_claim(mixtures, runs)


def _measured(
    spins: int, x: Sequence[float], estimates: Sequence[Estimate], colour: int = 0
) -> Series:
    values = [estimate.value for estimate in estimates]
    errors = [estimate.error for estimate in estimates]
    return Series(f"{spins:,} spins", x, values, errors, colour, style="points")


def _exact(function: Callable[[float], float], low: float, high: float) -> Series:
    x = np.linspace(low, high, _THEORY_POINTS)
    return Series("theory", x, [function(value) for value in x], colour=GREY)


def _temperature_chart(curve: Results) -> Chart:
    overlaps = [point.estimates["m"] for point in curve.points]
    measured = _measured(theory.SPINS, curve.axes["temperature"], overlaps)
    exact = _exact(hopfield_theory.overlap_at_temperature, 0, 1.2)
    return Chart((measured, exact), _TEMPERATURE, _OVERLAP)


def _load_chart(curves: Sequence[Results]) -> Chart:
    series = []
    for colour, spins in enumerate((theory.SPINS, theory.FEWER_SPINS)):
        points = curves[colour].points
        loads = [theory.load_of(point) for point in points]
        overlaps = [point.estimates["m_cue"] for point in points]
        series.append(_measured(spins, loads, overlaps, colour))
    series.append(_exact(hopfield_theory.overlap_at_load, 0, max(loads)))
    caption = "A finite network rounds the edge off."
    return Chart(tuple(series), Axis("load: patterns per spin"), _OVERLAP, caption=caption)


def _mixture_chart(curve: dict[float, Estimate]) -> Chart:
    edge = hopfield_theory.mixture_temperature()
    measured = _measured(theory.SPINS, list(curve), list(curve.values()))
    exact = _exact(hopfield_theory.mixture_overlap, min(curve), edge)
    y = Axis("smallest of the three overlaps")
    return Chart(
        (measured, exact),
        _TEMPERATURE,
        y,
        marks=(Mark(edge, f"{edge:.2f}"),),
        caption="A finite network escapes below the edge.",
    )

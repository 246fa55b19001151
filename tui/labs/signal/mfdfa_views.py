"""The multifractal analysis of one series, as charts and in words."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from engine.base.errors import InputError, pluralize
from engine.base.statistics import Estimate
from engine.signal.analyses import SeriesAnalysis, Verdict
from engine.signal.fluctuation import Fluctuation
from engine.signal.surrogates import MAX_SAMPLES
from tui.figures.kinds import Axis, Chart, Figure, Panels, Series

_DRAWN_ORDERS = 3
_MAX_CURVES = 4
_MIN_SCALE_RATIO = 10
"""A power law that is fitted over less than a decade means little."""


def fluctuation_function(result: Fluctuation) -> Chart:
    """F_q against the scale, for the lowest, the middle and the highest q."""
    rows = np.unique(np.linspace(0, len(result.q) - 1, _DRAWN_ORDERS).round().astype(int))
    series = tuple(
        Series(f"q={result.q[row]:g}", result.scales, result.f[row], colour=colour)
        for colour, row in enumerate(rows.tolist())
    )
    return Chart(series, Axis("scale s", "log"), Axis("F_q", "log"))


def hurst_exponents(result: Fluctuation) -> Chart:
    """H_q against q, with the errors of the fits."""
    series = Series("", result.q, result.hurst, errors=result.hurst_se, name="H_q")
    return Chart((series,), Axis("q"), Axis("H_q"), key="flat if monofractal")


def hurst_of_several(analyses: Sequence[SeriesAnalysis]) -> Chart:
    """H_q against q, for the first few series that have it."""
    series: list[Series] = []
    for analysis in analyses:
        result = analysis.fluctuation
        if result is not None and len(series) < _MAX_CURVES:
            series.append(Series(analysis.item.label, result.q, result.hurst, colour=len(series)))
    return Chart(tuple(series), Axis("q"), Axis("H_q"))


def mass_exponents(result: Fluctuation) -> Chart:
    """t_q against q."""
    series = Series("", result.q, result.tau, colour=1, name="t_q")
    return Chart((series,), Axis("q"), Axis("t_q"), key="straight if monofractal")


def singularity_spectrum(result: Fluctuation) -> Figure:
    """f(α) against α."""
    series = Series("", result.alpha, result.spectrum, colour=2, name="f")
    return Chart((series,), Axis("α"), Axis("f(α)"), key="narrow if monofractal")


def all_four(result: Fluctuation) -> Figure:
    """The four charts together."""
    plots = (fluctuation_function, hurst_exponents, mass_exponents, singularity_spectrum)
    return Panels(tuple(("", plot(result)) for plot in plots))


def of_series(plot: Callable[[Fluctuation], Figure], analysis: SeriesAnalysis) -> Figure:
    """One of the figures above, with a warning if its settings make it unreliable."""
    if analysis.fluctuation is None:
        raise InputError(f"{analysis.item.label} has no MFDFA: {analysis.problem}")
    return replace(plot(analysis.fluctuation), warning=_warning(analysis.fluctuation))


def narrow_scales_warning(result: Fluctuation) -> str:
    """Say so if the choice of scales, more than the series, may decide the exponents."""
    if result.scales[-1] >= _MIN_SCALE_RATIO * result.scales[0]:
        return ""
    return "rough exponents: scales span less than a decade"


def answer(verdict: Verdict) -> str:
    """The headline: whether the series is multifractal, and whether it has a memory."""
    result = verdict.fluctuation
    subject = "This synthetic series" if verdict.is_synthetic else "This series"
    if result is None:
        return f"{subject} has no multifractal analysis: {verdict.problem}."
    return f"{subject} {_width_words(verdict, result.width)} {_hurst_words(result)}".strip()


def _width_words(verdict: Verdict, width: float) -> str:
    if math.isnan(width):
        return "needs several orders q to show whether it is multifractal."
    if verdict.chance is None:
        return f"has a spectrum of width Δα = {width:.2f} (no test past {MAX_SAMPLES:,} samples)."
    widths = verdict.chance.widths
    # The spread of single surrogates is what one series is compared with, not the mean's error.
    typical = Estimate(float(widths.mean()), float(widths.std(ddof=1)))
    numbers = f"its spectrum is {width:.2f} wide (Δα), against {typical} by chance."
    if verdict.chance.are_all_below(width):
        return f"looks multifractal: {numbers}"
    return f"is not clearly multifractal: {numbers}"


def _hurst_words(result: Fluctuation) -> str:
    hurst = result.hurst_at(2)
    if math.isnan(hurst.value):
        return ""
    # The error of the fit is far below the scatter between series, so it is not quoted.
    return f"Hurst exponent about {hurst.value:.2f} (noise has 0.5)."


def _warning(result: Fluctuation) -> str:
    warnings = [narrow_scales_warning(result)]
    if result.flat_segments:
        warnings.append(f"left out {pluralize(result.flat_segments, 'flat segments')}")
    return "; ".join(filter(None, warnings))

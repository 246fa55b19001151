"""Adds the textbook theory of a Hopfield network to the charts on which it applies."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from engine.hebbian import theory
from engine.hebbian.params import RecallParams
from tui.figures.kinds import GREY, Chart, Figure, Mark, Series
from tui.labkit.curves import Curves

_POINTS = 200
_OVERLAPS = {"m", "m_cue"}
_MIXTURES = {"mixed_same", "mixed_diff", "f_mix", "f_mix_same", "f_mix_diff"}
_FEW_PATTERNS_PER_LINK = 0.05
"""With more, the other patterns add as much noise to a spin's field as a low temperature does."""
_FEW_PATTERNS_FOR_MIXTURES = 0.01
"""Mixtures are more fragile than stored patterns."""


def with_theory(figure: Figure, curves: Curves, keys: Collection[str]) -> Figure:
    """A chart of some measures, with the theory if it applies to every point of the sweep."""
    if not isinstance(figure, Chart) or curves.x.name not in ("temperature", "patterns"):
        return figure
    points = [point for point in curves.results.plan.points if isinstance(point, RecallParams)]
    # The theory assumes patterns that are unrelated, and nodes that are all alike.
    if not all(point.generated and point.pattern_set == "random" for point in points):
        return figure
    if curves.x.name == "temperature":
        return _against_temperature(figure, points, set(keys))
    return _against_patterns(figure, points, set(keys))


def _against_temperature(chart: Chart, points: list[RecallParams], keys: set[str]) -> Chart:
    if keys & _MIXTURES and all(map(_has_textbook_mixtures, points)):
        edge = Mark(theory.mixture_temperature(), "theory: mixtures melt")
        return replace(chart, marks=(*chart.marks, edge))

    if "m_cue" in keys:
        reaches_pattern = all(map(_starts_in_pattern, points))
    else:
        reaches_pattern = "m" in keys and all(map(_modules_agree, points))
    has_few_patterns = all(
        point.patterns <= _FEW_PATTERNS_PER_LINK * point.degree for point in points
    )
    if not (reaches_pattern and has_few_patterns):
        return chart
    temperatures = [point.temperature for point in points]
    return _with_curve(chart, "theory, 1 pattern", theory.overlap_at_temperature, temperatures)


def _against_patterns(chart: Chart, points: list[RecallParams], keys: set[str]) -> Chart:
    nodes = points[0].nodes
    for point in points:
        # The critical load does not carry over to a network with fewer links.
        is_textbook = _is_fully_connected(point) and point.temperature == 0
        if not (is_textbook and _starts_in_pattern(point) and point.nodes == nodes):
            return chart
    if keys & _OVERLAPS:
        counts = [point.patterns for point in points]
        return _with_curve(
            chart, "theory", lambda patterns: theory.overlap_at_load(patterns / nodes), counts
        )
    if "v_cue" in keys:
        edge = Mark(theory.critical_load() * nodes, "theory")
        return replace(chart, marks=(*chart.marks, edge))
    return chart


def _is_fully_connected(params: RecallParams) -> bool:
    return params.degree == params.nodes - 1


def _has_textbook_mixtures(params: RecallParams) -> bool:
    most_patterns = _FEW_PATTERNS_FOR_MIXTURES * params.nodes
    return _is_fully_connected(params) and 3 <= params.patterns <= most_patterns


def _starts_in_pattern(params: RecallParams) -> bool:
    return params.start == "cued" and params.noise == 0 and params.uncued == 0


def _modules_agree(params: RecallParams) -> bool:
    """Whether runs end in one pattern. Weakly joined parts each find a pattern of their own."""
    if _starts_in_pattern(params) or _is_fully_connected(params):
        return True
    if params.topology != "modular":
        return False
    return params.r_c is None or params.r >= params.r_c / 2


def _with_curve(
    chart: Chart, label: str, overlap: Callable[[float], float], x_values: Collection[float]
) -> Chart:
    if min(x_values) == max(x_values):
        return chart
    x = np.linspace(min(x_values), max(x_values), _POINTS)
    y = [overlap(value) for value in x]
    curve = Series(label, x, y, colour=GREY, style="dotted", is_measured=False)
    measured = chart.series
    if len(measured) == 1 and not measured[0].label:  # alone, it needed no legend
        measured = (replace(measured[0], label="measured"),)
    return replace(chart, series=(*measured, curve))

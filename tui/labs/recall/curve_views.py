"""Figures of what the counted starts ended in."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from engine.base.parameters import format_value
from engine.hebbian.params import RecallParams
from engine.recall.record import BINS
from engine.recall.threshold import MEASURES_WITHOUT_THRESHOLD, threshold_warning
from engine.sweeps.results import Point, Results
from tui.figures.kinds import (
    GREY,
    Axis,
    Chart,
    Figure,
    HeatMap,
    Level,
    Mark,
    Message,
    Series,
    Strip,
)
from tui.figures.lines import number
from tui.labkit.curve_chart import curve_chart
from tui.labkit.curve_tables import column_axis, column_marks, heat_map, results_table
from tui.labkit.curves import Curves, member_label, symbol
from tui.labs.recall.baseline import baseline_of
from tui.labs.recall.theory_curves import with_theory

_KINDS = ("v_g", "chimera", "mixed_same", "mixed_diff", "other")
_KIND_LABELS = ("recalled", "chimera", "mixture +++", "mixture ++−", "other")
# Recall keeps the first colour, and what has no name is grey.
_KIND_COLOURS = (0, 1, 2, 3, GREY)

_MIXTURE_LABELS = ("all mixtures", "equal signs +++", "unequal signs ++−")

_ENDINGS = ("recalled", "some mixtures", "modules differ", "mixtures", "no pattern")
_ENDING_COLOURS = (0, 2, 1, 3, GREY)
_SOME = 0.05
_NEXT_TO_NO_RECALL = 0.005
_LOWEST_CLOSE_UP = 0.4
"""If the interesting part of a curve reaches further down, the whole chart shows it as well."""
_FEWEST_IN_CLOSE_UP = 0.25
"""The fraction of the points."""


def landmarks(results: Results) -> tuple[Mark, ...]:
    """r_c, where r is on the x axis and all curves have the same."""
    if results.plan.x != "r":
        return ()
    values = {point.r_c for point in results.plan.points if isinstance(point, RecallParams)}
    marks = tuple(Mark(value, "r_c") for value in values if value)
    return marks if len(marks) == 1 else ()


def basins(curves: Curves) -> Figure:
    """Fig. 2 of the paper. Its peak is a twentieth of the axis high, so it gets a close-up."""
    chart = curve_chart(
        curves, ("v_g", "v_m"), "recall", column="volume", caption=_why_no_recall(curves)
    )
    top = curve_chart(curves, ("v_g",), "recall, close up", close=True)
    if not isinstance(chart, Chart) or not isinstance(top, Chart):
        return chart
    chart = replace(chart, levels=_baseline_level(curves, "v_g"), strip=_strip_of_endings(curves))
    if _is_worth_showing(top):
        chart = replace(chart, detail=top)
    return _warned(chart, curves, ("v_g",))


def _is_worth_showing(close_up: Chart) -> bool:
    """A curve that still rises steeply at its end has no top to look at closely."""
    bottom = close_up.y.low or 0
    heights = np.concatenate([series.y for series in close_up.series])
    fraction_inside = float(np.mean(heights >= bottom))
    return bottom > _LOWEST_CLOSE_UP and fraction_inside >= _FEWEST_IN_CLOSE_UP


def peak(curves: Curves) -> Figure:
    """The top of the chosen measure's curve."""
    key = curves.results.measure.key
    chart = curve_chart(curves, (key,), close=True)
    if isinstance(chart, Chart):
        chart = replace(chart, levels=_baseline_level(curves, key))
    return _warned(chart, curves, (key,))


def kinds(curves: Curves) -> Figure:
    """The fraction of starts that end in each kind of attractor."""
    chart = curve_chart(curves, _KINDS, "starts", column="share", caption="")
    if isinstance(chart, Chart):
        series = []
        for plain, label, colour in zip(chart.series, _KIND_LABELS, _KIND_COLOURS, strict=True):
            series.append(replace(plain, label=label, colour=colour))
        chart = replace(
            chart,
            series=tuple(series),
            stacked=len(series[0].x) > 1,  # a stack needs two points to have a width
            points=(),
            footnote="other: e.g. a stuck module",
        )
    return _warned(chart, curves, _KINDS)


def mixtures(curves: Curves) -> Figure:
    """How many of the failures are mixtures."""
    keys = ("f_mix", "f_mix_same", "f_mix_diff")
    chart = curve_chart(curves, keys, "of the failures", column="share")
    if isinstance(chart, Chart):
        pairs = zip(chart.series, _MIXTURE_LABELS, strict=True)
        chart = replace(chart, series=tuple(replace(plain, label=label) for plain, label in pairs))
    return _warned(with_theory(chart, curves, keys), curves, keys)


def times(curves: Curves) -> Figure:
    """The steps that the whole network takes to settle, and that a module takes."""
    keys = ("tau_g", "tau_m")
    return _warned(curve_chart(curves, keys, "steps to settle", column="steps"), curves, keys)


def delay(curves: Curves) -> Figure:
    """How much longer the runs take that fail."""
    keys = ("delta_tau", "delta_tau_m")
    return _warned(curve_chart(curves, keys, "extra steps", column="steps"), curves, keys)


def chosen_measure(curves: Curves) -> Figure:
    """Whichever measure the plan names."""
    keys = (curves.results.measure.key,)
    chart = with_theory(curve_chart(curves, keys), curves, keys)
    return _warned(chart, curves, keys)


def measure_map(curves: Curves) -> Figure:
    """The chosen measure over two parameters."""
    return _warned(heat_map(curves), curves, (curves.results.measure.key,))


def table(curves: Curves) -> Figure:
    """The main measures of each point."""
    keys = ["v_g", "v_m", "tau_g"]
    if any(_params(point).start == "cued" for point in curves.results.points):
        keys = ["v_cue", "m_cue", "tau_g"]
    if curves.results.measure.key not in keys:
        keys.append(curves.results.measure.key)
    return _warned(results_table(curves, keys), curves, keys)


def cue(curves: Curves) -> Figure:
    """How often a cue brings back its own pattern."""
    results = curves.results
    if all(np.isnan(point.estimates["v_cue"].value) for point in results.points):
        return Message("Set start to cued, or choose the noise or capacity preset.")
    what = "capacity: recall" if curves.x.name == "patterns" else "recall"
    findings = []
    for member in curves.members:
        half_way = results.falls_through(member, "v_cue", 0.5)
        if half_way is not None:
            where = f"{symbol(curves.x)}={number(half_way, 3)}"
            findings.append(f"{member_label(results, member)} {what} falls to half at {where}")
    caption = "\n".join(finding.strip() for finding in findings)
    keys = ("v_cue", "m_cue")
    chart = with_theory(curve_chart(curves, keys, "recall", caption=caption), curves, keys)
    return _warned(chart, curves, ("v_cue",))


def overlap_map(curves: Curves) -> Figure:
    """The distribution of the whole network's final overlap, at each x."""
    return _overlap_map(curves, "p_m", "overlap m")


def module_overlap_map(curves: Curves) -> Figure:
    """The distribution of the modules' final overlaps, at each x."""
    return _overlap_map(curves, "p_m_module", "module's m")


def distribution(curves: Curves) -> Figure:
    """Both distributions at the current x."""
    point = curves.nearest()
    bin_centres = (np.arange(BINS) + 0.5) / BINS
    series = []
    for colour, (label, key) in enumerate({"whole": "p_m", "modules": "p_m_module"}.items()):
        errors = point.extras[f"{key}_se"]
        series.append(Series(label, bin_centres, point.extras[key], errors, colour, "points"))
    return Chart(
        tuple(series),
        x=Axis("overlap m", low=0, high=1),
        y=Axis("fraction P(m)", "log", high=1, column="P(m)"),
        marks=(Mark(_params(point).threshold, "threshold"),),
        state=f"{symbol(curves.x)}={number(getattr(point.params, curves.x.name))}",
    )


def late_start_warning(results: Results) -> str:
    """Why a curve along r does not begin at 0, if that is because it cannot."""
    if results.plan.x != "r" or "r" in dict(results.plan.swept):
        return ""
    params = max((_params(point) for point in results.points), key=lambda params: params.least_r)
    if params.least_r == 0:
        return ""
    return (
        f"r starts at {format_value(params.least_r)}: below that, modules of "
        f"{params.module_size} nodes cannot hold degree {format_value(params.degree)}."
    )


def _warned(figure: Figure, curves: Curves, keys: Collection[str]) -> Figure:
    """The figure of some measures, with the reasons why it could mislead."""
    warnings = []
    if not set(keys) <= MEASURES_WITHOUT_THRESHOLD:
        for results in (curves.results, *curves.overlays):
            if warning := threshold_warning(results):
                warnings.append(warning)
                break
    if warning := late_start_warning(curves.results):
        warnings.append(warning)
    return replace(figure, warning=" ".join(warnings))


def _baseline_level(curves: Curves, key: str) -> tuple[Level, ...]:
    """A line at the value with no modules. A family would need one for each curve."""
    if len(curves.results.curves) > 1 or curves.overlays:
        return ()
    baseline = baseline_of(curves.results, curves.member)
    if baseline is None:
        return ()
    return (Level(baseline.point.estimates[key].value, baseline.name),)


def _strip_of_endings(curves: Curves) -> Strip | None:
    if len(curves.results.curves) > 1 or curves.overlays or curves.x.options:
        return None
    points = curves.results.curves[curves.member]
    return Strip(
        label="ends",
        x=[getattr(point.params, curves.x.name) for point in points],
        categories=[_ENDINGS.index(_usual_ending(point)) for point in points],
        names=_ENDINGS,
        colours=_ENDING_COLOURS,
    )


def _usual_ending(point: Point) -> str:
    """The commonest ending at a point. Mixtures are also named where they begin to cost recall."""
    share = {key: point.estimates[key].value for key in (*_KINDS, "v_m")}
    mixed = share["mixed_same"] + share["mixed_diff"]
    unnamed = share["chimera"] + share["other"]
    if share["v_g"] >= max(mixed, unnamed):
        return "some mixtures" if mixed >= _SOME else "recalled"
    if mixed > unnamed:
        return "mixtures"
    # Most modules recall a pattern, but not the same one.
    return "modules differ" if share["v_m"] > 0.5 else "no pattern"


def _why_no_recall(curves: Curves) -> str | None:
    """Advice for a file's network whose curve is next to zero throughout."""
    params = curves.plan.base
    assert isinstance(params, RecallParams)
    best = max(point.estimates["v_g"].value for point in curves.results.points)
    if not params.file or best > _NEXT_TO_NO_RECALL:
        return None
    linked = 1 - params.file.isolated / params.file.nodes
    if linked < params.threshold:
        return f"only {linked:.0%} of nodes have a link: lower the threshold"
    return "no recall: try fewer patterns, or a lower threshold"


def _overlap_map(curves: Curves, key: str, label: str) -> Figure:
    curves = replace(curves, results=curves.results.without_added_points())
    x_values = curves.results.axes[curves.x.name]
    fractions = np.full((BINS, len(x_values)), np.nan)
    for point in curves.results.curves[curves.member]:
        column = x_values.index(getattr(point.params, curves.x.name))
        fractions[::-1, column] = point.extras[key]  # the highest overlap is on top
    upper_edges = tuple(edge / BINS for edge in range(BINS, 0, -1))
    rows = Axis(
        label,
        names=tuple(f"{edge:g}" for edge in upper_edges),
        ticks=tuple(range(0, BINS, BINS // 4)),
        positions=tuple(edge - 0.5 / BINS for edge in upper_edges),
    )
    heat = HeatMap(
        fractions,
        label="P(m)",
        x=column_axis(curves),
        y=rows,
        limits=(1e-4, 1),
        log=True,
        marks=column_marks(curves),
        state=member_label(curves.results, curves.member),
    )
    return _warned(heat, curves, ("m",))


def _params(point: Point) -> RecallParams:
    assert isinstance(point.params, RecallParams)
    return point.params

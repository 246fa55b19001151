"""The views of Recall, and its figures of basin statistics."""

from dataclasses import replace

import numpy as np

from engine.hebbian.params import RecallParams
from engine.recall.record import BINS
from engine.sweeps.results import Results
from tui.figures.kinds import Axis, Chart, Figure, HeatMap, Mark, Message, Series, Table
from tui.figures.lines import number
from tui.labkit.curves import (
    Curves,
    column_axis,
    column_marks,
    curve_chart,
    heat_map,
    member_label,
    results_table,
    symbol,
)
from tui.labkit.sources import sweep_curves
from tui.labkit.view import AnyView, View
from tui.labs.recall import run_views
from tui.labs.recall.sources import Sources, watched_run


def landmarks(results: Results) -> tuple[Mark, ...]:
    """r_c, where r is on the x axis. A family may have several."""
    if results.plan.x != "r":
        return ()
    points = [point for point in results.plan.points if isinstance(point, RecallParams)]
    values = {point.r_c for point in points[:: len(results.plan.axes["r"])]}
    return (
        tuple(Mark(value, "r_c") for value in values if value) if len(values - {None}) == 1 else ()
    )


def table(curves: Curves) -> Table:
    """The main measures of each point."""
    cued = any(getattr(point.params, "start", "") == "cued" for point in curves.results.points)
    keys = ("v_cue", "m_cue", "tau_g") if cued else ("v_g", "v_m", "tau_g")
    return results_table(curves, list(dict.fromkeys((*keys, curves.results.measure.key))))


def _why_no_recall(curves: Curves) -> str | None:
    """Advice for a file's network whose curve is next to zero throughout."""
    params = curves.plan.base
    assert isinstance(params, RecallParams)
    if not params.file or any(
        point.estimates["v_g"].value > 0.005 for point in curves.results.points
    ):
        return None
    linked = 1 - params.file.isolated / params.file.nodes
    if linked < params.threshold:
        return f"only {linked:.0%} of nodes have a link: lower the threshold"
    return "no recall: try fewer patterns, or a lower threshold"


def _basins(curves: Curves) -> Figure:
    """Fig. 2. The peak is a twentieth of the axis high, so a close-up goes with it."""
    chart = curve_chart(curves, ("v_g", "v_m"), "volume", caption=_why_no_recall(curves))
    top = curve_chart(curves, ("v_g",), "v_g, close up", close=True)
    if isinstance(chart, Chart) and isinstance(top, Chart) and (top.y.low or 0) > 0.4:
        return replace(chart, detail=top)
    return chart


def _overlap_map(curves: Curves, key: str, label: str) -> Figure:
    across = curves.results.axes[curves.x.name]
    values = np.full((BINS, len(across)), np.nan)
    for point in curves.results.curves[curves.member]:
        values[::-1, across.index(getattr(point.params, curves.x.name))] = point.extras[key]
    rows = Axis(
        label,
        names=tuple(f"{edge / BINS:g}" for edge in range(BINS, 0, -1)),
        ticks=tuple(range(0, BINS, BINS // 4)),
    )
    state = member_label(curves.results, curves.member)
    return HeatMap(
        values,
        "P(m)",
        column_axis(curves),
        rows,
        (1e-4, 1),
        log=True,
        marks=column_marks(curves),
        state=state,
    )


def _distribution(curves: Curves) -> Figure:
    point, middles = curves.nearest(), (np.arange(BINS) + 0.5) / BINS
    series = tuple(
        Series(label, middles, point.extras[key], point.extras[f"{key}_se"], at, "points")
        for at, (label, key) in enumerate((("whole", "p_m"), ("modules", "p_m_module")))
    )
    state = f"{symbol(curves.x)}={number(getattr(point.params, curves.x.name))}"
    mark = Mark(getattr(point.params, "threshold"), "threshold")  # noqa: B009
    return Chart(
        series, Axis("overlap m", low=0, high=1), Axis("P(m)", "log", high=1), (mark,), state=state
    )


def _cue(curves: Curves) -> Figure:
    results = curves.results
    if all(np.isnan(point.estimates["v_cue"].value) for point in results.points):
        return Message("Set start to cued, or choose the noise or capacity preset.")
    findings = []
    for member in sorted(results.curves, key=lambda member: member != curves.member):
        half, name = results.falls_through(member, "v_cue", 0.5), member_label(results, member)
        what = "capacity: recall" if curves.x.name == "patterns" else "recall"
        if half is not None:
            findings.append(
                f"{name} {what} falls to half at {symbol(curves.x)}={number(half, 3)}".strip()
            )
    return curve_chart(curves, ("v_cue", "m_cue"), "recall", caption="\n".join(findings))


_MIXTURES = ("f_mix", "f_mix_same", "f_mix_diff")
_KINDS = ("v_g", "chimera", "mixed_same", "mixed_diff", "other")

VIEWS: tuple[AnyView[Sources], ...] = (
    View(key="basins", title="Basin volume", compute=sweep_curves, draw=_basins),
    View(
        key="peak",
        title="The peak, close up",
        compute=sweep_curves,
        draw=lambda c: curve_chart(c, [c.results.measure.key], close=True),
    ),
    View(
        key="kinds",
        title="Kinds of attractor",
        compute=sweep_curves,
        draw=lambda c: curve_chart(c, _KINDS, "share", caption=""),
    ),
    View(
        key="overlaps",
        title="Overlap distribution",
        compute=sweep_curves,
        draw=lambda c: _overlap_map(c, "p_m", "overlap m"),
    ),
    View(
        key="module-overlaps",
        title="Overlap distribution of modules",
        compute=sweep_curves,
        draw=lambda c: _overlap_map(c, "p_m_module", "module's m"),
    ),
    View(
        key="distribution", title="Overlaps at one point", compute=sweep_curves, draw=_distribution
    ),
    View(
        key="mixtures",
        title="Mixtures among spurious states",
        compute=sweep_curves,
        draw=lambda c: curve_chart(c, _MIXTURES, "share"),
    ),
    View(
        key="times",
        title="Convergence time",
        compute=sweep_curves,
        draw=lambda c: curve_chart(c, ("tau_g", "tau_m"), "steps"),
    ),
    View(
        key="delay",
        title="Extra time to spurious states",
        compute=sweep_curves,
        draw=lambda c: curve_chart(c, ("delta_tau", "delta_tau_m"), "steps"),
    ),
    View(key="cue", title="Cued recall", compute=sweep_curves, draw=_cue),
    View(
        key="measure",
        title="The chosen measure",
        compute=sweep_curves,
        draw=lambda c: curve_chart(c, [c.results.measure.key]),
    ),
    View(key="heatmap", title="Heat map", compute=sweep_curves, draw=heat_map),
    View(key="table", title="Table", compute=sweep_curves, draw=table),
    View(key="adjacency", title="Adjacency matrix", compute=watched_run, draw=run_views.adjacency),
    View(key="trace", title="Overlaps in time", compute=watched_run, draw=run_views.overlap_trace),
    View(key="energy", title="Energy in time", compute=watched_run, draw=run_views.energy_trace),
    View(key="spins", title="Spins", compute=watched_run, draw=run_views.matches, panel="live"),
    View(key="raw", title="Raw spins", compute=watched_run, draw=run_views.raw_spins, panel="live"),
    View(
        key="whole",
        title="All spins as one picture",
        compute=watched_run,
        draw=run_views.whole,
        panel="live",
    ),
    View(
        key="bars", title="Overlap", compute=watched_run, draw=run_views.overlap_bars, panel="side"
    ),
)

"""Figures of the lattice's sweep."""

from dataclasses import replace

from tui.figures.kinds import Figure
from tui.labkit.curve_chart import curve_chart
from tui.labkit.curve_tables import heat_map, results_table
from tui.labkit.curves import Curves
from tui.labs.lattice.transition import crossings, findings, short_runs_warning


def measure_chart(key: str, curves: Curves) -> Figure:
    """One measure against the swept parameter, with what is known of T_c."""
    return _warned(curve_chart(curves, (key,), caption=findings(curves)), curves)


def binder(curves: Curves) -> Figure:
    """The Binder cumulant, and where its curves for different sides cross."""
    lines = []
    for crossing in crossings(curves.results):
        small, large = crossing["sides"]
        lines.append(f"L={small} and {large} cross at T={crossing['temperature']}")
    caption = "\n".join(lines) or findings(curves)
    return _warned(curve_chart(curves, ("binder",), caption=caption), curves)


def autocorrelation_time(curves: Curves) -> Figure:
    """The autocorrelation time, which a short run cuts off."""
    chart = measure_chart("tau", curves)
    if not chart.warning:
        return chart
    return replace(chart, warning=f"τ is capped at a twentieth of a run; {chart.warning}")


def measure_map(curves: Curves) -> Figure:
    """The chosen measure over two parameters."""
    return _warned(heat_map(curves), curves)


def table(curves: Curves) -> Figure:
    """The main measures at every point."""
    keys = ("abs_magnetisation", "susceptibility", "binder", "energy_per_spin")
    return _warned(results_table(curves, keys), curves)


def _warned(figure: Figure, curves: Curves) -> Figure:
    return replace(figure, warning=short_runs_warning(curves.results) or figure.warning)

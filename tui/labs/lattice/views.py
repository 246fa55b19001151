"""The views of Lattice."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from engine.lattice.analyses import Regime
from engine.lattice.critical import LEAST_RUNS, binder_crossing, susceptibility_peak
from engine.lattice.functional import FunctionalNetwork
from engine.lattice.live import Frame
from engine.lattice.params import PAPER_T_C, LatticeParams
from engine.sweeps.results import Results
from tui.figures.kinds import Axis, Chart, Figure, Mark, Panels, Report, Series, Table, Tile, Tiles
from tui.figures.lines import number
from tui.labkit.curves import Curves, curve_chart, heat_map, member_label, results_table
from tui.labkit.measure_views import measure_views, rows_table
from tui.labkit.sources import sweep_curves
from tui.labkit.view import AnyView, View
from tui.labs.lattice.sources import (
    Sources,
    degree_profile,
    functional_network,
    regimes,
    slope_rows,
    watched_run,
)


def critical_temperatures(results: Results) -> list[dict[str, Any]]:
    """For each curve over temperature: the peak of χ, the paper's value, and its eq. 5."""
    found = []
    for member, points in results.curves.items() if results.plan.x == "temperature" else ():
        params, peak = points[0].params, susceptibility_peak(points)
        assert isinstance(params, LatticeParams)
        found.append(
            {
                "curve": dict(zip(results.family, member, strict=True)),
                "measured": peak and peak.x,
                "low": peak and peak.low,
                "high": peak and peak.high,
                "paper": PAPER_T_C.get(params.exponent),  # type: ignore[call-overload]
                "equation_5": params.equation_5,
            }
        )
    return found


def crossings(results: Results) -> list[dict[str, Any]]:
    """Where the Binder curves of neighbouring sides cross."""
    if results.plan.x != "temperature" or results.family != ("side",):
        return []
    pairs = pairwise(sorted(results.curves))
    found = (((*a, *b), binder_crossing(results.curves[a], results.curves[b])) for a, b in pairs)
    return [{"sides": sides, "temperature": where} for sides, where in found if where]


def landmarks(results: Results) -> tuple[Mark, ...]:
    """The measured T_c and the paper's, for a single curve."""
    found = critical_temperatures(results)
    named = (
        (("measured", "T_c"), ("paper", "paper"), ("equation_5", "eq.5")) if len(found) == 1 else ()
    )
    return tuple(Mark(found[0][key], label) for key, label in named if found[0][key])


def findings(curves: Curves) -> str:
    """A line for each curve, the current one first."""
    results = curves.results
    lines: list[str] = []
    for member, held in zip(results.curves, critical_temperatures(results), strict=False):
        words = "χ has no clear peak" + " so far" * (results.done < results.total)
        if (
            results.plan.sampling.min_repeats < LEAST_RUNS
            and not results.plan.sampling.target_error
        ):
            words = f"T_c needs {LEAST_RUNS} runs"
        if held["measured"]:
            words = f"T_c {number(held['measured'], 3)} (95%: {held['low']:g}–{held['high']:g})"
        quoted = f" · paper {held['paper']}" * bool(held["paper"])
        formula = number(held["equation_5"], 3)
        line = f"{member_label(results, member)} {words}{quoted} · eq. 5 {formula}"
        lines.insert(0 if member == curves.member else len(lines), line.strip())
    return "\n".join(lines)


def _curve(key: str) -> Callable[[Curves], Figure]:
    return lambda curves: curve_chart(curves, (key,), caption=findings(curves))


def _binder(curves: Curves) -> Figure:
    lines = [
        f"L={c['sides'][0]} and {c['sides'][1]} cross at T={c['temperature']}"
        for c in crossings(curves.results)
    ]
    return curve_chart(curves, ("binder",), caption="\n".join(lines) or findings(curves))


def _table(curves: Curves) -> Figure:
    return results_table(
        curves, ("abs_magnetisation", "susceptibility", "binder", "energy_per_spin")
    )


def _spins(frame: Frame) -> Figure:
    m = f"m {frame.magnetisation[-1]:+.2f}" if frame.sweep else ""
    return Tiles((Tile(frame.spins > 0, ""),), shaped=True, state=m)


def _trace(frame: Frame, key: str) -> Chart:
    x = Axis("sweep", low=max(frame.sweep - 400, 0), high=max(frame.sweep, 100), whole=True)
    if key == "m":
        return Chart(
            (Series("", frame.sweeps, frame.magnetisation, name="m"),), x, Axis("m", low=-1, high=1)
        )
    return Chart(
        (Series("", frame.sweeps, frame.energy, colour=1, name="energy"),), x, Axis("energy")
    )


def _traces(frame: Frame) -> Figure:
    return Panels((("", _trace(frame, "m")), ("", _trace(frame, "energy"))))


def network_report(held: FunctionalNetwork) -> Figure:
    """The size of the functional network."""
    network, degrees = held.network, held.network.degrees()
    return Report(
        (
            ("network", f"{network.nodes:,} spins, {network.edges:,} edges"),
            ("density", f"{held.density:.4g}"),
            ("degree", f"mean {degrees.mean():.1f}, from {degrees.min():,} to {degrees.max():,}"),
            (
                "isolated",
                f"{int((degrees == 0).sum()):,}, of which {held.constant:,} never changed",
            ),
            (
                "mean |m|",
                f"{held.magnetisation[0]:.3f} at first, {held.magnetisation[-1]:.3f} at last",
            ),
        ),
        state=f"T={held.params.temperature:g} n={held.params.exponent:g}",
    )


def _regimes(regimes: Sequence[Regime]) -> Figure:
    tiles = tuple(
        Tile(r.picture > 0, f"n={r.exponent:g} {r.name} {r.temperature:g}", colour=at // 3)
        for at, r in enumerate(regimes)
    )
    return Tiles(tiles, shaped=True, group=3, state="with T")


def regime_table(regimes: Sequence[Regime]) -> Figure:
    """Order and functional density in each regime."""
    rows = [
        (
            f"n={r.exponent:g} {r.name}",
            r.temperature,
            round(r.magnetisation, 3),
            round(r.density, 4),
        )
        for r in regimes
    ]
    return Table(("regime", "T", "final |m|", "network density"), rows)


def series_rows(series: Any) -> list[Any]:
    """A run's magnetisation and energy, for CSV."""
    return [("magnetisation", "energy"), *np.transpose(series).tolist()]


VIEWS: tuple[AnyView[Sources], ...] = (
    View(
        key="susceptibility",
        title="Susceptibility",
        compute=sweep_curves,
        draw=_curve("susceptibility"),
    ),
    View(
        key="magnetisation",
        title="Magnetisation",
        compute=sweep_curves,
        draw=_curve("abs_magnetisation"),
    ),
    View(key="binder", title="Binder cumulant", compute=sweep_curves, draw=_binder),
    View(
        key="energy", title="Energy per spin", compute=sweep_curves, draw=_curve("energy_per_spin")
    ),
    View(key="heat", title="Specific heat", compute=sweep_curves, draw=_curve("specific_heat")),
    View(
        key="tau", title="Autocorrelation time, in sweeps", compute=sweep_curves, draw=_curve("tau")
    ),
    View(key="heatmap", title="Heat map", compute=sweep_curves, draw=heat_map),
    View(key="table", title="Table", compute=sweep_curves, draw=_table),
    View(
        key="network", title="Functional network", compute=functional_network, draw=network_report
    ),
    *measure_views(degree_profile),
    View(key="regimes", title="Below, near and above T_c", compute=regimes, draw=_regimes),
    View(key="regime-table", title="Those regimes in numbers", compute=regimes, draw=regime_table),
    View(
        key="table-one",
        title="Slopes of the lattice's networks",
        compute=slope_rows,
        draw=rows_table,
    ),
    View(key="spins", title="Spins", compute=watched_run, draw=_spins, panel="live"),
    View(key="traces", title="In time", compute=watched_run, draw=_traces, panel="side"),
    View(
        key="m-trace",
        title="Magnetisation in time",
        compute=watched_run,
        draw=lambda frame: _trace(frame, "m"),
        panel="side",
    ),
    View(
        key="energy-trace",
        title="Energy in time",
        compute=watched_run,
        draw=lambda frame: _trace(frame, "energy"),
        panel="side",
    ),
)

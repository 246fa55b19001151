"""What exports need to know about a sweep: how far it is, and its tidy table."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from engine.base.errors import InputError
from engine.sweeps.results import Results
from tui.figures.export import to_csv
from tui.labkit.command_line import plan_difference
from tui.labkit.curves import Curves
from tui.labkit.outcome import NotReady
from tui.labkit.sources import SweepSources
from tui.labkit.view import LabView


def curves_used_by(view: LabView, sources: SweepSources[Any, Any, Any]) -> Curves | None:
    """The curves that a view is computed from, found by noting whether it asks for them."""
    used = []

    def noting() -> Curves:
        used.append(sources.curves())
        return used[-1]

    with suppress(NotReady, InputError):
        view.prepare(replace(sources, curves=noting))
    return next(iter(used), None)


def unfinished_work(curves: Curves) -> str:
    """How far each sweep is that has not finished; empty if all have."""
    parts = []
    for results in (curves.results, *curves.overlays):
        if results.done < results.total:
            name = _sweep_name(results, curves) or "the sweep"
            percent = 100 * results.done // results.total
            parts.append(f"{name} is {percent}% done ({results.done:,} of {results.total:,} units)")
    return "; ".join(parts)


def tidy_csv(curves: Curves) -> bytes:
    """A row for each point of the sweep and of its pins, with all parameters and errors."""
    points = []
    for results in (curves.results, *curves.overlays):
        name = _sweep_name(results, curves) or "sweep"
        seed = results.plan.sampling.seed
        points += [{"run": name, "seed": seed, **row} for row in results.rows()]
    return points_csv(points).encode()


def points_csv(points: Sequence[dict[str, Any]]) -> str:
    """The JSON objects of points as CSV, with a column for every key that any of them has."""
    rows = [_without_lists(point) for point in points]
    columns: dict[str, None] = {}
    for row in rows:
        columns |= dict.fromkeys(row)
    cells = [list(map(row.get, columns)) for row in rows]
    return to_csv([list(columns), *cells])


def _sweep_name(results: Results, curves: Curves) -> str:
    if results.name or results is curves.results:
        return results.name
    return f"pin {plan_difference(results.plan, curves.results.plan)}".strip()


def _without_lists(point: dict[str, Any]) -> dict[str, Any]:
    """A list, such as the bins of P(m), becomes numbered columns after the others."""
    row = {key: value for key, value in point.items() if not isinstance(value, list)}
    for key, value in point.items():
        if isinstance(value, list):
            row |= {f"{key}_{number}": item for number, item in enumerate(value, 1)}
    return row

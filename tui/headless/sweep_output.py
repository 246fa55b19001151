"""Running a sweep without a screen, and printing its results."""

import dataclasses
from typing import Any

from engine.base.errors import pluralize, quoted
from engine.base.parameters import plain_value
from engine.base.peaks import Peak
from engine.sweeps.plan import Plan, Values
from engine.sweeps.pools import Pool
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.results import Results
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.runner import SweepRunner, open_sweep
from tui.base.signals import Interrupted
from tui.figures.kinds import Figure
from tui.headless.output import Output
from tui.labkit.command_line import plan_difference
from tui.labkit.curves import Curves
from tui.labkit.definition import LabDefinition
from tui.labkit.sources import draw_curves
from tui.labkit.view import LabView


def measure(
    plan: Plan,
    output: Output,
    threads: int | None,
    *,
    cluster: Pool | None = None,
    out: str | None = None,
    cache: ResultCache | None = None,
) -> Results:
    """Run a plan to its end, showing progress. The keywords are those of `open_sweep`."""
    try:
        with open_sweep(plan, threads=threads, pool=cluster, out=out, cache=cache) as runner:
            _note_stored_units(runner, output)
            with output.working(threads) as context:
                return runner.finish(context)
    except Interrupted as interruption:
        if out:
            interruption.advice = f"; the same command resumes {quoted(out)}"
        raise


def note_damage(run: StoredRun, output: Output) -> None:
    """Say so if lines of a run could not be used."""
    if run.damaged:
        output.note(f"{quoted(run.path)}: ignored {pluralize(run.damaged, 'damaged lines')}")


def describe_sweep(results: Results) -> dict[str, Any]:
    """The JSON of a sweep."""
    plan = results.plan
    return {
        "lab": plan.model.name,
        "seed": plan.sampling.seed,
        "x": plan.x,
        "points": results.rows(),
        "peaks": [_describe_peak(results, curve, peak) for curve, peak in results.peaks.items()],
    }


def print_sweep(
    definition: LabDefinition[Any], curves: Curves, view: LabView, figure: Figure, output: Output
) -> None:
    """Print a table of each sweep and then the view's figure, and write the exports."""
    table_view = definition.view("table")
    for results in (curves.results, *curves.overlays):
        if not results.points:
            continue
        title = results.name
        if not title and results is not curves.results:
            title = f"pin {plan_difference(results.plan, curves.plan)}"
        output.figure(title, draw_curves(table_view, Curves(curves.plan, results)))
    if view is not table_view:
        output.figure(view.title, figure)
    # Exports come last, so that a failure to write one loses no numbers.
    output.export(view.title, figure)


def _note_stored_units(runner: SweepRunner, output: Output) -> None:
    if runner.writer is None:
        return
    run = runner.writer.stored
    note_damage(run, output)
    done, total = runner.sweep.progress()
    if done:
        output.note(f"{quoted(run.path)} already holds {done:,} of the {total:,} units")


def _describe_peak(results: Results, curve: Values, peak: Peak | None) -> dict[str, Any]:
    place = dict.fromkeys(field.name for field in dataclasses.fields(Peak))
    if peak:
        place = dataclasses.asdict(peak)
    return {
        "curve": dict(zip(results.family, map(plain_value, curve), strict=True)),
        "measure": results.measure.key,
        "significant": peak is not None,
        **place,
    }

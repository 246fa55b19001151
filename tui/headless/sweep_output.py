"""Running a sweep without a screen, and printing its results."""

import math
from dataclasses import replace
from typing import Any

from engine.base.errors import pluralize, quoted
from engine.base.parameters import format_value
from engine.base.peaks import Peak
from engine.base.statistics import Estimate
from engine.runtime.limits import usable_cores
from engine.sweeps.findings import null_comparison_rows, optimum_rows, peak_rows
from engine.sweeps.optimum import Optimum, Status
from engine.sweeps.plan import Plan, Values
from engine.sweeps.pools import Pool, thread_count
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.results import Results
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.runner import SweepRunner, open_sweep
from engine.sweeps.scheduler import worst_error
from engine.sweeps.shards import Shard
from tui.base.signals import Interrupted
from tui.figures.kinds import Figure
from tui.headless.output import Output
from tui.labkit.command_line import plan_difference
from tui.labkit.curves import Curves
from tui.labkit.definition import LabDefinition
from tui.labkit.exporting import tidy_csv, unfinished_work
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
    shard: Shard | None = None,
) -> Results:
    """Run a plan to its end, showing progress. The keywords are those of `open_sweep`."""
    try:
        with open_sweep(
            plan, threads=threads, pool=cluster, out=out, cache=cache, shard=shard
        ) as runner:
            _note_stored_units(runner, output, shard)
            if cluster is None:
                _note_fewer_threads(plan, threads, output)
            with output.working(threads) as context:
                return runner.finish(context)
    except Interrupted as interruption:
        if out:
            interruption.advice = f"; the same command resumes {quoted(out)}"
        raise


def _note_fewer_threads(plan: Plan, threads: int | None, output: Output) -> None:
    wanted = threads or usable_cores()
    fitting = thread_count(plan, threads)
    if fitting < wanted:
        output.note(f"memory is enough for only {fitting:,} of {wanted:,} threads")


def note_damage(run: StoredRun, output: Output) -> None:
    """Say so if lines of a run could not be used."""
    if run.damaged:
        output.note(f"{quoted(run.path)}: ignored {pluralize(run.damaged, 'damaged lines')}")


def note_missed_targets(results: Results, output: Output) -> None:
    """Say where a finished sweep falls short of its precision or its optimum."""
    plan = results.plan
    if target := plan.sampling.target_error:
        on_grid = set(plan.points)  # an optimum adds points, to which no precision applies
        points = [point for point in results.points if point.params in on_grid]
        if missed := sum(worst_error(plan, point) > target for point in points):
            limit = f"--max-{plan.sampling.repeats_name}"
            output.warn(f"{pluralize(missed, 'points')} reached {limit} before the precision")
    for member, optimum in results.optima.items():
        if shortfall := _shortfall(results, member, optimum):
            output.warn(_curve_prefix(results.family, member) + shortfall)


def describe_sweep(results: Results) -> dict[str, Any]:
    """The JSON of a sweep."""
    plan = results.plan
    return {
        "lab": plan.model.name,
        "seed": plan.sampling.seed,
        "x": plan.x,
        "points": results.rows(),
        "peaks": peak_rows(results),
        "optima": optimum_rows(results),
        "null_comparisons": null_comparison_rows(results),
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
        for line in (*_optimum_lines(results), *_null_lines(results)):
            output.words(line, "good")
    if view is not table_view:
        output.figure(view.title, figure)
    # Exports come last, so that a failure to write one loses no numbers.
    export_sweep(definition, curves, view, figure, output)


def export_sweep(
    definition: LabDefinition[Any], curves: Curves, view: LabView, figure: Figure, output: Output
) -> None:
    """Write the files that ``--export`` and ``--tidy`` name, and mark an unfinished sweep."""
    # The table's warning is about the numbers themselves, whichever view is exported.
    table_warning = draw_curves(definition.view("table"), curves).warning
    output.note_once(table_warning)
    output.provenance = replace(output.provenance, unfinished=unfinished_work(curves))
    output.export(view.title, figure)
    if output.tidy_path:
        output.save_csv(output.tidy_path, tidy_csv(curves), warning=table_warning)


def _note_stored_units(runner: SweepRunner, output: Output, shard: Shard | None) -> None:
    if runner.writer is None:
        return
    run = runner.writer.stored
    note_damage(run, output)
    done, total = runner.sweep.progress()
    if done:
        whose = f" of shard {shard}" if shard else ""
        output.status(f"{quoted(run.path)} already holds {done:,} of the {total:,} units{whose}")


def _shortfall(results: Results, member: Values, optimum: Optimum) -> str:
    """Why a search ended without reaching its width; empty if it did not."""
    plan = results.plan
    x = plan.declarations[plan.x]
    repeats = plan.sampling.repeats_name
    if optimum.status is Status.NO_PEAK:
        if x.options:
            return f"no optimum: the values of {x.key} have no order, so there is no peak"
        if member not in results.peaks:
            return f"no optimum: finding a peak takes at least 3 values of {x.key} and 4 {repeats}"
        return (
            f"no optimum: {results.measure.key} has no significant peak along {x.key}; "
            f"more --{repeats} or a finer grid would show a weak one"
        )
    assert optimum.peak
    width = f"{optimum.peak.high - optimum.peak.low:.2g}"
    interval = f"the optimum's interval is {width} wide, not {format_value(optimum.width)}"
    if optimum.status is Status.BUDGET:
        return f"the budget ended, and {interval}; raise --max-{repeats} to go on"
    if optimum.status is Status.DISCRETE:
        return f"{interval}, since {x.key} has no values in between"
    return ""


def _optimum_lines(results: Results) -> list[str]:
    x = results.plan.declarations[results.plan.x].key
    lines = []
    for member, optimum in results.optima.items():
        if optimum.peak:
            lines.append(
                f"{_curve_prefix(results.family, member)}optimum at {x}={_position(optimum.peak)}, "
                f"with {results.measure.key} {optimum.height} and a gain of {optimum.gain} "
                f"over {x}={format_value(optimum.baseline)}"
            )
    return lines


def _null_lines(results: Results) -> list[str]:
    lines = []
    for member, comparison in results.null_comparisons.items():
        verdict = f"the difference is {comparison.difference}"
        if comparison.difference == Estimate(0, 0):  # "0.000 ± 0.000" would claim too much
            verdict = "no difference was seen"
        lines.append(
            f"{_curve_prefix(results.null_family, member)}{results.measure.key} is "
            f"{comparison.yours} on your network and {comparison.rewired} with "
            f"{comparison.rewire:.0%} of its links rewired; {verdict}"
        )
    return lines


def _position(peak: Peak) -> str:
    """A position and its interval, with two digits of the interval's width."""
    decimals = max(1 - math.floor(math.log10(peak.high - peak.low)), 0)
    return f"{peak.x:.{decimals}f} (95%: {peak.low:.{decimals}f}–{peak.high:.{decimals}f})"


def _curve_prefix(names: tuple[str, ...], member: Values) -> str:
    if not names:
        return ""
    words = [f"{name}={format_value(value)}" for name, value in zip(names, member, strict=True)]
    return " ".join(words) + ": "

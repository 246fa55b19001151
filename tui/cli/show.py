"""``modtui show``."""

import dataclasses
import sys
import time
from typing import Any

import click

from engine.api.models import find_model
from engine.base.errors import InputError, RunError, pluralize, quoted
from engine.base.parameters import format_value, plain_value
from engine.sweeps.lock import STALE_SECONDS, WriterState
from engine.sweeps.plan import Plan
from engine.sweeps.results import Results
from engine.sweeps.run_reader import Missing, StoredRun
from engine.sweeps.settings import settings_of
from engine.sweeps.shards import format_indices
from tui.headless.choices import Suggested
from tui.headless.help_page import GroupedCommand
from tui.headless.options import (
    assignments,
    at_option,
    export_options,
    json_option,
    style_options,
    tidy_option,
)
from tui.headless.output import Output
from tui.headless.sweep_output import (
    describe_sweep,
    export_sweep,
    note_damage,
    note_missed_targets,
    print_sweep,
)
from tui.labkit.curves import Curves
from tui.labkit.definition import SweepDefinition
from tui.labkit.exporting import points_csv
from tui.labkit.sources import draw_curves, shows_curves
from tui.labkit.view import LabView, find_view
from tui.labs.registry import LABS, lab_definition

_FOLLOW_SECONDS = 1
_LISTED_POINTS = 4

AnySweep = SweepDefinition[Any, Any, Any]


def _curve_view_keys() -> list[str]:
    """The views that a stored run of some lab can be shown in."""
    keys = []
    for lab in LABS:
        for view in lab_definition(lab).views:
            if shows_curves(view) and view.key not in keys:
                keys.append(view.key)
    return keys


@click.command(
    cls=GroupedCommand,
    examples="""
        # The results of modtui sweep --out run1, saved as a figure
        modtui show run1 --export run1.pdf
        # All its numbers as CSV
        modtui show run1 --csv
    """,
    common="--view --export --csv --follow --json",
)
@click.argument("paths", metavar="RUN...", nargs=-1, required=True)
@click.option("--csv", "as_csv", is_flag=True, help="Print every column as CSV.")
@click.option(
    "--follow",
    is_flag=True,
    help="Keep up with jobs that are still writing, until they end. If they leave the sweep "
    "unfinished, the exit status is 1.",
)
@at_option()
@click.option(
    "--view",
    type=Suggested(_curve_view_keys),
    metavar="NAME",
    help="What to draw. It must be a view of the lab that made the stored run.",
)
@export_options
@tidy_option
@json_option
@style_options
def show(paths: tuple[str, ...], **options: Any) -> None:
    """Chart and table of stored runs. Several are laid over one another."""
    if options["as_csv"] and options["as_json"]:
        raise InputError("choose one of --csv and --json")
    output = Output(options)
    runs = [StoredRun.open(path, find_model) for path in paths]
    plan = _with_marks(runs[0].plans[-1], options["at"])
    definition = _common_lab(runs)
    curve_views = [view for view in definition.views if shows_curves(view)]
    view = find_view(curve_views, options["view"] or definition.usual_view(plan))
    output.record_settings(settings_of(plan, view.key))
    if options["follow"]:
        draws = sys.stdout.isatty() and not (options["as_csv"] or output.as_json)
        _follow(runs, definition, view, output, draws=draws)

    sweeps = [run.results() for run in runs]
    points = []
    summaries = []
    for path, run, results in zip(paths, runs, sweeps, strict=True):
        missing = run.missing()
        _note_state(run, results, missing, output)
        if results.plan.x != plan.x:
            output.warn(f"{quoted(run.path)} has another x axis, so it is not on the chart")
        description = describe_sweep(results)
        points += [{"run": path, **row} for row in description.pop("points")]
        summaries.append({"run": path, **_describe_progress(results, missing), **description})
    output.document(points=points, runs=summaries)

    if curves := _curves(sweeps, definition):
        curves = dataclasses.replace(curves, plan=plan)
        figure = draw_curves(view, curves)
        if options["as_csv"]:
            sys.stdout.write(points_csv(points))
            export_sweep(definition, curves, view, figure, output)
        else:
            print_sweep(definition, curves, view, figure, output)
    if options["follow"]:
        # A script that waits with --follow must not take part of a run for the whole.
        for run, results in zip(runs, sweeps, strict=True):
            _require_finished(run, results)


def _common_lab(runs: list[StoredRun]) -> AnySweep:
    """The lab that made the runs. Those of different labs cannot share a chart."""
    model = runs[0].plans[0].model
    for run in runs:
        if run.plans[0].model is not model:
            raise InputError(f"{quoted(run.path)} is not a {model.name} sweep, as the first is")
    definition = lab_definition(model.name)
    assert isinstance(definition, SweepDefinition)
    return definition


def _with_marks(plan: Plan, words: tuple[str, ...]) -> Plan:
    """The plan with the current values that ``--at`` gives."""
    marked = assignments(words)
    for name in marked:
        if name not in plan.base.declarations():
            raise InputError(f"--at: unknown parameter {quoted(name)}")
    return dataclasses.replace(plan, base=plan.base.replace(**marked))


def _note_state(run: StoredRun, results: Results, missing: Missing, output: Output) -> None:
    note_damage(run, output)
    if results.done == results.total:
        note_missed_targets(results, output)
        return
    name = quoted(run.path)
    state = "unfinished"
    if run.is_live():
        state = "still being written"
    output.note(f"{name} is {state}: {results.done:,} of {results.total:,} units")
    output.note(f"missing from {name}: {_missing_points(results, missing)}")
    if missing.shards:
        output.note(
            f"to finish {name}, run --shard I/{missing.shard_count} again for "
            f"I = {format_indices(missing.shards)}, or run the command without --shard"
        )


def _missing_points(results: Results, missing: Missing) -> str:
    """The first few unfinished points, such as "3 networks at r=0.1"."""
    words = []
    for params, count in list(missing.points.items())[:_LISTED_POINTS]:
        place = " ".join(f"{name}={format_value(getattr(params, name))}" for name in results.axes)
        words.append(f"{pluralize(count, results.plan.sampling.repeats_name)} at {place}")
    if len(missing.points) > _LISTED_POINTS:
        words.append(f"and more at {pluralize(len(missing.points) - len(words), 'other points')}")
    return ", ".join(words)


def _describe_progress(results: Results, missing: Missing) -> dict[str, Any]:
    missing_points = []
    for params, count in missing.points.items():
        place = {name: plain_value(getattr(params, name)) for name in results.axes}
        missing_points.append({**place, results.plan.sampling.repeats_name: count})
    return {
        "done": results.done,
        "total": results.total,
        "missing": missing_points,
        "shards": missing.shard_count,
        "missing_shards": missing.shards,
    }


def _require_finished(run: StoredRun, results: Results) -> None:
    if results.done == results.total:
        return
    cause = "nothing is writing to it"
    if writers := run.writers():
        cause = f"{writers[0]} has been silent for {STALE_SECONDS} s: it is suspended or was killed"
    raise RunError(f"{quoted(run.path)} is unfinished, and {cause}")


def _curves(sweeps: list[Results], definition: AnySweep) -> Curves | None:
    with_points = [results for results in sweeps if results.points]
    if not with_points:
        return None
    first, *others = with_points
    return Curves(first.plan, first, tuple(others), definition.landmarks)


def _follow(
    runs: list[StoredRun], definition: AnySweep, view: LabView, output: Output, *, draws: bool
) -> None:
    """Wait until no run is being written, drawing the view again as units come in."""
    done_when_drawn = -1
    noted: set[str] = set()
    while any(run.is_live() for run in runs):
        for note in _suspension_notes(runs) - noted:
            output.note(note)
            noted.add(note)
        sweeps = [run.results() for run in runs]
        done = sum(results.done for results in sweeps)
        total = sum(results.total for results in sweeps)
        curves = _curves(sweeps, definition)
        if draws and curves and done != done_when_drawn:
            output.console(sys.stdout).clear()
            output.figure(f"{view.title} · {done:,} of {total:,} units", draw_curves(view, curves))
            done_when_drawn = done
        time.sleep(_FOLLOW_SECONDS)
        for run in runs:
            run.refresh()
    # A writer may have added its last units between the last reading and its end.
    for run in runs:
        run.refresh()


def _suspension_notes(runs: list[StoredRun]) -> set[str]:
    notes = set()
    for run in runs:
        for writer in run.writers():
            if writer.state is WriterState.SUSPENDED:
                notes.add(
                    f"{writer}, which writes {quoted(run.path)}, is suspended; waiting for it"
                )
    return notes

"""``modtui show``."""

import dataclasses
import sys
import time
from typing import Any

import click

from engine.api.models import find_model
from engine.base.errors import InputError, quoted
from engine.sweeps.results import Results
from engine.sweeps.run_reader import StoredRun
from tui.figures.export import to_csv
from tui.headless.options import assignments, json_option, style_options, view_options
from tui.headless.output import Output
from tui.headless.sweep_command import describe, note_damage, report
from tui.labkit.curves import Curves
from tui.labkit.lab import View, find_view
from tui.labkit.sweep_state import SweepLab
from tui.labs.registry import lab_class

_FOLLOW_SECONDS = 1


@click.command()
@click.argument("paths", metavar="RUN...", nargs=-1, required=True)
@click.option("--csv", "as_csv", is_flag=True, help="Print every column as CSV.")
@click.option(
    "--follow", is_flag=True, help="Keep up with a job that is still writing, until it ends."
)
@click.option(
    "--at",
    metavar="NAME=VALUE",
    multiple=True,
    help="The value of a swept parameter to mark and to look at.",
)
@view_options(["any view of curves that the run's own command has"])
@json_option
@style_options
def show(paths: tuple[str, ...], **options: Any) -> None:
    """Chart and table of stored runs. Several are laid over one another."""
    if options["as_csv"] and options["as_json"]:
        raise InputError("choose one of --csv and --json")
    output = Output(options)
    runs = [StoredRun.open(path, find_model) for path in paths]
    plan = runs[0].plans[-1]
    for run in runs:
        if run.plans[0].model is not plan.model:
            raise InputError(f"{quoted(run.path)} is not a {plan.model.name} run, as the first is")
    lab = lab_class(plan.model.name)
    assert issubclass(lab, SweepLab)
    view = find_view(
        [v for v in lab.views if v.source == "curves"], options["view"] or lab.usual_view(plan)
    )
    marked = assignments(options["at"])
    for name in marked.keys() - plan.base.declarations().keys():
        raise InputError(f"--at: unknown parameter {quoted(name)}")
    base = plan.base.replace(**marked)
    if options["follow"]:
        _follow(runs, lab, view, output, draw=sys.stdout.isatty() and not options["as_csv"])
    held = [run.results() for run in runs]
    for run, results in zip(runs, held, strict=True):
        note_damage(run, output)
        if results.done < results.total:
            state = "still being written" if run.is_live() else "unfinished"
            output.note(
                f"{quoted(run.path)} is {state}: {results.done:,} of {results.total:,} units"
            )
        if results.plan.x != plan.x:
            output.note(f"{quoted(run.path)} has another x axis, so it is not on the chart")
    points = [
        {"run": path, **row}
        for path, results in zip(paths, held, strict=True)
        for row in results.rows()
    ]
    summaries = [
        {"run": path, "done": results.done, "total": results.total, **describe(results)}
        for path, results in zip(paths, held, strict=True)
    ]
    output.document(
        points=points, runs=[{k: v for k, v in s.items() if k != "points"} for s in summaries]
    )
    curves = _curves(held, lab)
    if curves:
        curves = dataclasses.replace(curves, plan=dataclasses.replace(plan, base=base))
    if options["as_csv"] and points:
        rows = list(map(_flat, points))
        columns = list(dict.fromkeys(key for row in rows for key in row))
        sys.stdout.write(to_csv([columns, *(list(map(row.get, columns)) for row in rows)]))
    if curves and options["as_csv"]:
        output.export(view.title, view.build(curves))
    elif curves:
        report(lab, curves, view, view.build(curves), output)


def _flat(point: dict[str, Any]) -> dict[str, Any]:
    """A list, such as the bins of P(m), takes a numbered column for each item."""
    row = {key: value for key, value in point.items() if not isinstance(value, list)}
    lists = ((key, value) for key, value in point.items() if isinstance(value, list))
    return row | {f"{key}_{at}": item for key, held in lists for at, item in enumerate(held, 1)}


def _curves(held: list[Results], lab: type[SweepLab]) -> Curves | None:
    filled = [results for results in held if results.points]
    return Curves(filled[0].plan, filled[0], tuple(filled[1:]), lab.landmarks) if filled else None


def _follow(
    runs: list[StoredRun], lab: type[SweepLab], view: View, output: Output, *, draw: bool
) -> None:
    drawn = -1
    while any(run.is_live() for run in runs):
        held = [run.results() for run in runs]
        done, total = sum(r.done for r in held), sum(r.total for r in held)
        if done != drawn and draw and not output.as_json and (curves := _curves(held, lab)):
            output.console(sys.stdout).clear()
            output.figure(f"{view.title} · {done:,} of {total:,} units", view.build(curves))
        drawn = done
        time.sleep(_FOLLOW_SECONDS)
        for run in runs:
            run.refresh()
    for run in runs:
        run.refresh()

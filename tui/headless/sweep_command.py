"""What the commands that sweep have in common."""

import dataclasses
import os
import shlex
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

import click

from engine.api.models import find_model
from engine.base.errors import InputError, pluralize, quoted
from engine.base.parameters import Source, plain_value
from engine.base.settings import Settings
from engine.files.options import NetworkOptions
from engine.files.settings_file import format_settings
from engine.files.writing import check_writable, write_text
from engine.sweeps.cluster import Cluster
from engine.sweeps.plan import Plan, all_declarations
from engine.sweeps.pools import Pool
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.results import Results
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.runner import open_sweep
from engine.sweeps.scheduler import worst_error
from engine.sweeps.settings import plan_from_settings, settings_of
from tui.base.signals import Interrupted
from tui.figures.kinds import Figure
from tui.headless.options import (
    assignments,
    combine,
    gather_settings,
    json_option,
    parameter_options,
    save_config_option,
    settings_options,
    style_options,
    threads_option,
    view_options,
)
from tui.headless.output import Output
from tui.headless.saving import check_network_target
from tui.labkit.command_line import plan_difference
from tui.labkit.curves import Curves
from tui.labkit.lab import View, find_view
from tui.labkit.sweep_state import SweepLab


def sweep_options(lab: type[SweepLab]) -> Any:
    """A lab's parameters, and the options of any sweep."""
    return combine(
        parameter_options(all_declarations(lab.model)),
        parameter_options(
            NetworkOptions.declarations() if "network" in all_declarations(lab.model) else {}
        ),
        click.option(
            "--x",
            metavar="NAME",
            help="The parameter on the x axis; with no values it gets a default grid.",
        ),
        click.option(
            "--at",
            metavar="NAME=VALUE",
            multiple=True,
            help="The value of a swept parameter to mark and to look at.",
        ),
        click.option(
            "--pin",
            "pins",
            metavar="RUN|'NAME=VALUE ...'",
            multiple=True,
            help="Compare with a stored run, or with this sweep changed so.",
        ),
        click.option(
            "--out",
            metavar="RUN",
            help="Store each unit of work in this folder; the same command resumes or extends it.",
        ),
        click.option(
            "--scheduler",
            metavar="ADDRESS",
            help="Compute on Dask: an address or a scheduler file.",
        ),
        settings_options(lab.presets),
        save_config_option,
        view_options(view.key for view in lab.views),
        threads_option,
        json_option,
        style_options,
    )


class SweepCommand:
    """Checks all its input when it is made, so that no work is done before a refusal."""

    def __init__(self, lab: type[SweepLab], options: Mapping[str, Any]) -> None:
        self.lab, self.options = lab, options
        self.settings = gather_settings(options, all_declarations(lab.model), lab.presets, lab.name)
        self.plan = plan_from_settings(self.settings, lab.model)
        self.view = find_view(lab.views, self.settings.view or lab.usual_view(self.plan))
        self.output = Output(options)
        self._pins = [self._pin(text) for text in options["pins"]]
        check_network_target(options, self.output)
        if options["save_config"]:
            check_writable(options["save_config"], replace=self.output.force)

    def begin(self) -> None:
        """Save the settings, and say what was understood of a network's file."""
        if self.options["save_config"]:
            text = format_settings(settings_of(self.plan, self.settings.view))
            write_text(self.options["save_config"], text, replace=self.output.force)
        if isinstance(network := getattr(self.plan.base, "network", None), Source):
            self.output.note(f"{quoted(network.name)}: {network.about}")

    def at_one_point(self) -> None:
        """Leave out the default grid: what is asked for concerns only the current values."""
        plan = self.plan
        if plan.x not in dict(plan.swept) and not self.options["x"]:
            alone = (plan.x, (getattr(plan.base, plan.x),))
            self.plan = dataclasses.replace(plan, swept=(*plan.swept, alone))

    def run(self) -> Curves:
        """Measure the plan and what is pinned."""
        plan, options, output = self.plan, self.options, self.output
        if plan.dropped:
            output.note(f"left out of the default grid, as impossible here: {plan.dropped}")
        with ExitStack() as stack:
            cluster = (
                stack.enter_context(Cluster(options["scheduler"], output.note))
                if options["scheduler"]
                else None
            )
            results = measure(plan, output, options["threads"], cluster=cluster, out=options["out"])
            overlays = [
                measure(pin, output, options["threads"], cluster=cluster)
                if isinstance(pin, Plan)
                else pin
                for pin in self._pins
            ]
        target = plan.sampling.target_error
        if short := sum(worst_error(plan, point) > target > 0 for point in results.points):
            output.note(
                f"{pluralize(short, 'points')} reached --max-{plan.sampling.repeats_name} before "
                f"the precision"
            )
        return Curves(plan, results, tuple(overlays), self.lab.landmarks)

    def finish(self, curves: Curves, figure: Figure, **more: Any) -> None:
        """Print the results and write the exports."""
        pinned = [
            {"name": held.name or plan_difference(held.plan, self.plan), **describe(held)}
            for held in curves.overlays
        ]
        self.output.document(**describe(curves.results), pinned=pinned, **more)
        report(self.lab, curves, self.view, figure, self.output)

    def _pin(self, text: str) -> Plan | Results:
        if os.path.exists(text) or "=" not in text:
            results = StoredRun.open(text, find_model).results()
            if (results.plan.model, results.plan.x) != (self.plan.model, self.plan.x):
                raise InputError(f"{quoted(text)} is not a {self.lab.name} run over {self.plan.x}")
            return results
        try:
            changes = assignments(shlex.split(text))
        except ValueError as error:
            raise InputError(f"--pin {quoted(text)}: {error}") from None
        values = settings_of(self.plan).values
        return plan_from_settings(Settings({**values, **changes}), self.lab.model, strict=False)


def measure(
    plan: Plan,
    output: Output,
    threads: int | None,
    *,
    cluster: Pool | None = None,
    out: str | None = None,
    cache: ResultCache | None = None,
) -> Results:
    """Run a plan to its end, showing progress."""
    try:
        with open_sweep(plan, threads=threads, pool=cluster, out=out, cache=cache) as runner:
            if runner.writer:
                note_damage(runner.writer.stored, output)
                done, total = runner.sweep.progress()
                if done:
                    output.note(f"{quoted(out)} already holds {done:,} of the {total:,} units")
            with output.working(threads) as context:
                return runner.finish(context)
    except Interrupted as stop:
        stop.advice = f"; the same command resumes {quoted(out)}" if out else ""
        raise


def note_damage(run: StoredRun, output: Output) -> None:
    """Say so if lines of a run could not be used."""
    if run.damaged:
        output.note(f"{quoted(run.path)}: ignored {pluralize(run.damaged, 'damaged lines')}")


def describe(results: Results) -> dict[str, Any]:
    """The JSON of a sweep."""
    peaks = [
        {
            "curve": dict(zip(results.family, map(plain_value, member), strict=True)),
            "measure": results.measure.key,
            "significant": peak is not None,
            **(dataclasses.asdict(peak) if peak else dict.fromkeys(("x", "low", "high", "height"))),
        }
        for member, peak in results.peaks.items()
    ]
    plan = results.plan
    return {
        "lab": plan.model.name,
        "seed": plan.sampling.seed,
        "x": plan.x,
        "points": results.rows(),
        "peaks": peaks,
    }


def report(lab: type[SweepLab], curves: Curves, view: View, figure: Figure, output: Output) -> None:
    """A table and a chart; then the exports, so that a failure there loses no numbers."""
    table = find_view(lab.views, "table")
    for results in (curves.results, *curves.overlays):
        if results.points:
            alone = Curves(curves.plan, results)
            pinned = (
                ""
                if results is curves.results
                else f"pin {plan_difference(results.plan, curves.plan)}"
            )
            output.figure(results.name or pinned, table.build(alone))
    if view is not table:
        output.figure(view.title, figure)
    output.export(view.title, figure)

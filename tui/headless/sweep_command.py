"""The command of a lab that sweeps."""

import dataclasses
import os
import shlex
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import cache, cached_property
from typing import Any, TypeVar

import click

from engine.api.models import find_model
from engine.base.errors import InputError, quoted
from engine.base.parameters import Params, Source
from engine.base.settings import Settings
from engine.files.options import NetworkOptions
from engine.sweeps.cluster import Cluster
from engine.sweeps.model import Sampling
from engine.sweeps.plan import Plan, sweepable
from engine.sweeps.results import Results
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.settings import plan_from_settings, settings_of
from tui.base.endings import check_folder_name
from tui.figures.kinds import Figure
from tui.headless.choices import Suggested
from tui.headless.command import Command
from tui.headless.options import (
    assignments,
    at_option,
    combine,
    common_options,
    parameter_options,
    tidy_option,
)
from tui.headless.saving import check_network_target
from tui.headless.shard_command import chosen_shard, run_shard
from tui.headless.sweep_output import describe_sweep, measure, note_missed_targets, print_sweep
from tui.labkit.command_line import plan_difference
from tui.labkit.curves import Curves
from tui.labkit.definition import SweepDefinition
from tui.labkit.sources import SweepSources, shows_curves

P = TypeVar("P", bound=Params)
Q = TypeVar("Q", bound=Sampling)
F = TypeVar("F")

_pin_option = click.option(
    "--pin",
    "pins",
    metavar="RUN|'NAME=VALUE ...'",
    multiple=True,
    help="Compare with a stored run, or with the same sweep at other values.",
)
_out_option = click.option(
    "--out",
    metavar="RUN",
    help="Store the results in this folder as they come. The same command resumes or extends it.",
)
_shard_option = click.option(
    "--shard",
    metavar="I/N|slurm",
    help="Do only part I of N of the sweep, counting from 0. The parts can run at the same "
    "time on any hosts that share the --out folder. slurm takes I and N from the job array.",
)
_scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Compute on Dask: an address or a scheduler file."
)


def sweep_options(definition: SweepDefinition[Any, Any, Any]) -> Any:
    """A lab's parameters, and the options of every sweep."""
    declarations = dict(definition.declarations)
    if "network" in declarations:
        declarations |= NetworkOptions.declarations()
    axes = sweepable(definition.model)
    x_option = click.option(
        "--x",
        type=Suggested(axes),
        metavar="NAME",
        help="The parameter on the x axis. With no values it gets a default grid.",
    )
    return combine(
        parameter_options(declarations),
        x_option,
        at_option(axes),
        _pin_option,
        _out_option,
        _shard_option,
        _scheduler_option,
        tidy_option,
        common_options(definition),
    )


class SweepCommand(Command[SweepSources[P, Q, F]]):
    """Adds the plan, and the sweeps that are pinned beside it."""

    def __init__(self, definition: SweepDefinition[P, Q, F], options: Mapping[str, Any]) -> None:
        super().__init__(definition, options)
        self.definition = definition
        self.plan = plan_from_settings(self.settings, definition.model)
        self.params = definition.params_of(self.plan)
        self.sampling = definition.sampling_of(self.plan)
        self.view = definition.view(self.settings.view or definition.usual_view(self.plan))
        self._shard = chosen_shard(options, self.plan, shows_curves=shows_curves(self.view))
        if options["out"]:
            check_folder_name(options["out"], "--out", advice="--export and --tidy write files")
        self._pins = [self._parse_pin(text) for text in options["pins"]]
        check_network_target(options, self.output)

    def begin(self) -> None:
        """Once all input is checked: save the settings, and say how a network file was read.

        With ``--shard`` this does the shard's work and ends the command, since all that a lab
        would do next needs the whole run.
        """
        self.save_settings(settings_of(self.plan, self.settings.view))
        network = getattr(self.params, "network", None)
        if isinstance(network, Source):
            self.output.note(f"{quoted(network.name)}: {network.about}")
        if self._shard:
            with self._open_cluster() as cluster:
                run_shard(
                    self.plan,
                    self._shard,
                    self.output,
                    out=self.options["out"],
                    threads=self.options["threads"],
                    cluster=cluster,
                )
            raise click.exceptions.Exit(0)

    def drop_default_grid(self) -> None:
        """Measure only the current value of x, unless the user has asked for a grid."""
        plan = self.plan
        if plan.x not in dict(plan.swept) and not self.options["x"]:
            single_value = (plan.x, (getattr(plan.base, plan.x),))
            self.plan = dataclasses.replace(plan, swept=(*plan.swept, single_value))

    def sources(self, last_frame: Callable[[], F]) -> SweepSources[P, Q, F]:
        """What the views are computed from, given a function that plays the run to its end."""
        return SweepSources(
            params=self.params,
            sampling=self.sampling,
            run=self.run,
            curves=lambda: self.curves,
            frame=cache(last_frame),
        )

    @cached_property
    def curves(self) -> Curves:
        """The plan and the pins, which are measured when this is first used."""
        if self.plan.dropped:
            self.output.note(
                f"left out of the default grid, as impossible here: {self.plan.dropped}"
            )
        threads = self.options["threads"]
        with self._open_cluster() as cluster:
            results = measure(
                self.plan, self.output, threads, cluster=cluster, out=self.options["out"]
            )
            overlays = []
            for pin in self._pins:
                if isinstance(pin, Plan):
                    overlays.append(measure(pin, self.output, threads, cluster=cluster))
                else:
                    overlays.append(pin)
        note_missed_targets(results, self.output)
        return Curves(self.plan, results, tuple(overlays), self.definition.landmarks)

    def finish(self, figure: Figure, **more_json: Any) -> None:
        """Print the sweep with the view's figure, and write the exports."""
        pinned = []
        for overlay in self.curves.overlays:
            name = overlay.name or plan_difference(overlay.plan, self.plan)
            pinned.append({"name": name, **describe_sweep(overlay)})
        self.output.document(**describe_sweep(self.curves.results), pinned=pinned, **more_json)
        print_sweep(self.definition, self.curves, self.view, figure, self.output)

    def _open_cluster(self) -> AbstractContextManager[Cluster | None]:
        if scheduler := self.options["scheduler"]:
            return Cluster(scheduler, self.output.note)
        return nullcontext()

    def _parse_pin(self, text: str) -> Plan | Results:
        """The results of a stored run, or the plan that ``NAME=VALUE`` words give."""
        if os.path.exists(text) or "=" not in text:
            results = StoredRun.open(text, find_model).results()
            if results.plan.model is not self.plan.model or results.plan.x != self.plan.x:
                raise InputError(
                    f"{quoted(text)} is not a {self.definition.name} run over {self.plan.x}"
                )
            return results
        try:
            changes = assignments(shlex.split(text))
        except ValueError as error:
            raise InputError(f"--pin {quoted(text)}: {error}") from None
        settings = Settings({**settings_of(self.plan).values, **changes})
        # The change may leave one of this sweep's values without an effect.
        return plan_from_settings(settings, self.definition.model, strict=False)

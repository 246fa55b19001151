"""``modtui spikes``."""

from typing import Any

import click

from engine.base.errors import InputError
from engine.runtime.context import task
from engine.spikes.analyses import case_of, load_setup, whole_trace
from engine.spikes.model import SpikeSampling
from engine.spikes.params import SpikeParams
from engine.spikes.trace import Trace
from tui.headless.help_page import GroupedCommand
from tui.headless.saving import save_network, save_network_flag
from tui.headless.sweep_command import SweepCommand, sweep_options
from tui.labkit.sources import shows_curves
from tui.labs.spikes.definition import DEFINITION
from tui.labs.spikes.json_output import describe_comparison, describe_pca, describe_spectrum
from tui.labs.spikes.model_views import onset_table
from tui.labs.spikes.sources import Sources, activity_components, compared_models, spike_spectrum
from tui.labs.spikes.sweep_views import unreached_warning

_OPTIONS_THAT_ASK_FOR_A_SWEEP = (
    "x",
    "out",
    "scheduler",
    "tidy",
    "pins",
    "networks",
    "precision",
    "optimum",
)

SpikesCommand = SweepCommand[SpikeParams, SpikeSampling, Trace]


@click.command(
    cls=GroupedCommand,
    examples="""
        # One run on a generated network, beside its equivalent model
        modtui spikes
        # How far the source leads, as more links join the communities
        modtui spikes --inter-degree 0.5,1,2,4 --networks 4 --export lead.pdf
    """,
    common="--communities --inter-degree --source --networks --preset --view --export --json",
)
@click.argument("file", required=False)
@sweep_options(DEFINITION)
@save_network_flag
def spikes(file: str | None, **options: Any) -> None:
    """An integrate-and-fire run and its equivalent model, on FILE or on a generated network.

    To measure over many networks how far the source's community leads the others, give a
    parameter a list or start:stop:count, or use --networks, --out or --view confinement.
    """
    if file and options["network"]:
        raise InputError("name the network once: as FILE or with --network")
    command = SweepCommand(DEFINITION, {**options, "network": file or options["network"]})
    asks_for_sweep = _has_lists(command) or any(map(options.get, _OPTIONS_THAT_ASK_FOR_A_SWEEP))
    if not (command.view_was_chosen or asks_for_sweep):
        command.view = DEFINITION.view("equivalent")
    if shows_curves(command.view) and options["source"]:
        raise InputError("a sweep draws its own sources, one in each community; leave out --source")
    command.begin()

    case = case_of(command.params, command.sampling)
    sources = command.sources(lambda: command.run(task(whole_trace, case)))
    if shows_curves(command.view):
        figure = command.view.figure(sources)
        command.output.warn(unreached_warning(command.curves.results))
        command.finish(figure)
    else:
        _print_single_run(command, sources)
    save_network(options, command.output, lambda context: load_setup(context, case).network)


def _has_lists(command: SpikesCommand) -> bool:
    return any(len(values) > 1 for _, values in command.plan.swept)


def _print_single_run(command: SpikesCommand, sources: Sources) -> None:
    view = command.view
    models = compared_models(sources)
    document = describe_comparison(models.comparison)
    if view.compute is spike_spectrum:
        document["spectrum"] = describe_spectrum(spike_spectrum(sources))
    elif view.compute is activity_components:
        document["pca"] = describe_pca(activity_components(sources))
    figure = view.figure(sources)
    command.output.warn(onset_table(models).warning)
    command.output.warn(figure.warning)

    if _has_lists(command) or command.options["out"] or command.options["tidy"]:
        command.finish(figure, **document)
        return
    output = command.output
    output.document(lab="spikes", seed=command.sampling.seed, **document)
    if view.key not in ("onsets", "predictions"):  # those have the table already
        source_names = ", ".join(models.comparison.setup.source_names)
        output.figure(f"Onsets · source {source_names}", onset_table(models))
    output.figure(view.title, figure)
    output.export(view.title, figure)

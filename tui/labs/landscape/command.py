"""``modtui attractors``."""

import dataclasses
from typing import Any

import click

from engine.base.errors import InputError, quoted
from engine.base.parameters import Source, plain_value
from engine.files.options import AnyOptions, NetworkOptions, SeriesOptions
from engine.landscape.analyses import coupling_network, full_landscape
from engine.landscape.cautions import cautions
from engine.landscape.describe import describe_landscape
from engine.landscape.file_lists import FILE_SEPARATOR, short_names
from engine.landscape.following import follow_attractors
from engine.landscape.model import LandscapeSampling
from engine.landscape.params import LandscapeParams
from engine.landscape.reading_options import fold_reading_options
from engine.runtime.context import task
from engine.sweeps.results import Results
from tui.headless.help_page import GroupedCommand
from tui.headless.options import combine, parameter_options
from tui.headless.saving import save_network, save_network_flag
from tui.headless.sweep_command import SweepCommand, sweep_options
from tui.labkit.sources import shows_curves
from tui.labs.landscape import gallery, series_views
from tui.labs.landscape.definition import DEFINITION
from tui.labs.landscape.headline import Answer, headline_words
from tui.labs.landscape.sources import LAST_MOMENT, Sources, current_landscape, tested_series

LandscapeCommand = SweepCommand[LandscapeParams, LandscapeSampling, int]

_OPTIONS_THAT_ASK_FOR_A_SWEEP = (
    "x",
    "out",
    "scheduler",
    "shard",
    "pins",
    "networks",
    "precision",
    "optimum",
    "tidy",
)
_SERIES_OPTIONS = {
    name: parameter
    for name, parameter in SeriesOptions.declarations().items()
    if name not in NetworkOptions.declarations()
}
_USUAL_PRINTED_ROWS = 20
_more_options: Any = combine(parameter_options(_SERIES_OPTIONS), save_network_flag)


@click.command(
    cls=GroupedCommand,
    examples="""
        # The attractors of a modular network that stores three patterns
        modtui attractors --nodes 256 --modules 4 --degree 50 --patterns 3
        # The landscape of a model fitted to regional time series
        modtui attractors --series scans/a.1D --regions 1-7
    """,
    common="--nodes --patterns --couplings --series --dynamics --preset --view --export --json",
)
@click.argument("more_series", metavar="[MORE SERIES]...", nargs=-1)
@sweep_options(DEFINITION)
@_more_options
def attractors(more_series: tuple[str, ...], **options: Any) -> None:
    """All the attractors of a network of spins, and the share of starts that each one takes.

    The spins are those of Recall's model, or have the couplings of --couplings FILE, or are
    fitted to --series FILE... Up to 24 spins the result is exact, and has barriers.

    To sweep, give a parameter a list or start:stop:count, as in --between 0:2:9, or use --x r
    for a default grid. Errors of a sweep are standard errors across --networks repeats.
    """
    command = SweepCommand(DEFINITION, _with_files(options, more_series))
    has_lists = any(len(values) > 1 for _, values in command.plan.swept)
    asks_for_sweep = has_lists or any(map(options.get, _OPTIONS_THAT_ASK_FOR_A_SWEEP))
    if not (command.view_was_chosen or asks_for_sweep):
        command.view = DEFINITION.view("gallery")
    if has_lists:
        _put_a_list_on_x(command)
    command.begin()
    _note_sources(command)

    sources = command.sources(lambda: LAST_MOMENT)
    if asks_for_sweep or shows_curves(command.view):
        _print_sweep(command, sources)
    else:
        _print_one_landscape(command, sources)
    seed = command.sampling.seed
    save_network(
        options, command.output, lambda context: coupling_network(context, command.params, seed)
    )


def _with_files(options: dict[str, Any], more_series: tuple[str, ...]) -> dict[str, Any]:
    """The options, with all the files of series in one value, and reading options in the names."""
    given = {name: value for name, value in options.items() if value is not None}
    if more_series and "series" not in given:
        raise InputError(
            f"say what {quoted(more_series[0])} holds: put --couplings or --series first"
        )
    if more_series:
        given["series"] = FILE_SEPARATOR.join((given["series"], *more_series))
    reading_options = dict.fromkeys(AnyOptions.declarations())
    return {**options, **reading_options, **fold_reading_options(given)}


def _put_a_list_on_x(command: LandscapeCommand) -> None:
    """Only the settings that were listed are wanted, not a default grid across them."""
    plan = command.plan
    if "x" not in command.settings.values and plan.x not in dict(plan.swept):
        command.plan = dataclasses.replace(plan, x=plan.swept[0][0])


def _note_sources(command: LandscapeCommand) -> None:
    params = command.params
    if params.is_model:
        return
    data = params.data
    command.output.note(f"{quoted(short_names(data.name))}: {data.about}")
    if params.series != "none" and params.uses_module_means:
        command.output.note(f"the variables are the means of {params.spin_count} modules")
    if isinstance(params.fields, Source):
        command.output.note(f"{quoted(params.fields.name)}: {params.fields.about}")


def _print_one_landscape(command: LandscapeCommand, sources: Sources) -> None:
    output = command.output
    focus = current_landscape(sources)
    for note in focus.landscape.notes:
        output.note(note)
    if output.as_json:
        landscapes = [_describe(command, command.params)]
        output.document(lab="landscape", seed=command.sampling.seed, landscapes=landscapes)

    view = command.view
    output.words(headline_words(Answer(focus)), "bold")
    if output.as_json and not output.exports:
        return
    figure = view.figure(sources)
    if command.view_was_chosen:
        output.figure(view.title, figure)
    else:
        _print_summary(command, sources)
    output.export(view.title, figure)


def _print_summary(command: LandscapeCommand, sources: Sources) -> None:
    """The gallery, and then whatever else this source has."""
    output = command.output
    if output.as_json:
        return
    focus = current_landscape(sources)
    landscape = focus.landscape
    if "top" not in command.settings.values:
        shown = landscape.attractors[:_USUAL_PRINTED_ROWS]
        focus = dataclasses.replace(
            focus, landscape=dataclasses.replace(landscape, attractors=shown)
        )
    # The notes have given the warnings in full.
    output.figure(command.view.title, dataclasses.replace(gallery.draw_gallery(focus), warning=""))
    keys = []
    if landscape.barriers is not None and landscape.count > 1:
        keys.append("tree")
    if landscape.fit is not None:
        keys.append("occupancy")
    for view in map(DEFINITION.view, keys):
        output.figure(view.title, dataclasses.replace(view.figure(sources), warning=""))
    if landscape.fit is not None:
        output.words(series_views.fit_words(focus), "good")
        if resampling := tested_series(sources).resampling:
            output.words(series_views.null_words(resampling), "good")


def _print_sweep(command: LandscapeCommand, sources: Sources) -> None:
    output = command.output
    results = command.curves.results
    if len(results.points) == 1 and not command.view_was_chosen:
        command.view = DEFINITION.view("table")
    figure = command.view.figure(sources)
    output.warn(DEFINITION.view("table").figure(sources).warning)
    if unconverged := sum(point.extras["unconverged"] for point in results.points):
        output.warn(f"{unconverged:,} starts never settled, and belong to no attractor")
    settings = [point for point in command.plan.points if isinstance(point, LandscapeParams)]
    for params in settings:
        for caution in cautions(params):
            output.note_once(caution)
    if command.params.series != "none":
        fit = current_landscape(sources).landscape.fit
        assert fit is not None
        for warning in fit.warnings:
            output.note(warning)
    if not output.as_json:
        command.finish(figure)
        return
    landscapes = [_describe(command, params) for params in settings]
    command.finish(figure, landscapes=landscapes, tracks=_describe_tracks(results))


def _describe(command: LandscapeCommand, params: LandscapeParams) -> dict[str, Any]:
    """The JSON of one setting: the values that have an effect, and the landscape."""
    landscape = command.run(task(full_landscape, params, command.sampling))
    values = {name: plain_value(value) for name, value in params.effective().items()}
    return {**values, "top": command.sampling.top, **describe_landscape(landscape)}


def _describe_tracks(results: Results) -> list[dict[str, Any]]:
    """Each leading attractor of a user's matrix, followed along each curve."""
    rows = []
    for member, points in results.curves.items():
        curve = dict(zip(results.family, map(plain_value, member), strict=True))
        x = [plain_value(getattr(point.params, results.plan.x)) for point in points]
        for track in follow_attractors(points):
            rows.append({"curve": curve, "x": x, "shares": track.shares, "states": track.states})
    return rows

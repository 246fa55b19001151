"""``modtui signal`` and ``modtui slopes``."""

from typing import Any

import click

from engine.base.errors import InputError, pluralize, quoted
from engine.files.options import short_name
from engine.lattice.functional import EnsembleParams
from engine.lattice.params import PAPER_T_C, LatticeParams
from engine.lattice.slopes import model_rows
from engine.papers.gund import PAPER_TEMPERATURES
from engine.papers.table_one import table_one
from engine.signal.analyses import SeriesAnalysis, SeriesRequest
from engine.signal.params import Selection
from engine.signal.slopes import data_rows
from tui.headless.file_command import FileCommand, file_options
from tui.headless.options import (
    gather_settings,
    json_option,
    parameter_options,
    style_options,
    threads_option,
    view_options,
)
from tui.headless.output import Output
from tui.headless.saving import check_network_target, save_network, save_network_flag
from tui.labkit.file_state import State, state_of
from tui.labkit.measure_views import describe_profile, describe_rows, rows_table
from tui.labs.signal.lab import SignalLab
from tui.labs.signal.sources import analysis

_MOST_NOTES = 10
_LATTICE = {
    n: s for n, s in LatticeParams.declarations().items() if n not in ("temperature", "exponent")
}
_SLOPES = {**Selection.declarations(), **_LATTICE, **EnsembleParams.declarations()}


@click.command()
@file_options(SignalLab)
@save_network_flag
def signal(**options: Any) -> None:
    """Visibility graph and multifractal analysis (MFDFA) of series.

    FILE is a trial of the UCI EEG Database, its long CSV form, EDF, or any table or array with a
    series in each column; or a folder of them. A series that cannot be analysed gets a note,
    and the others still run.
    """
    command = FileCommand(SignalLab, options, "mfdfa")
    output, view = command.output, command.view
    check_network_target(options, output)
    chosen = command.compute("chosen")
    chosen.pick(command.state.params.shown)
    every = command.compute("all")
    troubled = [
        f"{short_name(o.item.file)}, {quoted(o.item.label)}: {o.problem}"
        for o in every
        if o.problem
    ]
    if not any(one.edges or one.fluctuation for one in every):
        raise InputError(troubled[0] + f"; so with all {len(every):,} series" * (len(every) > 1))
    more = [f"and {len(troubled) - _MOST_NOTES:,} more series"] * (len(troubled) > _MOST_NOTES)
    flat = sum(one.fluctuation.flat_segments for one in every if one.fluctuation)
    read = [note for held in chosen.recordings.values() for note in held.notes] * output.as_json
    for note in (
        *dict.fromkeys(read),
        *troubled[:_MOST_NOTES],
        *more,
        *[f"left out {pluralize(flat, 'flat segments')}"] * bool(flat),
    ):
        output.note(note)
    if not options["shown"]:
        first = next((at for at, one in enumerate(every, 1) if one.fluctuation), 1)
        command.state = State(command.state.files, command.state.params.replace(shown=first))
    result = every if view.source == "all" else command.compute(view.source)
    extra = {"measures": describe_profile(result)} if view.source == "measures" else {}
    table = {"table": describe_rows(result)} if view.source in ("conditions", "table-one") else {}
    output.document(signals=list(map(_describe, every)), **extra, **table)
    for key, held in (("file", chosen), ("table", every)):
        if key != view.key and (key == "file" or len(every) < 100 or not command.view_was_chosen):
            command.show(key, held)
    label = result.item.label if view.source == "one" and view.slot != "live" else ""
    if view.source != "one" or result.fluctuation or command.view_was_chosen or output.exports:
        command.show(view.key, result, label)
    save_network(
        options,
        output,
        lambda context: analysis("one", command.state.files, command.state.params)(
            context
        ).network(),
    )


@click.command()
@click.argument("files", metavar="[FILE]...", nargs=-1)
@parameter_options(_SLOPES)
@click.option(
    "--temperatures", type=click.Choice(["measured", "paper"]), default="measured",
    help="Half the measured T_c and T_c itself; or the paper's 1 and "
    f"{', '.join(map(str, PAPER_T_C.values()))}.",
)  # fmt: skip
@click.option("--config", metavar="FILE.toml", help="Read settings; flags override them.")
@view_options(())
@threads_option
@json_option
@style_options
def slopes(**options: Any) -> None:
    """Table I of Gund and Singh: log-log slopes of every measure against degree.

    The rows are the lattice's functional networks for n = 3, 4 and 6, below and near T_c; and,
    for each condition in the files, the visibility graphs of its series pooled.
    """
    values = gather_settings(options, _SLOPES, (), None).values
    own = {
        name: value
        for name, value in values.items()
        if name not in (*_LATTICE, *EnsembleParams.declarations())
    }
    state = state_of(Selection, own | ({"files": options["files"]} if options["files"] else {}))
    params, how = (
        kind.of({n: v for n, v in values.items() if n in kind.declarations()})
        for kind in (LatticeParams, EnsembleParams)
    )
    assert isinstance(params, LatticeParams)
    assert isinstance(how, EnsembleParams)
    request, output = (
        SeriesRequest(state.files, state.params, seed=how.seed) if state.files else None,
        Output(options),
    )
    with output.working(options["threads"]) as context:
        if options["temperatures"] == "measured":
            rows = table_one(context, params, how, request)
        else:
            data = data_rows(context, request) if request else []
            rows = [*model_rows(context, params, how, PAPER_TEMPERATURES), *data]
    output.document(seed=how.seed, table=describe_rows(rows))
    title, figure = "Slopes against degree", rows_table(rows)
    output.figure(title, figure)
    output.export(title, figure)


def _describe(one: SeriesAnalysis) -> dict[str, Any]:
    channel, held = one.item.channel, one.fluctuation
    keys = (
        "q",
        "hurst",
        "hurst_se",
        "tau",
        "alpha",
        "spectrum",
        "width",
        "scales",
        "flat_segments",
    )
    return {
        "file": one.item.file,
        "channel": channel.name,
        "subject": channel.subject or None,
        "trial": channel.trial,
        "condition": channel.condition or None,
        "rate": channel.rate,
        "samples": len(channel.values),
        "visibility_edges": one.edges,
        **{key: held and getattr(held, key) for key in keys},
        "fluctuation": held and held.f,
        "problem": one.problem or None,
    }

"""``modtui signal``."""

from collections.abc import Sequence
from typing import Any

import click

from engine.base.errors import InputError, pluralize, quoted
from engine.files.options import short_name
from engine.signal.analyses import LoadedSeries, SeriesAnalysis
from engine.signal.params import SignalParams
from tui.headless.file_command import FileCommand, file_options
from tui.headless.help_page import GroupedCommand
from tui.headless.output import Output
from tui.headless.saving import check_network_target, save_network, save_network_flag
from tui.labkit.measure_views import describe_profile, describe_rows
from tui.labkit.view import AnyView
from tui.labs.signal.definition import DEFINITION
from tui.labs.signal.mfdfa_views import narrow_scales_warning
from tui.labs.signal.slopes_command import slopes
from tui.labs.signal.sources import (
    Sources,
    condition_slopes,
    degree_profile,
    every_series,
    loaded_series,
    shown_series,
    slopes_beside_lattice,
)

__all__ = ["signal", "slopes"]

_MOST_NOTES = 10
_LONG_TABLE = 100
_MFDFA_KEYS = (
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


@click.command(
    cls=GroupedCommand,
    examples="""
        # The built-in synthetic example
        modtui signal
        # One channel of a folder of EEG trials, compared between conditions
        modtui signal eeg --channel CZ --view conditions
    """,
    common="--channel --condition --scales --q --view --export --json",
)
@file_options(DEFINITION)
@save_network_flag
def signal(**options: Any) -> None:
    """Visibility graph and multifractal analysis (MFDFA) of series.

    FILE is EDF, BrainVision, EEGLAB, FIF, a trial of the UCI EEG Database, or any table or array
    with a series in each column; or a folder of them. A series that cannot be analysed gets a
    note, and the others still run. modtui inspect --series FILE shows how a file is read.
    """
    command = FileCommand(DEFINITION, options)
    output = command.output
    check_network_target(options, output)
    sources = command.sources()
    loaded = loaded_series(sources)
    loaded.pick(sources.params.shown)  # refuses a series that is not there, before the slow part
    analyses = every_series(sources)
    _require_a_result(analyses)
    _note_problems(loaded, analyses, output)
    if not options["shown"]:
        sources = command.sources(shown=_first_with_mfdfa(analyses))

    output.document(
        signals=[_describe_series(analysis) for analysis in analyses],
        files=_describe_files(loaded),
        **_describe_view(command.view, sources),
    )
    _print_views(command, sources)
    save_network(options, output, lambda _context: shown_series(sources).network())


def _problems(analyses: Sequence[SeriesAnalysis]) -> list[str]:
    return [
        f"{short_name(analysis.item.file)}, {quoted(analysis.item.label)}: {analysis.problem}"
        for analysis in analyses
        if analysis.problem
    ]


def _require_a_result(analyses: Sequence[SeriesAnalysis]) -> None:
    if any(analysis.edges or analysis.fluctuation for analysis in analyses):
        return
    message = _problems(analyses)[0]
    if len(analyses) > 1:
        message += f"; none of the {len(analyses):,} series can be analysed"
    raise InputError(message)


def _note_problems(
    loaded: LoadedSeries, analyses: Sequence[SeriesAnalysis], output: Output
) -> None:
    # Without JSON, the printed report has the notes of the reading.
    if output.as_json:
        for note in loaded.notes:
            output.note(note)
    problems = _problems(analyses)
    for problem in problems[:_MOST_NOTES]:
        output.note(problem)
    if len(problems) > _MOST_NOTES:
        output.note(f"and {len(problems) - _MOST_NOTES:,} more series")
    flat = sum(analysis.fluctuation.flat_segments for analysis in analyses if analysis.fluctuation)
    if flat:
        output.note(f"left out {pluralize(flat, 'flat segments')}")
    for analysis in analyses:
        if analysis.fluctuation:
            output.warn(narrow_scales_warning(analysis.fluctuation))


def _first_with_mfdfa(analyses: Sequence[SeriesAnalysis]) -> int:
    for number, analysis in enumerate(analyses, 1):
        if analysis.fluctuation:
            return number
    return 1


def _print_views(command: FileCommand[SignalParams], sources: Sources) -> None:
    view = command.view
    if view.key == "overview":  # it holds the report and the table
        command.show(view, sources)
        return
    if view.key != "file":
        command.show(DEFINITION.view("file"), sources)
    # A long table would push the view that was asked for off the screen.
    in_the_way = command.view_was_chosen and len(every_series(sources)) >= _LONG_TABLE
    if view.key != "table" and not in_the_way:
        command.show(DEFINITION.view("table"), sources)

    if view.compute is not shown_series:
        command.show(view, sources)
        return
    shown = shown_series(sources)
    # The usual view needs an MFDFA. If there is none, a note has already said why.
    if shown.fluctuation or command.view_was_chosen or command.output.exports:
        # The live view has the label in its own title.
        subtitle = "" if view.panel == "live" else shown.item.label
        command.show(view, sources, subtitle)


def _describe_view(view: AnyView[Sources], sources: Sources) -> dict[str, Any]:
    """The JSON of the analysis behind a view, if it has more than every series has."""
    if view.compute is degree_profile:
        return {"measures": describe_profile(degree_profile(sources))}
    for compute in (condition_slopes, slopes_beside_lattice):
        if view.compute is compute:
            return {"table": describe_rows(compute(sources))}
    return {}


def _describe_files(loaded: LoadedSeries) -> list[dict[str, Any]]:
    return [
        {"file": file, "format": recording.format, "notes": recording.notes}
        for file, recording in loaded.recordings.items()
    ]


def _describe_series(analysis: SeriesAnalysis) -> dict[str, Any]:
    channel = analysis.item.channel
    mfdfa = dict.fromkeys((*_MFDFA_KEYS, "fluctuation"))
    if analysis.fluctuation:
        mfdfa = {key: getattr(analysis.fluctuation, key) for key in _MFDFA_KEYS}
        mfdfa["fluctuation"] = analysis.fluctuation.f
    return {
        "file": analysis.item.file,
        "channel": channel.name,
        "subject": channel.subject or None,
        "trial": channel.trial,
        "condition": channel.condition or None,
        "rate": channel.rate,
        "samples": len(channel.values),
        "visibility_edges": analysis.edges,
        **mfdfa,
        "problem": analysis.problem or None,
    }

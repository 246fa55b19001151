"""``modtui modules``."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import click

from engine.analysis.measures import DegreeProfile, Measures
from engine.base.errors import InputError, pluralize
from engine.modules.analyses import Group
from engine.modules.params import ModulesParams
from tui.headless.file_command import FileCommand, file_options
from tui.headless.help_page import GroupedCommand
from tui.headless.output import Output
from tui.labkit.measure_views import describe_profile
from tui.labs.modules.definition import DEFINITION
from tui.labs.modules.exports import network_graphml, nodes_csv
from tui.labs.modules.focus import Focus
from tui.labs.modules.json_output import CHECKS, describe_similarity, describe_subject
from tui.labs.modules.sources import current_focus, degree_profile, edge_stability
from tui.labs.modules.tables import account, module_table

_MOST_MODULES_LISTED = 30

ModulesCommand = FileCommand[ModulesParams]


@click.command(
    cls=GroupedCommand,
    examples="""
        # The modules of a network, and a table with the module and role of each node
        modtui modules network.gml --save-nodes nodes.csv
        # A folder of regional time series, one file for each subject
        modtui modules scans --series --edges 100
    """,
    common="--series --edges --resolution --level --view --export --save-nodes --seed --json",
)
@file_options(DEFINITION)
@click.option(
    "--measures", is_flag=True, help="Add the measures against degree, with their slopes."
)
@click.option(
    "--check",
    "checks",
    type=click.Choice([*CHECKS, "all"]),
    multiple=True,
    help="Add one of the paper's checks, on the chosen subject.",
)
@click.option("--save-nodes", metavar="FILE.csv", help="Write a row for each node of each file.")
@click.option("--save-network", metavar="FILE.graphml", help="Write the chosen subject's network.")
def modules(**options: Any) -> None:
    """Modules, hierarchy, roles and measures of networks, or of regional time series.

    Several files, a folder, or the matrices of a stack or a struct array are compared as
    subjects. The format is found from the content: an edge list or a matrix as text or Excel,
    the common graph formats, .npy, .npz, .mat or HDF5, plain or compressed. modtui inspect FILE
    shows how a file is read.
    """
    command = FileCommand(DEFINITION, options)
    command.check_targets("save_nodes", "save_network")
    sources = command.sources()
    params = sources.params
    focus = current_focus(sources)
    if params.level > focus.level_count:
        levels = pluralize(focus.level_count, "levels")
        raise InputError(f"--level {params.level} is too high: this network has {levels}")
    _note_readings(focus.group, command.output)

    profiles = _measure_subjects(command, focus)
    checks = {name: CHECKS[name](sources) for name in _wanted_checks(command, focus)}
    _note_pieces(command, focus, checks)
    networks = []
    for index, subject in enumerate(focus.group.per_subject):
        description = describe_subject(subject, params.level)
        if index in profiles:
            description["measures"] = describe_profile(profiles[index])
        networks.append(description)
    command.output.document(
        seed=params.seed, networks=networks, **describe_similarity(focus.group), checks=checks
    )

    _print_overview(command, focus)
    if profiles:
        _print_unless_chosen(command, "slopes")
    for name in checks:
        _print_unless_chosen(command, name)
    command.show(command.view, sources)
    _save_files(command, focus, {index: profile.measures for index, profile in profiles.items()})


def _note_readings(group: Group, output: Output) -> None:
    several = len(group.per_subject) > 1
    # For a single file the printed report says the same, but JSON prints no report.
    if several or output.as_json:
        for result in group.per_subject:
            reading = result.subject.reading
            output.note(f"{result.subject.name}: {'; '.join((reading.summary, *reading.notes))}")
    if several and group.problem:
        output.note(group.problem)


def _note_pieces(command: ModulesCommand, focus: Focus, checks: Collection[str]) -> None:
    """Warn of each similarity that was taken on only a part of the nodes."""
    warnings = {}
    if focus.group.similarity:
        warnings["similarity of subjects"] = focus.group.similarity.warning
    if "order" in checks:
        warnings["order check"] = focus.subject_modules.pieces_warning
    if "edges" in checks:
        warnings["edges check"] = edge_stability(command.sources()).similarity.warning
    for comparison, warning in warnings.items():
        if warning:
            command.output.warn(f"{comparison}: {warning}")


def _measure_subjects(command: ModulesCommand, focus: Focus) -> dict[int, DegreeProfile]:
    """The measures against degree that were asked for, by the subject's index."""
    indices = []
    if command.options["measures"]:
        indices = list(range(len(focus.group.per_subject)))
    elif command.view.compute is degree_profile:
        indices = [focus.subject]
    return {index: degree_profile(command.sources(subject=index + 1)) for index in indices}


def _wanted_checks(command: ModulesCommand, focus: Focus) -> list[str]:
    wanted = {*command.options["checks"], command.view.key}
    if command.view.key == "checks":
        wanted |= {"nulls", "order"}
    if "all" in wanted:
        wanted |= CHECKS.keys() - {"edges"}
        # Other numbers of edges can be kept only where some links are stronger than others.
        result = focus.subject_modules
        if result.subject.series is not None or result.network.weights is not None:
            wanted.add("edges")
    return [name for name in CHECKS if name in wanted]


def _print_unless_chosen(command: ModulesCommand, key: str) -> None:
    """Print a view, unless it is the chosen one or a part of it. That one comes last."""
    view = DEFINITION.view(key)
    if command.view.key not in (view.key, view.joined_into):
        command.show(view, command.sources())


def _print_overview(command: ModulesCommand, focus: Focus) -> None:
    if command.view.key not in ("file", "data"):
        command.output.figure("", account(focus.subject_modules))
    if len(focus.group.per_subject) > 1:
        _print_unless_chosen(command, "subjects")
    _print_unless_chosen(command, "levels")
    if command.view_was_chosen:
        return
    table = module_table(focus)
    left_out = len(table.rows) - _MOST_MODULES_LISTED
    if left_out > 0:
        caption = f"and {left_out:,} more; --view table lists them all"
        table = replace(table, rows=table.rows[:_MOST_MODULES_LISTED], caption=caption)
    command.output.figure("Modules", table)


def _save_files(command: ModulesCommand, focus: Focus, measures: dict[int, Measures]) -> None:
    level = command.choice.params.level
    subjects = focus.group.per_subject
    if path := command.options["save_nodes"]:
        # The columns of the measures are written only if every subject has them.
        each: list[Measures | None] = [None] * len(subjects)
        if len(measures) == len(subjects):
            each = list(measures.values())
        command.output.save_csv(path, nodes_csv(subjects, level, each))
    if path := command.options["save_network"]:
        document = network_graphml(focus.subject_modules, level, measures.get(focus.subject))
        command.output.files.add({path: document})

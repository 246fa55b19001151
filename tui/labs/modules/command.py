"""``modtui modules``."""

from dataclasses import replace
from typing import Any

import click

from engine.base.errors import InputError
from engine.files.writing import check_writable, write_bytes
from engine.modules.analyses import Group, SubjectModules
from tui.headless.file_command import FileCommand, file_options
from tui.labkit.measure_views import describe_profile
from tui.labs.modules.exports import network_graphml, nodes_csv
from tui.labs.modules.focus import Focus
from tui.labs.modules.lab import ModulesLab
from tui.labs.modules.views import account, module_table

_CHECKS = ("nulls", "order", "edges", "benchmark")
_LISTED = 30


@click.command()
@file_options(ModulesLab)
@click.option(
    "--measures", is_flag=True, help="Add the measures against degree, with their slopes."
)
@click.option(
    "--check", "checks", type=click.Choice([*_CHECKS, "all"]), multiple=True,
    help="Add one of the paper's checks, on the chosen subject.",
)  # fmt: skip
@click.option("--save-nodes", metavar="FILE.csv", help="Write a row for each node of each file.")
@click.option("--save-network", metavar="FILE.graphml", help="Write the chosen subject's network.")
def modules(**options: Any) -> None:
    """Modules, hierarchy, roles and measures of networks, or of regional time series.

    Several files, or a folder, are compared as subjects. The format is found from the content:
    an edge list or a matrix as text or Excel, GML, GraphML, Pajek, Matrix Market, .npy, .npz or
    .mat, plain or in gzip or zip.
    """
    command = FileCommand(ModulesLab, options, "roles")
    output, params, view = command.output, command.state.params, command.view
    for path in filter(None, (options["save_nodes"], options["save_network"])):
        check_writable(path, replace=output.force)
    group: Group = command.compute("group")
    focus = Focus.of(group, params)
    if params.level > len(focus.one.tree.levels):
        raise InputError(f"level is {params.level}, but there are {len(focus.one.tree.levels)}")
    for one in group.per_subject if output.as_json or len(group.per_subject) > 1 else ():
        reading = one.subject.reading
        output.note(f"{one.subject.name}: {'; '.join((reading.summary, *reading.notes))}")
    if len(group.per_subject) > 1 and group.problem:
        output.note(group.problem)
    subjects = range(1, len(group.per_subject) + 1)
    measured = subjects if options["measures"] else [params.subject] * (view.source == "measures")
    profiles = {at: command.compute("measures", subject=at) for at in measured}
    possible = focus.one.subject.series is not None or focus.one.network.weights is not None
    every = [
        kind for kind in _CHECKS if "all" in options["checks"] and (possible or kind != "edges")
    ]
    kinds = [kind for kind in _CHECKS if kind in (*options["checks"], *every, view.source)]
    results = {kind: command.compute(kind) for kind in kinds}
    networks = [
        _describe(one, params.level)
        | ({"measures": describe_profile(profiles[at])} if at in profiles else {})
        for at, one in zip(subjects, group.per_subject, strict=True)
    ]
    checks = {kind: _describe_check(kind, result) for kind, result in results.items()}
    output.document(seed=params.seed, networks=networks, **_describe_group(group), checks=checks)
    results |= {"group": group, "measures": profiles.get(params.subject)}
    _report(command, focus, results)
    command.show(view.key, results.get(view.source) or command.compute(view.source))
    if options["save_nodes"]:
        measures = [held.measures for held in profiles.values()] * (len(profiles) == len(subjects))
        table = nodes_csv(group.per_subject, params.level, measures)
        write_bytes(options["save_nodes"], table, replace=output.force)
    if options["save_network"]:
        document = network_graphml(
            focus.one, params.level, getattr(results["measures"], "measures", None)
        )
        write_bytes(options["save_network"], document, replace=output.force)


def _report(command: FileCommand, focus: Focus, results: dict[str, Any]) -> None:
    """The tables that go before the chosen view."""
    output, chosen = command.output, command.view.key
    keys = ["subjects"] * (len(focus.group.per_subject) > 1) + ["levels"]
    if chosen != "file":
        output.figure("", account(focus.one))
    for key in keys:
        if key != chosen:
            command.show(key, focus.group)
    if not command.view_was_chosen:
        table = module_table(focus)
        more = f"and {len(table.rows) - _LISTED:,} more; --view table lists them all"
        output.figure(
            "Modules",
            replace(table, rows=table.rows[:_LISTED], caption=more * (len(table.rows) > _LISTED)),
        )
    for key, kind in (("slopes", "measures"), *zip(_CHECKS, _CHECKS, strict=True)):
        if results.get(kind) and key != chosen:
            command.show(key, results[kind])


def _describe(one: SubjectModules, level: int) -> dict[str, Any]:
    reading, network, at = one.subject.reading, one.network, one.hierarchy.index(level)
    chosen, series = one.tree.levels[at], one.subject.series
    known = {"groups": len(reading.groups), "q": one.known_q, "nmi": one.known_nmi}
    stored = ("stored_edges", "self_loops", "repeated_edges", "negative_edges")
    return {
        "file": one.subject.file,
        "format": reading.format,
        "nodes": network.nodes,
        "edges": network.edges,
        "directed": network.directed,
        "weighted": network.weights is not None,
        **{key: getattr(reading, key) if series is None else None for key in stored},
        "samples": None if series is None else series.shape[1],
        "threshold": one.subject.threshold,
        "notes": reading.notes,
        "q": one.hierarchy.q[-1],
        "repeats": one.hierarchy.repeats,
        "levels": [
            {"level": number, "modules": len(held.sizes), "q": q, "sizes": held.sizes}
            for number, (held, q) in enumerate(
                zip(one.tree.levels, one.hierarchy.q, strict=True), 1
            )
        ],
        "known": known if reading.groups else None,
        "level": at + 1,
        "roles": {
            f"R{role}": n for role, n in enumerate(chosen.role_counts.sum(axis=0).tolist(), 1)
        },
        "modules": [
            {
                "size": size,
                "submodules": parts,
                "connectors": n[2],
                "provincial_hubs": n[4],
                "connector_hubs": n[5] + n[6],
            }
            for size, parts, n in zip(
                chosen.sizes.tolist(),
                chosen.submodules.tolist(),
                chosen.role_counts.tolist(),
                strict=True,
            )
        ],
    }


def _describe_group(group: Group) -> dict[str, Any]:
    found = group.similarity
    return {
        "similarity": found and found.matrices[-1],
        "similarity_by_level": found and found.matrices,
        "representative": found and group.per_subject[found.representative].subject.file,
    }


def _describe_check(kind: str, result: Any) -> Any:
    if kind == "edges":
        return {"edges": result.edges, "similarity_by_level": result.similarity.matrices}
    if kind == "benchmark":
        return [vars(point) for point in result]
    return {name: {"lowest": held[:, 0], "highest": held[:, 1]} for name, held in result.items()}

"""The table of nodes that is saved as CSV, or as the attributes in GraphML."""

from typing import Any

from engine.analysis.measures import Measures
from engine.modules.analyses import SubjectModules


def node_columns(
    modules: SubjectModules, level: int, measures: Measures | None = None
) -> dict[str, list[Any]]:
    """The table of nodes, by column: their modules at every level, and their roles at one."""
    network = modules.network
    columns: dict[str, list[Any]] = {
        "name": [network.name(node) for node in range(network.nodes)],
        "degree": network.binary().degrees().tolist(),
    }
    known_names = modules.subject.reading.groups
    if known_names:
        columns["known"] = [known_names[module] for module in network.membership.tolist()]
    for number, membership in enumerate(modules.hierarchy.levels, start=1):
        columns[f"level_{number}"] = (membership + 1).tolist()

    shown = modules.tree.levels[modules.hierarchy.index(level)]
    columns["module"] = (shown.membership + 1).tolist()
    columns["participation"] = shown.roles.participation.tolist()
    columns["z"] = shown.roles.z.tolist()
    columns["role"] = [f"R{role}" for role in shown.roles.role.tolist()]
    if modules.hierarchy.stability is not None:
        columns["stability"] = modules.hierarchy.stability.tolist()
    if measures is not None:
        for measure, values in measures.values.items():
            columns[measure] = values.tolist()
    return columns

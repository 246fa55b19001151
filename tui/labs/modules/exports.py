"""The per-node table as CSV, and the network as GraphML."""

from collections.abc import Sequence

from engine.analysis.measures import Measures
from engine.files.networks.graphml import graphml
from engine.modules.analyses import SubjectModules, node_columns
from engine.runtime.cancel import Stop
from tui.figures.export import to_csv


def nodes_csv(
    per_subject: Sequence[SubjectModules], level: int, measures: Sequence[Measures]
) -> bytes:
    """A row for each node of each subject; with ``measures``, those too."""
    tables = [
        node_columns(one, level, *measures[at : at + 1]) for at, one in enumerate(per_subject)
    ]
    names = list(dict.fromkeys(key for table in sorted(tables, key=len)[::-1] for key in table))
    if len(per_subject) > 1:
        for one, table in zip(per_subject, tables, strict=True):
            table["file"] = [one.subject.file] * one.network.nodes
        names.insert(0, "file")
    text = to_csv([names])
    for table in tables:
        absent = [None] * len(table["name"])
        text += to_csv(zip(*(table.get(name, absent) for name in names), strict=True))
    return text.encode()


def network_graphml(
    one: SubjectModules, level: int, measures: Measures | None, stop: Stop = None
) -> bytes:
    """The network, with the same table as attributes of its nodes."""
    return graphml(one.network, node_columns(one, level, measures), stop).encode()

"""The table of nodes as CSV, and the network as GraphML."""

from collections.abc import Sequence

from engine.analysis.measures import Measures
from engine.files.networks.graphml import graphml
from engine.modules.analyses import SubjectModules
from engine.modules.node_table import node_columns
from engine.runtime.cancel import Stop
from tui.figures.export import to_csv


def nodes_csv(
    subjects: Sequence[SubjectModules], level: int, measures: Sequence[Measures | None]
) -> bytes:
    """A row for each node of each subject. ``measures`` has an entry for each subject."""
    tables = [
        node_columns(subject, level, its_measures)
        for subject, its_measures in zip(subjects, measures, strict=True)
    ]
    # Subjects differ in their number of levels. The widest table sets the order of the columns.
    widest_first = sorted(tables, key=len)[::-1]
    names = list(dict.fromkeys(name for table in widest_first for name in table))
    if len(subjects) > 1:
        names.insert(0, "file")
        for subject, table in zip(subjects, tables, strict=True):
            table["file"] = [subject.subject.source] * subject.network.nodes

    text = to_csv([names])
    for table in tables:
        empty_column = [None] * len(table["name"])
        columns = [table.get(name, empty_column) for name in names]
        text += to_csv(zip(*columns, strict=True))
    return text.encode()


def network_graphml(
    subject: SubjectModules, level: int, measures: Measures | None, stop: Stop = None
) -> bytes:
    """The network, with the table of nodes as their attributes."""
    return graphml(subject.network, node_columns(subject, level, measures), stop).encode()

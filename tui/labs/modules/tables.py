"""The tables of one network: its tree of modules, its levels, its nodes, and what was read."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.analysis.roles import ROLE_NAMES
from engine.base.arrays import Ints
from engine.base.errors import pluralize
from engine.modules.analyses import SubjectModules
from engine.modules.tree import Level
from tui.figures.kinds import Figure, Panels, Report, Rows, Table
from tui.labs.modules.focus import Focus

_MOST_SIZES_LISTED = 5
_MOST_LINKS_LISTED = 40


def tree(focus: Focus) -> Table:
    """The top modules, unfolded down to the chosen one's submodules."""
    return Table(
        columns=("module", "nodes", "parts", "connectors", "hubs", "top node"),
        rows=Rows(focus.rows, partial(_tree_row, focus)),
        chosen=focus.row,
        state=focus.subject_modules.subject.name,
    )


def _tree_row(focus: Focus, row: int) -> Sequence[object]:
    result = focus.subject_modules
    level_index, module = focus.at_row(row)
    level = result.tree.levels[level_index]
    if level_index == 0:
        marker = "·"
    elif level_index >= focus.level and module == focus.across(level_index):
        marker = "▾"
    else:
        marker = "▸"
    indent = "  " * (focus.level_count - 1 - level_index)
    census = level.census(module)
    return (
        f"{indent}{marker} {result.tree.label(level_index, module)}",
        int(level.sizes[module]),
        int(level.submodules[module]) or None,
        census.connectors,
        census.provincial_hubs + census.connector_hubs,
        result.network.name(int(level.leaders[module])),
    )


def levels(focus: Focus) -> Table:
    """Q at each level, from the top down, and the agreement with known modules."""
    result = focus.subject_modules
    columns = ["level", "n", "Q"]
    legend = ["n: modules", "Q: modularity"]
    if result.known_nmi:
        columns.append("NMI")
        legend.append("NMI: match to known")
    rows = []
    for index in reversed(range(focus.level_count)):
        row = [index + 1, len(result.tree.levels[index].sizes), f"{result.hierarchy.q[index]:.3f}"]
        if result.known_nmi:
            row.append(f"{result.known_nmi[index]:.2f}")
        rows.append(row)
    return Table(
        columns=tuple(columns),
        rows=rows,
        chosen=focus.level_count - 1 - focus.level,
        caption="\n".join(legend),
    )


def module_table(focus: Focus) -> Table:
    """The paper's Table 1, for the chosen level."""
    return Table(
        columns=("module", "nodes", "connectors", "prov hubs", "conn hubs", "parts", "their sizes"),
        rows=Rows(len(focus.here.sizes), partial(_module_row, focus)),
        chosen=focus.module,
        state=focus.state,
        caption="prov hubs link within a module, conn hubs across",
    )


def _module_row(focus: Focus, module: int) -> Sequence[object]:
    census = focus.here.census(module)
    return (
        focus.subject_modules.tree.label(focus.level, module),
        int(focus.here.sizes[module]),
        census.connectors,
        census.provincial_hubs,
        census.connector_hubs,
        int(focus.here.submodules[module]),
        _submodule_sizes(focus, module),
    )


def _submodule_sizes(focus: Focus, module: int) -> str:
    if focus.level == 0:
        return ""
    modules = focus.subject_modules.tree
    submodules = modules.siblings(focus.level - 1, module)
    sizes = modules.levels[focus.level - 1].sizes
    text = " ".join(str(sizes[submodule]) for submodule in submodules[:_MOST_SIZES_LISTED])
    if len(submodules) > _MOST_SIZES_LISTED:
        text += "…"
    return text


def node_table(focus: Focus) -> Table:
    """The chosen module's nodes, highest z first."""
    result = focus.subject_modules
    nodes = np.flatnonzero(focus.here.membership == focus.module)
    nodes = nodes[np.argsort(-focus.here.roles.z[nodes], kind="stable")]
    degree_heading = "out" if result.network.directed else "degree"
    columns = ["node", "role", degree_heading, "P", "z"]
    if result.hierarchy.stability is not None:
        columns.append("stability")
    return Table(
        columns=tuple(columns),
        rows=Rows(len(nodes), partial(_node_row, focus, nodes, result.network.degrees())),
        text_columns=2,
        state=f"module {result.tree.label(focus.level, focus.module)}",
        caption="P: links spread over modules; z: links within its own",
    )


def _node_row(focus: Focus, nodes: Ints, degrees: Ints, row: int) -> Sequence[object]:
    result = focus.subject_modules
    roles = focus.here.roles
    node = int(nodes[row])
    cells = [
        result.network.name(node),
        role_name(roles.role[node]),
        int(degrees[node]),
        round(float(roles.participation[node]), 3),
        round(float(roles.z[node]), 3),
    ]
    if result.hierarchy.stability is not None:
        cells.append(round(float(result.hierarchy.stability[node]), 3))
    return cells


def role_name(role: int) -> str:
    """Such as "R3 connector"."""
    return f"R{role} {ROLE_NAMES[role - 1]}"


def module_count(level: Level) -> str:
    """The number of modules, in words. Single nodes are named apart, as they would inflate it."""
    single_nodes = int((level.sizes == 1).sum())
    words = pluralize(len(level.sizes) - single_nodes, "modules")
    if single_nodes:
        words += f" and {pluralize(single_nodes, 'lone nodes')}"
    return words


def q_name(result: SubjectModules) -> str:
    """The name of the score: Q, signed Q or directed Q."""
    if result.search.modularity == "plain":
        return "Q"
    return f"{result.search.modularity} Q"


def account(result: SubjectModules) -> Report:
    """What was understood of a file, and how its modules were found."""
    subject = result.subject
    reading = subject.reading
    items = [("file", subject.name), ("read as", reading.format), ("network", reading.summary)]
    if reading.notes:
        items.append(("notes", "; ".join(reading.notes)))
    if subject.threshold is not None:
        items.append(("threshold", f"{subject.threshold:.6g}"))
    if result.known_q is not None:
        known = (
            f"{pluralize(len(reading.groups), 'modules')}, {q_name(result)} {result.known_q:.4f}, "
            f"NMI {result.known_nmi[-1]:.3f} with the top level"
        )
        items.append(("known", known))
    if result.hierarchy.repeats:
        items.append(("found", _describe_search(result)))
    return Report(tuple(items))


def _describe_search(result: SubjectModules) -> str:
    hierarchy = result.hierarchy
    modules = f"{module_count(result.tree.levels[-1])}, {q_name(result)} {hierarchy.q[-1]:.4f}"
    algorithm = result.search.algorithm.title()
    if hierarchy.repeats == 1:
        return f"{modules}, from one {algorithm} search"
    searches = f"{hierarchy.repeats:,} {algorithm} searches"
    if hierarchy.stability is None:
        return f"{modules}, the best of {searches}"
    stability = hierarchy.stability.mean()
    return f"{modules}, the consensus of {searches}; mean stability {stability:.2f}"


def account_with_data(focus: Focus) -> Figure:
    """The `account`, above the first rows of the data as they were understood."""
    result = focus.subject_modules
    preview = result.subject.reading.preview
    if preview is not None:
        data = ("The file begins", Table(preview.header, preview.rows))
    else:
        data = ("The first links", _first_links(result))
    return Panels((("", account(result)), data), columns=1)


def _first_links(result: SubjectModules) -> Table:
    network = result.network
    sources, targets, weights = network.links()

    def row(link: int) -> Sequence[object]:
        weight = 1 if weights is None else float(weights[link])
        return network.name(int(sources[link])), network.name(int(targets[link])), weight

    return Table(
        ("from", "to", "weight"), Rows(min(len(sources), _MOST_LINKS_LISTED), row), text_columns=2
    )

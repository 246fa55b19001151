"""The views of Modules, and its figures of one network."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.analysis.roles import BOUNDS, HUB_BOUNDS, HUB_Z, ROLE_NAMES
from engine.base.errors import pluralize
from engine.modules.analyses import Matrix, SubjectModules
from engine.modules.tree import Level
from tui.figures.axes import block_axis
from tui.figures.kinds import Axis, Chart, Figure, HeatMap, Panels, Report, Rows, Series, Table
from tui.labkit.measure_views import measure_views
from tui.labkit.view import AnyView, View
from tui.labs.modules import group_views
from tui.labs.modules.focus import Focus
from tui.labs.modules.sources import (
    Sources,
    benchmark_points,
    current_focus,
    degree_profile,
    edge_stability,
    null_models,
    order_stability,
    sorted_matrices,
)

_MOST_POINTS = 5000


def tree(focus: Focus) -> Figure:
    """The top modules, unfolded down to the chosen one's submodules."""
    one, top = focus.subject_modules, len(focus.subject_modules.tree.levels) - 1

    def row(at: int) -> Sequence[Any]:
        level, module = focus.at_row(at)
        held = one.tree.levels[level]
        unfolded = level >= focus.level and module == focus.across(level)
        sign = "·" if not level else "▾" if unfolded else "▸"
        counts = held.role_counts[module].tolist()
        return (
            f"{'  ' * (top - level)}{sign} {one.tree.label(level, module)}",
            int(held.sizes[module]),
            int(held.submodules[module]) or None, counts[2], sum(counts[4:]),
            one.network.name(int(held.leaders[module])),
        )  # fmt: skip

    columns = ("module", "nodes", "parts", "connectors", "hubs", "top node")
    return Table(columns, Rows(focus.rows, row), focus.row, state=one.subject.name)


def levels(focus: Focus) -> Figure:
    """Q at each level, and the agreement with known modules."""
    one = focus.subject_modules
    rows = [
        (at + 1, len(held.sizes), f"{q:.3f}", *(f"{v:.2f}" for v in one.known_nmi[at : at + 1]))
        for at, (held, q) in enumerate(zip(one.tree.levels, one.hierarchy.q, strict=True))
    ][::-1]
    columns = ("level", "n", "Q", *["NMI"] * bool(one.known_nmi))
    return Table(columns, rows, len(rows) - 1 - focus.level, 0)


def module_table(focus: Focus) -> Table:
    """The paper's Table 1, for the chosen level."""
    one, held = focus.subject_modules, focus.here

    def row(module: int) -> Sequence[Any]:
        counts, parts = held.role_counts[module].tolist(), ""
        if focus.level:
            below = one.tree.siblings(focus.level - 1, module)
            sizes = one.tree.levels[focus.level - 1].sizes[below.start : below.stop].tolist()
            parts = " ".join(map(str, sizes[:5])) + "…" * (len(sizes) > 5)
        label, size = one.tree.label(focus.level, module), int(held.sizes[module])
        return (
            label,
            size,
            counts[2],
            counts[4],
            sum(counts[5:]),
            int(held.submodules[module]),
            parts,
        )

    columns = ("module", "nodes", "connectors", "prov hubs", "conn hubs", "parts", "their sizes")
    return Table(columns, Rows(len(held.sizes), row), focus.module, state=focus.state)


def node_table(focus: Focus) -> Figure:
    """The chosen module's nodes, highest z first."""
    one, roles = focus.subject_modules, focus.here.roles
    nodes = np.flatnonzero(focus.here.membership == focus.module)
    nodes = nodes[np.argsort(-roles.z[nodes], kind="stable")]
    degrees = one.network.degrees()

    def row(at: int) -> Sequence[Any]:
        node = int(nodes[at])
        role = f"R{roles.role[node]} {ROLE_NAMES[roles.role[node] - 1]}"
        numbers = (round(float(held[node]), 3) for held in (roles.participation, roles.z))
        return one.network.name(node), role, int(degrees[node]), *numbers

    columns = ("node", "role", "out" if one.network.directed else "degree", "P", "z")
    state = f"module {one.tree.label(focus.level, focus.module)}"
    return Table(columns, Rows(len(nodes), row), text_columns=2, state=state)


def role_plane(focus: Focus) -> Figure:
    """The P-z plane, with the bounds of the seven roles."""
    roles, counts = focus.here.roles, focus.here.role_counts.sum(axis=0).tolist()
    low, high = min(float(np.floor(roles.z.min())), -2), max(float(np.ceil(roles.z.max())), 4)
    series = []
    for role, count in enumerate(counts, 1):
        if count:
            nodes = np.flatnonzero(roles.role == role)[:: count // _MOST_POINTS + 1]
            name = f"R{role} {ROLE_NAMES[role - 1]}"
            series.append(
                Series(
                    f"R{role}",
                    roles.participation[nodes],
                    roles.z[nodes],
                    None,
                    role - 1,
                    "points",
                    name,
                )
            )
    lines = [((0.0, 1.0), (HUB_Z, HUB_Z))]
    lines += [((p, p), (low, HUB_Z)) for p in BOUNDS] + [
        ((p, p), (HUB_Z, high)) for p in HUB_BOUNDS
    ]
    series += [Series("", x, y, colour=-1, style="dotted") for x, y in lines]
    census = " · ".join(f"R{role} {n:,}" for role, n in enumerate(counts, 1) if n)
    census += "\n" + ", ".join(
        f"R{at} {name}" for at, name in enumerate(ROLE_NAMES, 1) if counts[at - 1]
    )
    state = focus.state + " · a sample of nodes" * (max(counts) > _MOST_POINTS)
    axes = Axis("participation P", low=0, high=1), Axis("z", low=low, high=high)
    return Chart(tuple(series), *axes, caption=census, state=state)


def adjacency(matrices: Sequence[Matrix]) -> Figure:
    """Links inside a module take its colour."""
    plots = []
    for matrix in matrices:
        cells = len(matrix.density)
        tints = np.where(matrix.modules[:, None] == matrix.modules, matrix.modules, -1)
        inside = matrix.density[tints >= 0]
        top = min(1, float(f"{2 * inside.mean():.1g}")) or 1
        across, down = (
            block_axis("node", matrix.nodes, cells),
            block_axis(matrix.title, matrix.nodes, cells),
        )
        plots.append(
            (
                "",
                HeatMap(
                    matrix.density, "density", across, down, (0, top), square=True, tints=tints
                ),
            )
        )
    return Panels(tuple(plots))


def module_count(level: Level) -> str:
    """An isolated node is a module of its own, and would make the count mislead."""
    alone = int((level.sizes == 1).sum())
    return pluralize(
        len(level.sizes) - alone, "modules"
    ) + f" and {pluralize(alone, 'lone nodes')}" * bool(alone)


def account(one: SubjectModules) -> Report:
    """What was understood of a file, and how its modules were found."""
    reading, network, hierarchy = one.subject.reading, one.network, one.hierarchy
    items = [("file", one.subject.name), ("read as", reading.format), ("network", reading.summary)]
    items += [("notes", "; ".join(reading.notes))] * bool(reading.notes)
    if one.subject.threshold is not None:
        items.append(("threshold", f"{one.subject.threshold:.6g}"))
    if one.known_q is not None:
        words = f"Q {one.known_q:.4f}, NMI {one.known_nmi[-1]:.3f} with the top level"
        items.append(("known", f"{pluralize(len(reading.groups), 'modules')}, {words}"))
    if hierarchy.repeats:
        words = (
            f"Q {hierarchy.q[-1]:.4f}, the best of {pluralize(hierarchy.repeats, 'Louvain runs')}"
        )
        words += "; modules and roles ignore the direction" * network.directed
        items.append(("found", f"{module_count(one.tree.levels[-1])}, {words}"))
    return Report(tuple(items))


VIEWS: tuple[AnyView[Sources], ...] = (
    View(
        key="adjacency",
        title="Adjacency matrix, sorted by module",
        compute=sorted_matrices,
        draw=adjacency,
    ),
    View(key="roles", title="Node roles", compute=current_focus, draw=role_plane),
    View(key="table", title="Modules", compute=current_focus, draw=module_table),
    View(key="nodes", title="Nodes", compute=current_focus, draw=node_table),
    View(
        key="file",
        title="What was read",
        compute=current_focus,
        draw=lambda focus: account(focus.subject_modules),
    ),
    *measure_views(degree_profile),
    View(key="subjects", title="Subjects", compute=current_focus, draw=group_views.subjects),
    View(
        key="similarity",
        title="Similarity of subjects",
        compute=current_focus,
        draw=group_views.similarity,
    ),
    View(
        key="by-level",
        title="Similarity at the two end levels",
        compute=current_focus,
        draw=group_views.by_level,
    ),
    View(key="nulls", title="Q against null networks", compute=null_models, draw=group_views.nulls),
    View(
        key="order",
        title="Stability over node order",
        compute=order_stability,
        draw=group_views.order,
    ),
    View(
        key="edges",
        title="Stability over edge count",
        compute=edge_stability,
        draw=group_views.edge_counts,
    ),
    View(
        key="benchmark",
        title="The three-level benchmark",
        compute=benchmark_points,
        draw=group_views.benchmark,
    ),
    View(key="tree", title="Tree of modules", compute=current_focus, draw=tree, panel="live"),
    View(key="levels", title="Levels", compute=current_focus, draw=levels, panel="side"),
)

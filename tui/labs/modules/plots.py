"""The pictures of one network: its sorted matrix, the roles of its nodes, and their stability."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.hierarchy import Hierarchy
from engine.analysis.roles import BOUNDS, HUB_BOUNDS, HUB_Z
from engine.modules.analyses import Matrix
from tui.figures.axes import block_axis
from tui.figures.kinds import GREY, Axis, Chart, HeatMap, Panels, Series
from tui.labs.modules.focus import Focus
from tui.labs.modules.tables import module_table, role_name

_MOST_POINTS = 5000
"""Of more nodes than this, only an evenly spaced sample is drawn."""
_MOST_COLOURED_MODULES = 6
_STABLE = 0.9


def adjacency(matrices: Sequence[Matrix]) -> Panels:
    """The matrices side by side. Links inside a module take its colour, and the rest are grey."""
    return Panels(
        tuple(("", _matrix_map(matrix)) for matrix in matrices),
        caption="Coloured blocks are modules; grey links join them.",
    )


def _matrix_map(matrix: Matrix) -> HeatMap:
    blocks = len(matrix.density)
    same_module = matrix.modules[:, None] == matrix.modules
    # Full colour at twice the usual density shows the blocks of a sparse network too. Negative
    # links lie mostly between modules, so there the mean of the whole matrix is the larger.
    usual_density = max(matrix.density[same_module].mean(), matrix.density.mean())
    full_colour = min(1, float(f"{2 * usual_density:.1g}")) or 1
    return HeatMap(
        values=matrix.density,
        label="relative weight" if matrix.weighted else "density",
        x=block_axis("node", matrix.nodes, blocks),
        y=block_axis(matrix.title, matrix.nodes, blocks),
        limits=(0, full_colour),
        square=True,
        tints=np.where(same_module, matrix.modules, GREY),
    )


def role_plane(focus: Focus) -> Chart:
    """Each node's participation P and within-module degree z, with the bounds of the roles."""
    roles = focus.here.roles
    lowest_z = min(float(np.floor(roles.z.min())), -2)
    highest_z = max(float(np.ceil(roles.z.max())), 4)
    counts = focus.here.role_counts.sum(axis=0).tolist()

    series = []
    census = []
    for role, count in enumerate(counts, start=1):
        if count == 0:
            continue
        nodes = np.flatnonzero(roles.role == role)[:: count // _MOST_POINTS + 1]
        points = Series(
            label=f"R{role}",
            x=roles.participation[nodes],
            y=roles.z[nodes],
            colour=role - 1,
            style="points",
            name=role_name(role),
        )
        series.append(points)
        census.append(f"{role_name(role)} {count:,}")

    state = focus.state
    if max(counts) > _MOST_POINTS:
        state += " · a sample of nodes"
    return Chart(
        series=(*series, *_role_bounds(lowest_z, highest_z)),
        x=Axis("participation P", low=0, high=1),
        y=Axis("z", low=lowest_z, high=highest_z),
        caption=" · ".join(census) + "\nHigher: more links in its module. Right: links to others.",
        state=state,
    )


def _role_bounds(lowest_z: float, highest_z: float) -> list[Series]:
    lines = [((0.0, 1.0), (HUB_Z, HUB_Z))]
    for bound in BOUNDS:
        lines.append(((bound, bound), (lowest_z, HUB_Z)))
    for bound in HUB_BOUNDS:
        lines.append(((bound, bound), (HUB_Z, highest_z)))
    return [Series("", x, y, colour=GREY, style="dotted") for x, y in lines]


def modules_and_roles(focus: Focus) -> Panels:
    """The table of modules, above the roles that it counts."""
    roles = replace(role_plane(focus), state="")
    figures = (("", module_table(focus)), ("Roles of the nodes", roles))
    return Panels(figures, columns=1, clickable=0, state=focus.state)


def stability(consensus: Hierarchy) -> Chart:
    """The stability of each node, sorted by its consensus module and then by stability."""
    values = consensus.stability
    assert values is not None
    modules = consensus.levels[-1]
    order = np.lexsort((-values, modules))
    ranks = np.arange(0, len(order), len(order) // _MOST_POINTS + 1)
    drawn_nodes = order[ranks]
    # The small modules share one colour, since there are too few colours to tell them apart.
    colours = np.where(modules < _MOST_COLOURED_MODULES, modules, GREY)[drawn_nodes]

    series = []
    for colour in dict.fromkeys(colours.tolist()):
        has_colour = colours == colour
        label = "rest" if colour == GREY else str(colour + 1)
        points = Series(
            label=label,
            x=ranks[has_colour] + 1,
            y=values[drawn_nodes[has_colour]],
            colour=colour,
            style="points",
            name=f"module {label}",
        )
        series.append(points)
    return Chart(
        series=tuple(series),
        x=Axis("nodes, by consensus module", whole=True),
        y=Axis("stability", low=min(values.min(), _STABLE), high=1),
        caption=f"{(values >= _STABLE).sum():,} of {len(values):,} nodes have a stability of "
        f"{_STABLE} or more.\n1: every search puts the node with all the rest of its module.",
        state=f"{consensus.repeats:,} searches",
    )

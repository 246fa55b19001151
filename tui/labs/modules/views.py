"""The views of the Modules lab."""

from dataclasses import replace

from engine.analysis.measures import DegreeProfile
from tui.figures.kinds import Panels
from tui.labkit.measure_views import degree_distribution, measure_views, slope_table
from tui.labkit.view import AnyView, View
from tui.labs.modules import check_views, group_views, plots, sources, tables
from tui.labs.modules.sources import Sources, current_focus


def _slopes_and_degrees(profile: DegreeProfile) -> Panels:
    # The table's caption already gives the power law.
    degrees = replace(degree_distribution(profile), caption="")
    slopes = replace(slope_table(profile), illustration=None)
    return Panels((("", slopes), ("Degree distribution", degrees)), columns=1)


def _measure_views() -> list[AnyView[Sources]]:
    joined = View(
        key="measures",
        title="Measures against degree: slopes",
        about="How each measure of a node grows with its degree, as a log-log slope.",
        compute=sources.degree_profile,
        draw=_slopes_and_degrees,
    )
    views: list[AnyView[Sources]] = [joined]
    for view in measure_views(sources.degree_profile):
        if view.key == "slopes":
            view = replace(view, joined_into=joined.key)
        views.append(view)
    return views


_ONE_NETWORK: tuple[AnyView[Sources], ...] = (
    View(
        key="adjacency",
        title="Adjacency matrix, sorted by module",
        tab="Matrix",
        about="Which nodes are linked, as a heat map in which each module is a block.",
        compute=sources.sorted_matrices,
        draw=plots.adjacency,
    ),
    View(
        key="roles",
        title="Node roles",
        tab="Roles",
        about="Hubs and connectors: each node's links within its module and to others.",
        compute=current_focus,
        draw=plots.role_plane,
    ),
    View(
        key="modules",
        title="Modules",
        about="A table of each module's size, hubs and submodules, and the roles of the nodes.",
        compute=current_focus,
        draw=plots.modules_and_roles,
    ),
    View(
        key="table",
        title="Modules",
        joined_into="modules",
        compute=current_focus,
        draw=tables.module_table,
    ),
    View(
        key="nodes",
        title="Nodes",
        tab="Nodes",
        about="A table of the chosen module's nodes, with their roles.",
        compute=current_focus,
        draw=tables.node_table,
    ),
    View(
        key="data",
        title="What was read",
        about="How the file was understood, what was left out, and its first rows.",
        compute=current_focus,
        draw=tables.account_with_data,
    ),
    View(
        key="file",
        title="What was read",
        joined_into="data",
        compute=current_focus,
        draw=lambda focus: tables.account(focus.subject_modules),
    ),
)

_SEVERAL_SUBJECTS: tuple[AnyView[Sources], ...] = (
    View(
        key="group",
        title="Subjects",
        tab="Subjects",
        about="A table of the subjects, and how alike their modules are.",
        compute=current_focus,
        draw=group_views.subjects_and_similarity,
    ),
    View(
        key="subjects",
        title="Subjects",
        joined_into="group",
        compute=current_focus,
        draw=group_views.subjects,
    ),
    View(
        key="similarity",
        title="Similarity of subjects",
        about="Heat maps of how alike the modules of each pair of subjects are.",
        compute=current_focus,
        draw=group_views.similarity,
    ),
    View(
        key="by-level",
        title="Similarity at the two end levels",
        about="Whether subjects with similar large modules have similar small ones too.",
        compute=current_focus,
        draw=group_views.by_level,
    ),
)

_CHECKS: tuple[AnyView[Sources], ...] = (
    View(
        key="checks",
        title="Against chance, and between searches",
        tab="Checks",
        about="Whether Q exceeds that of null networks, and whether repeated searches agree.",
        compute=sources.reliability,
        draw=check_views.reliability,
    ),
    View(
        key="nulls",
        title="Q against null networks",
        joined_into="checks",
        compute=sources.null_models,
        draw=check_views.nulls,
    ),
    View(
        key="order",
        title="Stability over node order",
        joined_into="checks",
        compute=sources.order_stability,
        draw=check_views.order,
    ),
    View(
        key="stability",
        title="Stability of each node",
        about="How firmly each node belongs to its module in a consensus of many searches.",
        compute=sources.consensus,
        draw=plots.stability,
    ),
    View(
        key="edges",
        title="Stability over edge count",
        about="Whether the modules stay the same when more or fewer links are kept.",
        compute=sources.edge_stability,
        draw=check_views.edge_counts,
    ),
    View(
        key="benchmark",
        title="The three-level benchmark",
        about="How well the Louvain method finds modules that were planted in synthetic networks.",
        compute=sources.benchmark_points,
        draw=check_views.benchmark,
    ),
)

VIEWS: tuple[AnyView[Sources], ...] = (
    *_ONE_NETWORK,
    *_SEVERAL_SUBJECTS,
    *_CHECKS,
    *_measure_views(),
    View(
        key="tree",
        title="Tree of modules",
        panel="live",
        about="The modules within modules, unfolded down to the chosen one.",
        compute=current_focus,
        draw=tables.tree,
    ),
    View(
        key="levels",
        title="Levels",
        panel="side",
        about="The number of modules and the modularity Q at each level.",
        compute=current_focus,
        draw=tables.levels,
    ),
)

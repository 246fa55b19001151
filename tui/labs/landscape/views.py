"""The list of Landscape's views."""

from tui.labkit.curve_tables import heat_map
from tui.labkit.sources import sweep_curves
from tui.labkit.view import AnyView, View, headline
from tui.labs.landscape import fall_views, gallery, landscape_views, series_views, sweep_views
from tui.labs.landscape.headline import answer, headline_words
from tui.labs.landscape.sources import (
    Sources,
    current_landscape,
    falling_start,
    stretch_of_series,
    tested_series,
    with_robustness,
)

HEADLINE = headline(compute=answer, words=headline_words)

VIEWS: tuple[AnyView[Sources], ...] = (
    View(
        key="gallery",
        title="Attractors",
        tab="Gallery",
        about="Each attractor module by module, with the fraction of starts that end in it.",
        compute=current_landscape,
        draw=gallery.draw_gallery,
    ),
    View(
        key="tree",
        title="Disconnectivity tree",
        tab="Tree",
        about="The minima of an exact landscape. Branches join at the barrier between them.",
        compute=current_landscape,
        draw=landscape_views.draw_tree,
    ),
    View(
        key="shares",
        title="Basin shares",
        tab="Shares",
        about="How the starts are divided among the attractors, stacked along the sweep.",
        compute=sweep_curves,
        draw=sweep_views.draw_shares,
    ),
    View(
        key="totals",
        title="Count and entropy",
        tab="Count",
        about="The number of attractors and their entropy; for your own data, beside a null.",
        compute=sweep_curves,
        draw=sweep_views.draw_count_and_entropy,
    ),
    View(
        key="path",
        title="Path through the basins",
        tab="Path",
        about="For series, the basin that each sample lies in.",
        compute=stretch_of_series,
        draw=series_views.draw_path,
    ),
    View(
        key="list",
        title="Attractors in numbers",
        about="Each attractor's share with its interval, its energy, module means and state.",
        compute=current_landscape,
        draw=gallery.draw_list,
    ),
    View(
        key="robustness",
        title="Robustness",
        tab="Robustness",
        about="How many flipped spins the leading attractors survive, and which modules heal.",
        compute=with_robustness,
        draw=landscape_views.draw_robustness,
    ),
    View(
        key="healing",
        title="Healing after a module is scrambled",
        about="For the leading attractors, the fraction of runs that return, module by module.",
        compute=with_robustness,
        draw=landscape_views.draw_healing,
    ),
    View(
        key="barriers",
        title="Barriers",
        about="The saddle energy between each two minima of an exact landscape.",
        compute=current_landscape,
        draw=landscape_views.draw_barriers,
    ),
    View(
        key="occupancy",
        title="Occupancy, dwell times and survival",
        about="For series, the time in each basin, and how often a bootstrap keeps its minimum.",
        compute=tested_series,
        draw=series_views.draw_occupancy,
    ),
    View(
        key="transitions",
        title="Transitions between basins",
        about="For series, how often the data moves from each basin to each other.",
        compute=current_landscape,
        draw=series_views.draw_transitions,
    ),
    View(
        key="fit",
        title="Fitted couplings",
        about="For series, the couplings and fields of the pairwise model, and its accuracy.",
        compute=current_landscape,
        draw=series_views.draw_fit,
    ),
    View(
        key="null",
        title="The fit against shifted series",
        about="For series, the same fit after each series is shifted in time by its own lag.",
        compute=tested_series,
        draw=series_views.draw_null,
    ),
    View(
        key="notes",
        title="Notes on this landscape",
        about="How the files were read, and every reason to distrust the numbers.",
        compute=current_landscape,
        draw=gallery.draw_notes,
    ),
    View(
        key="count",
        title="Number of attractors",
        about="The number of attractors along the sweep.",
        compute=sweep_curves,
        draw=sweep_views.draw_count,
    ),
    View(
        key="entropy",
        title="Entropy of the basins",
        about="The entropy of the shares along the sweep.",
        compute=sweep_curves,
        draw=sweep_views.draw_entropy,
    ),
    View(
        key="largest",
        title="The largest shares",
        about="The shares of the largest basins along the sweep, with their errors.",
        compute=sweep_curves,
        draw=sweep_views.draw_largest,
    ),
    View(
        key="measure",
        title="The chosen measure",
        about="The measure that is chosen in the form, with its peak.",
        compute=sweep_curves,
        draw=sweep_views.draw_measure,
    ),
    View(
        key="heatmap",
        title="Heat map",
        about="The chosen measure over two swept parameters.",
        compute=sweep_curves,
        draw=heat_map,
    ),
    View(
        key="table",
        title="Table of the sweep",
        about="The numbers of each point of the sweep, with their standard errors.",
        compute=sweep_curves,
        draw=sweep_views.draw_table,
    ),
    View(
        key="fall",
        title="A start falls",
        about="One start on its way into the chosen attractor, module by module.",
        compute=falling_start,
        draw=fall_views.draw_fall,
        panel="live",
    ),
    View(
        key="descent",
        title="The way down",
        about="The energy of that start as it falls.",
        compute=falling_start,
        draw=fall_views.draw_fall_trace,
        panel="side",
    ),
)

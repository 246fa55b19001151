"""The list of the views of Signal."""

from dataclasses import replace
from functools import partial

from engine.analysis.measures import DegreeProfile
from tui.labkit.measure_views import measure_views, rows_table
from tui.labkit.view import AnyView, View, headline
from tui.labs.signal import mfdfa_views, series_views
from tui.labs.signal.sources import (
    Sources,
    all_series,
    condition_slopes,
    degree_profile,
    every_series,
    loaded_series,
    shown_series,
    slopes_beside_lattice,
    verdict,
)


def _graph_measure_views() -> list[View[Sources, DegreeProfile]]:
    """The views of measures against degree. The first, the degree distribution, gets a tab."""
    degrees, *others = measure_views(degree_profile)
    return [replace(degrees, tab="Degrees"), *others]


HEADLINE: AnyView[Sources] = headline(compute=verdict, words=mfdfa_views.answer)

VIEWS: tuple[AnyView[Sources], ...] = (
    View(
        key="mfdfa",
        title="Multifractal analysis",
        about="The four steps of multifractal detrended fluctuation analysis (MFDFA), side by "
        "side.",
        compute=shown_series,
        draw=partial(mfdfa_views.of_series, mfdfa_views.all_four),
        tab="Scaling",
    ),
    View(
        key="spectrum",
        title="Singularity spectrum",
        about="The range of local exponents α. The wider it is, the more multifractal the series.",
        compute=shown_series,
        draw=partial(mfdfa_views.of_series, mfdfa_views.singularity_spectrum),
        tab="Spectrum",
    ),
    View(
        key="graph",
        title="Visibility graph",
        about="The lines of sight between the samples around the highest one.",
        compute=shown_series,
        draw=series_views.sight_lines,
        tab="Graph",
    ),
    *_graph_measure_views(),
    View(
        key="overview",
        title="Files and series",
        about="The format and the notes of the open files, and the results for each series.",
        compute=all_series,
        draw=series_views.overview,
        tab="Overview",
    ),
    View(
        key="table",
        title="Every series",
        about="A row for each selected series. A click on one draws it.",
        compute=every_series,
        draw=series_views.series_table,
    ),
    View(
        key="fluctuation",
        title="Fluctuations by time scale (F_q)",
        about="How the small (q < 0) and the large (q > 0) fluctuations grow with the time scale.",
        compute=shown_series,
        draw=partial(mfdfa_views.of_series, mfdfa_views.fluctuation_function),
    ),
    View(
        key="hurst",
        title="Growth of fluctuations (Hurst exponent H_q)",
        about="The slope of each fluctuation function. It depends on q if the series is "
        "multifractal.",
        compute=shown_series,
        draw=partial(mfdfa_views.of_series, mfdfa_views.hurst_exponents),
    ),
    View(
        key="mass",
        title="Mass exponent t_q",
        about="q H_q − 1, which is a straight line unless the series is multifractal.",
        compute=shown_series,
        draw=partial(mfdfa_views.of_series, mfdfa_views.mass_exponents),
    ),
    View(
        key="conditions",
        title="Slopes by condition",
        about="The log-log slope of each measure against degree, for the pooled graphs of each "
        "experimental condition.",
        compute=condition_slopes,
        draw=rows_table,
    ),
    View(
        key="table-one",
        title="Slopes: the lattice beside the series",
        about="The paper's Table I, which compares the lattice's networks with the visibility "
        "graphs.",
        compute=slopes_beside_lattice,
        draw=rows_table,
    ),
    View(
        key="file",
        title="What was read",
        about="The format, the channels and the notes of the open files.",
        compute=loaded_series,
        draw=series_views.what_was_read,
        joined_into="overview",
    ),
    View(
        key="series",
        title="Series",
        about="The series that is analysed, against time.",
        compute=shown_series,
        draw=series_views.time_course,
        panel="live",
    ),
    View(
        key="facts",
        title="This series",
        about="The size of its visibility graph, its Hurst exponent and its multifractal width.",
        compute=shown_series,
        draw=series_views.facts,
        panel="side",
    ),
)

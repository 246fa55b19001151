"""The list of the views of Lattice."""

from functools import partial

from engine.lattice.analyses import Summary
from tui.labkit.measure_views import measure_views
from tui.labkit.sources import sweep_curves
from tui.labkit.view import AnyView, View, headline
from tui.labs.lattice import curve_views, network_views, run_views, transition
from tui.labs.lattice.sources import (
    Sources,
    degree_profile,
    functional_network,
    network_summary,
    regimes,
    slope_rows,
    watched_run,
)


def _network_measure_views() -> list[View[Sources, Summary]]:
    """The views of measures against degree, each with the settings that made the network."""
    return [
        View(
            key=view.key,
            title=view.title,
            about=view.about,
            compute=network_summary,
            draw=partial(network_views.with_settings, view.draw),
        )
        for view in measure_views(degree_profile)
    ]


HEADLINE: AnyView[Sources] = headline(compute=sweep_curves, words=transition.answer)

VIEWS: tuple[AnyView[Sources], ...] = (
    View(
        key="susceptibility",
        title="Susceptibility χ",
        about="How much the order fluctuates. Its peak marks T_c.",
        compute=sweep_curves,
        draw=partial(curve_views.measure_chart, "susceptibility"),
        tab="Transition",
    ),
    View(
        key="magnetisation",
        title="Order (magnetisation)",
        about="The magnetisation: 1 if all spins point the same way, and near 0 in disorder.",
        compute=sweep_curves,
        draw=partial(curve_views.measure_chart, "abs_magnetisation"),
        tab="Order",
    ),
    View(
        key="functional",
        title="Network of correlated spins",
        about="The size, degrees and slopes of the functional network, which links spins whose "
        "series are correlated.",
        compute=network_summary,
        draw=network_views.overview,
        tab="Network",
    ),
    View(
        key="phases",
        title="Below, near and above T_c",
        about="Pictures and numbers of the three regimes, for each of the paper's exponents.",
        compute=regimes,
        draw=network_views.regime_overview,
        tab="Phases",
    ),
    View(
        key="table",
        title="Table",
        about="The main measures of the sweep, with their standard errors.",
        compute=sweep_curves,
        draw=curve_views.table,
        tab="Table",
    ),
    View(
        key="binder",
        title="Binder cumulant",
        about="Falls from 2/3 in order to 0 in disorder. Curves for different sides cross at the "
        "critical temperature.",
        compute=sweep_curves,
        draw=curve_views.binder,
    ),
    View(
        key="energy",
        title="Energy per spin",
        about="The mean energy of a spin.",
        compute=sweep_curves,
        draw=partial(curve_views.measure_chart, "energy_per_spin"),
    ),
    View(
        key="heat",
        title="Fluctuations of the energy (specific heat)",
        about="How much the energy fluctuates. It too peaks near the critical temperature.",
        compute=sweep_curves,
        draw=partial(curve_views.measure_chart, "specific_heat"),
    ),
    View(
        key="tau",
        title="Autocorrelation time τ, in Monte Carlo sweeps",
        about="How long the magnetisation remembers its value. A run must be much longer than "
        "this.",
        compute=sweep_curves,
        draw=curve_views.autocorrelation_time,
    ),
    View(
        key="heatmap",
        title="Heat map",
        about="The chosen measure over two swept parameters.",
        compute=sweep_curves,
        draw=curve_views.measure_map,
    ),
    View(
        key="network",
        title="Functional network",
        about="The size and density of the network of correlated spins.",
        compute=functional_network,
        draw=network_views.report,
        joined_into="functional",
    ),
    *_network_measure_views(),
    View(
        key="regimes",
        title="Spins below, near and above T_c",
        about="Pictures of the three regimes, for each of the paper's exponents.",
        compute=regimes,
        draw=network_views.regime_pictures,
    ),
    View(
        key="regime-table",
        title="Below, near and above T_c, in numbers",
        about="The order and the density of the functional network in each regime.",
        compute=regimes,
        draw=network_views.regime_table,
        joined_into="phases",
    ),
    View(
        key="table-one",
        title="Slopes of the lattice's networks",
        about="The lattice's rows of the paper's Table I: the log-log slope of each measure "
        "against degree.",
        compute=slope_rows,
        draw=network_views.slope_rows_table,
    ),
    View(
        key="spins",
        title="Spins",
        about="The running lattice, lit where a spin is up.",
        compute=watched_run,
        draw=run_views.spins,
        panel="live",
    ),
    View(
        key="traces",
        title="In time",
        about="The magnetisation and the energy of the running lattice.",
        compute=watched_run,
        draw=run_views.traces,
        panel="side",
    ),
    View(
        key="m-trace",
        title="Magnetisation in time",
        about="The mean spin of the running lattice.",
        compute=watched_run,
        draw=run_views.magnetisation_trace,
        panel="side",
    ),
    View(
        key="energy-trace",
        title="Energy in time",
        about="The energy per spin of the running lattice.",
        compute=watched_run,
        draw=run_views.energy_trace,
        panel="side",
    ),
)

"""``modtui lattice``."""

from typing import Any

import click

from engine.lattice.analyses import Regime, last_frame
from engine.lattice.functional import FunctionalNetwork
from engine.runtime.context import task
from tui.figures.export import to_csv
from tui.headless.help_page import GroupedCommand
from tui.headless.saving import save_network, save_network_flag
from tui.headless.sweep_command import SweepCommand, sweep_options
from tui.labkit.measure_views import describe_profile, describe_rows
from tui.labkit.sources import shows_curves
from tui.labkit.view import AnyView
from tui.labs.lattice.definition import DEFINITION
from tui.labs.lattice.run_views import series_rows
from tui.labs.lattice.sources import (
    Sources,
    functional_network,
    network_summary,
    network_task,
    regimes,
    series_task,
    slope_rows,
)
from tui.labs.lattice.transition import critical_temperatures, crossings, short_runs_warning


@click.command(
    cls=GroupedCommand,
    examples="""
        # The transition of a small lattice
        modtui lattice --side 12 --runs 4
        # The functional network at one temperature, saved for modtui modules
        modtui lattice --side 12 --temperature 5 --save-network functional.npz
    """,
    common="--temperature --exponent --side --runs --preset --view --export --out --seed --json",
)
@sweep_options(DEFINITION)
@save_network_flag
@click.option("--save-series", metavar="FILE.csv", help="Write one run's magnetisation and energy.")
def lattice(**options: Any) -> None:
    """Long-range Ising runs, and the functional networks of their spins.

    A parameter takes a value, a list such as 3,4,6, or start:stop:count. Without --temperature,
    T gets a grid around the transition. Errors are standard errors across independent runs.
    Networks and series are made at the marked point; see --at.
    """
    command = SweepCommand(DEFINITION, options)
    command.check_targets("save_series")
    command.begin()
    output = command.output
    params = command.params
    sampling = command.sampling
    if not shows_curves(command.view):
        command.drop_default_grid()

    sources = command.sources(lambda: command.run(task(last_frame, params, sampling.seed)))
    figure = command.view.figure(sources)
    results = command.curves.results
    # The sweep's table is printed beside any view, so its warning applies too.
    output.warn(short_runs_warning(results))
    output.warn(figure.warning)
    command.finish(
        figure,
        critical_temperatures=critical_temperatures(results),
        binder_crossings=crossings(results),
        **_describe_view(command.view, sources),
    )

    build_network = network_task(params, sampling)
    save_network(options, output, lambda context: build_network(context).network)
    if path := options["save_series"]:
        series = command.run(series_task(params, sampling))
        output.save_csv(path, to_csv(series_rows(series)).encode())


def _describe_view(view: AnyView[Sources], sources: Sources) -> dict[str, Any]:
    """The JSON of the analysis behind a view, if it has one."""
    if view.compute is functional_network:
        return {"network": _describe_network(functional_network(sources))}
    if view.compute is network_summary:
        summary = network_summary(sources)
        return {
            "network": _describe_network(summary.functional),
            "measures": describe_profile(summary.profile),
        }
    if view.compute is regimes:
        return {"regimes": [_describe_regime(regime) for regime in regimes(sources).rows]}
    if view.compute is slope_rows:
        return {"table": describe_rows(slope_rows(sources).rows)}
    return {}


def _describe_network(functional: FunctionalNetwork) -> dict[str, Any]:
    return {
        "nodes": functional.network.nodes,
        "edges": functional.network.edges,
        "density": functional.density,
        "constant_spins": functional.constant,
    }


def _describe_regime(regime: Regime) -> dict[str, Any]:
    return {
        "exponent": regime.exponent,
        "name": regime.name,
        "temperature": regime.temperature,
        "magnetisation": regime.magnetisation,
        "density": regime.density,
    }

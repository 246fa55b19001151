"""``modtui lattice``."""

from typing import Any

import click

from engine.base.errors import pluralize
from engine.files.writing import check_writable, write_text
from engine.lattice.functional import FunctionalNetwork
from engine.lattice.model import LATTICE, LatticeSampling
from engine.lattice.params import LatticeParams
from tui.figures.export import to_csv
from tui.headless.saving import save_network, save_network_flag
from tui.headless.sweep_command import SweepCommand, sweep_options
from tui.labkit.measure_views import describe_profile, describe_rows
from tui.labs.lattice.lab import LatticeLab
from tui.labs.lattice.sources import analysis
from tui.labs.lattice.views import critical_temperatures, crossings, series_rows


@click.command()
@sweep_options(LatticeLab)
@save_network_flag
@click.option("--save-series", metavar="FILE.csv", help="Write one run's magnetisation and energy.")
def lattice(**options: Any) -> None:
    """Long-range Ising runs, and the functional networks of their spins.

    A parameter takes a value, a list such as 3,4,6, or start:stop:count. Without --temperature,
    T gets a grid around the transition. Errors are standard errors across independent runs.
    Networks and series are made at the marked point; see --at.
    """
    command = SweepCommand(LatticeLab, options)
    output, view = command.output, command.view
    params, sampling = command.plan.base, command.plan.sampling
    assert isinstance(params, LatticeParams)
    assert isinstance(sampling, LatticeSampling)
    if options["save_series"]:
        check_writable(options["save_series"], replace=output.force)
    command.begin()
    result = None
    if view.source != "curves":
        command.at_one_point()
        with output.working(options["threads"]) as context:
            result = analysis(view.source, params, sampling)(context)
    curves = command.run()
    points = curves.results.points
    if short := sum(
        LATTICE.too_short(point.params, point.estimates["tau"].value) for point in points
    ):
        output.note(
            f"at {pluralize(short, 'points')} a run is short for its τ; raise --sweeps "
            "and --burn-in"
        )
    command.finish(
        curves,
        view.build(result or curves),
        critical_temperatures=critical_temperatures(curves.results),
        binder_crossings=crossings(curves.results),
        **_describe(view.source, result),
    )
    save_network(
        options, output, lambda context: analysis("network", params, sampling)(context).network
    )
    if options["save_series"]:
        with output.working(options["threads"]) as context:
            text = to_csv(series_rows(analysis("series", params, sampling)(context)))
        write_text(options["save_series"], text, replace=output.force)


def _describe(kind: str, result: Any) -> dict[str, Any]:
    if kind == "network":
        return {"network": _describe_network(result)}
    if kind == "summary":
        return {
            "network": _describe_network(result.functional),
            "measures": describe_profile(result.profile),
        }
    if kind == "regimes":
        return {"regimes": [{k: v for k, v in vars(r).items() if k != "picture"} for r in result]}
    return {"table": describe_rows(result)} if kind == "table-one" else {}


def _describe_network(held: FunctionalNetwork) -> dict[str, Any]:
    sizes = {"nodes": held.network.nodes, "edges": held.network.edges}
    return {**sizes, "density": held.density, "constant_spins": held.constant}

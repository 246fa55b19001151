"""Figures of the lattice's functional networks."""

from collections.abc import Callable
from dataclasses import replace

from engine.analysis.measures import DegreeProfile
from engine.analysis.slopes import SlopeRow
from engine.lattice.analyses import REGIMES, Regime, Summary
from engine.lattice.functional import EnsembleParams, FunctionalNetwork
from tui.figures.kinds import Figure, Panels, Report, Table, Tile, Tiles
from tui.labkit.measure_views import degree_distribution, rows_table, slope_table
from tui.labs.lattice.sources import NetworkRows

_MOSTLY_CHANCE = 0.25
"""Warn if chance alone would give this fraction of the links."""
_NEARLY_COMPLETE = 0.9


def report(functional: FunctionalNetwork) -> Report:
    """The size of the functional network."""
    network = functional.network
    degrees = network.degrees()
    isolated = int((degrees == 0).sum())
    order = functional.magnetisation
    items = (
        ("network", f"{network.nodes:,} spins, {network.edges:,} edges"),
        ("density", f"{functional.density:.4g}"),
        ("degree", f"mean {degrees.mean():.1f}, from {degrees.min():,} to {degrees.max():,}"),
        ("isolated", f"{isolated:,}, of which {functional.constant:,} never changed"),
        ("mean |m|", f"{order[0]:.3f} at first, {order[-1]:.3f} at last"),
    )
    return Report(
        items,
        caption=_recipe(functional.sampling),
        state=_lattice_words(functional),
        warning=threshold_warning(functional),
    )


def overview(summary: Summary) -> Figure:
    """The size of the functional network, beside its degrees and its slopes."""
    size = report(summary.functional)
    degrees = replace(degree_distribution(summary.profile), caption="")
    slopes = replace(slope_table(summary.profile), caption="", illustration=None)
    parts = (("", Report(size.items)), ("", degrees), ("", slopes))
    return Panels(parts, columns=3, caption=size.caption, state=size.state, warning=size.warning)


def with_settings(draw: Callable[[DegreeProfile], Figure], summary: Summary) -> Figure:
    """A figure of the network's measures, with the settings that decide them."""
    figure = draw(summary.profile)
    functional = summary.functional
    return replace(
        figure,
        caption=f"{figure.caption}\n{_recipe(functional.sampling)}".strip(),
        state=_lattice_words(functional),
        warning=threshold_warning(functional) or figure.warning,
    )


def threshold_warning(functional: FunctionalNetwork) -> str:
    """Say so if the threshold, more than the lattice, decides what the network is like."""
    threshold = f"the threshold {functional.sampling.threshold:g}"
    if functional.network.edges == 0:
        return f"no pair passes {threshold}: lower it, or change the temperature"
    if functional.density > _NEARLY_COMPLETE:
        return f"{functional.density:.0%} of all pairs pass {threshold}: raise it"
    by_chance = functional.chance_density / functional.density
    if by_chance > _MOSTLY_CHANCE:
        return (
            f"chance alone would give about {min(by_chance, 1):.0%} of these links: raise "
            f"{threshold} or the length {functional.sampling.length}"
        )
    return ""


def regime_pictures(regimes: NetworkRows[Regime]) -> Figure:
    """The spins in each regime, with a row and a colour for each exponent."""
    tiles = []
    for index, regime in enumerate(regimes.rows):
        name = f"n={regime.exponent:g} {regime.name} {regime.temperature:g}"
        tiles.append(Tile(regime.picture > 0, name, colour=index // len(REGIMES)))
    return Tiles(tuple(tiles), shaped=True, group=len(REGIMES), state="exponent n, temperature")


def regime_table(regimes: NetworkRows[Regime]) -> Figure:
    """The order, and the density of the functional network, in each regime."""
    rows = []
    for regime in regimes.rows:
        name = f"n={regime.exponent:g} {regime.name}"
        order = round(regime.magnetisation, 3)
        rows.append((name, regime.temperature, order, round(regime.density, 4)))
    columns = ("regime", "T", "final |m|", "network density")
    return Table(columns, rows, caption=_recipe(regimes.sampling))


def regime_overview(regimes: NetworkRows[Regime]) -> Figure:
    """The pictures of the regimes, beside their numbers."""
    parts = (("", regime_pictures(regimes)), ("", regime_table(regimes)))
    return Panels(parts, columns=2)


def slope_rows_table(slopes: NetworkRows[SlopeRow]) -> Figure:
    """The lattice's rows of Table I."""
    table = rows_table(slopes.rows)
    return replace(table, caption=f"{_recipe(slopes.sampling)}\n{table.caption}".strip())


def _lattice_words(functional: FunctionalNetwork) -> str:
    return f"T={functional.params.temperature:g} n={functional.params.exponent:g}"


def _recipe(sampling: EnsembleParams) -> str:
    """The settings that decide which spins are linked."""
    when = "of a quench" if sampling.protocol == "quench" else "after burn-in"
    return f"links: correlation > {sampling.threshold:g} in {sampling.length} sweeps {when}"

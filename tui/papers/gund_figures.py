"""The figures of Gund and Singh in the paper's layout. Most have a row for each exponent n."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.measures import MEASURES, Curve, degree_distribution
from engine.analysis.slopes import SlopeRow
from engine.lattice.params import PAPER_T_C
from engine.papers.gund_regimes import EegExample, LatticeRegime, Nodes
from engine.signal.fluctuation import Fluctuation
from tui.figures.axes import block_axis
from tui.figures.kinds import Axis, Chart, Figure, HeatMap, Message, Panels, Series
from tui.papers.request import PaperFigure

_BASIC_MEASURES = ("clustering", "distribution", "neighbour_degree")
_CENTRALITIES = ("closeness", "betweenness", "eigenvector", "rich_club_size")
_DEGREE = Axis("degree k", "log")
_PARTICIPATION = Axis("participation P", low=0, high=1)
_MOST_MODULES = 6
_MOST_CONDITIONS = 3
"""The paper's layout has room for its three."""
_QUENCH = (
    "Every T is below the measured T_c, so the networks come from the settling of the lattice."
)

LabelledCurves = Sequence[tuple[str, Curve]]


def paper_figures(
    regimes: Sequence[LatticeRegime], eeg_rows: Sequence[SlopeRow], eeg: Sequence[EegExample]
) -> Iterator[PaperFigure]:
    """Figs. 1B to 6. Without EEG, its panels and curves are left out."""
    eeg_rows = eeg_rows[:_MOST_CONDITIONS]
    eeg = eeg[:_MOST_CONDITIONS]
    not_above = [regime for regime in regimes if regime.name != "above"]
    yield PaperFigure("fig-1b", "Adjacency matrices", _panel_each(regimes, _matrix))
    yield PaperFigure("fig-2a", "The lattice's measures against degree", _basic_measures(regimes))
    if eeg_rows:
        yield PaperFigure("fig-2b", "The EEG's measures against degree", _eeg_measures(eeg_rows))
    yield PaperFigure("fig-3", "Centralities and rich club", _centralities(not_above, eeg_rows))
    yield PaperFigure(
        "fig-4a", "Modules and roles of the nodes", _modules_and_roles(not_above, eeg)
    )
    yield PaperFigure("fig-4b", "Roles against degree", _panel_each(not_above, _roles))
    yield PaperFigure("fig-5", "Degrees in each module", _degrees_by_module(not_above, eeg))
    yield PaperFigure("fig-6", "Multifractal analysis", _multifractal(not_above, eeg))


def _label(regime: LatticeRegime) -> str:
    return f"n={regime.exponent}, T={regime.temperature:g}"


def _with_exponent(regimes: Sequence[LatticeRegime], exponent: int) -> list[LatticeRegime]:
    return [regime for regime in regimes if regime.exponent == exponent]


def _panel_each(
    regimes: Sequence[LatticeRegime], draw: Callable[[LatticeRegime], Figure]
) -> Panels:
    panels = tuple((_label(regime), draw(regime)) for regime in regimes)
    return Panels(panels, columns=len(regimes) // len(PAPER_T_C), caption=_QUENCH)


def _matrix(regime: LatticeRegime) -> HeatMap:
    nodes = block_axis("node", len(regime.nodes.degrees), len(regime.density))
    return HeatMap(regime.density, "link density", nodes, nodes, limits=(0, 1), square=True)


def _scatter(curves: LabelledCurves, key: str) -> Chart:
    series = []
    for colour, (label, curve) in enumerate(curves):
        series.append(Series(label, curve.x, curve.y, colour=colour, style="points"))
    if key == "rich_club_size":
        return Chart(tuple(series), Axis("nodes in the club", "log"), Axis("rich club", "log"))
    return Chart(tuple(series), _DEGREE, Axis(MEASURES[key], "log"))


def _basic_measures(regimes: Sequence[LatticeRegime]) -> Panels:
    panels = []
    for exponent in PAPER_T_C:
        row = _with_exponent(regimes, exponent)
        for key in _BASIC_MEASURES:
            curves = [(f"T={regime.temperature:g}", regime.curves[key]) for regime in row]
            panels.append((f"n={exponent}", _scatter(curves, key)))
    return Panels(tuple(panels), columns=len(_BASIC_MEASURES), caption=_QUENCH)


def _eeg_measures(rows: Sequence[SlopeRow]) -> Panels:
    panels = []
    for row in rows:
        for key in _BASIC_MEASURES:
            curve = (f"slope {row.slopes[key]}", row.curves[key])
            panels.append((row.label, _scatter([curve], key)))
    return Panels(
        tuple(panels),
        columns=len(_BASIC_MEASURES),
        caption="The visibility graphs of all trials and channels of a condition are pooled.",
        names=tuple(row.label for row in rows),
    )


def _centralities(regimes: Sequence[LatticeRegime], eeg_rows: Sequence[SlopeRow]) -> Panels:
    panels = []
    for key in _CENTRALITIES:
        chart = _scatter([(_label(regime), regime.curves[key]) for regime in regimes], key)
        # There are more curves than colours, so the EEG's are lines.
        lines = []
        for colour, row in enumerate(eeg_rows):
            curve = row.curves[key]
            lines.append(Series(f"EEG {row.label}", curve.x, curve.y, colour=colour))
        panels.append(("", replace(chart, series=(*chart.series, *lines))))
    names = tuple(row.label for row in eeg_rows)
    return Panels(tuple(panels), columns=2, caption=_QUENCH, names=names)


def _modules_and_roles(regimes: Sequence[LatticeRegime], eeg: Sequence[EegExample]) -> Panels:
    panels = []
    for exponent in PAPER_T_C:
        row = _with_exponent(regimes, exponent)
        networks = {f"T={regime.temperature:g}": regime.nodes for regime in row}
        if eeg:
            networks["EEG"] = eeg[0].nodes
        by_degree = []
        by_role = []
        for colour, (label, nodes) in enumerate(networks.items()):
            # Each node without a link is a module of its own, and would swamp the axis.
            linked = nodes.degrees > 0
            _, numbers = np.unique(nodes.modules[linked], return_inverse=True)
            degrees = nodes.degrees[linked]
            by_degree.append(Series(label, degrees, numbers + 1, colour=colour, style="points"))
            roles = nodes.roles
            by_role.append(
                Series(label, roles.participation, roles.z, colour=colour, style="points")
            )
        modules_chart = Chart(tuple(by_degree), _DEGREE, Axis("module", whole=True))
        roles_chart = Chart(tuple(by_role), _PARTICIPATION, Axis("within-module degree z"))
        panels += [(f"n={exponent}", modules_chart), (f"n={exponent}", roles_chart)]
    return Panels(tuple(panels), columns=2, caption=_QUENCH)


def _roles(regime: LatticeRegime) -> Chart:
    roles = regime.nodes.roles
    series = []
    for role in np.unique(roles.role).tolist():
        has_role = roles.role == role
        degrees = regime.nodes.degrees[has_role]
        participation = roles.participation[has_role]
        series.append(Series(f"R{role}", degrees, participation, colour=role - 1, style="points"))
    return Chart(tuple(series), Axis("degree k"), _PARTICIPATION)


def _degrees_by_module(regimes: Sequence[LatticeRegime], eeg: Sequence[EegExample]) -> Panels:
    """Two columns for the lattice, and a third with a condition of the EEG in each row."""
    panels: list[tuple[str, Figure]] = []
    for row, exponent in enumerate(PAPER_T_C):
        for regime in _with_exponent(regimes, exponent):
            panels.append((_label(regime), _module_degrees(regime.nodes)))
        if row < len(eeg):
            panels.append((eeg[row].label, _module_degrees(eeg[row].nodes)))
        elif eeg:
            panels.append(("EEG", Message("The data have no further condition.")))
    return Panels(
        tuple(panels),
        columns=len(panels) // len(PAPER_T_C),
        caption=f"The legends give the number of nodes of the largest modules.\n{_QUENCH}",
        names=tuple(example.label for example in eeg),
    )


def _module_degrees(nodes: Nodes) -> Chart:
    sizes = np.bincount(nodes.modules)
    curves = []
    for module in np.argsort(-sizes, kind="stable")[:_MOST_MODULES]:
        if sizes[module] > 1:
            degrees = nodes.degrees[nodes.modules == module]
            curves.append((f"{sizes[module]:,}", degree_distribution(degrees)))
    return _scatter(curves, "distribution")


def _multifractal(regimes: Sequence[LatticeRegime], eeg: Sequence[EegExample]) -> Panels:
    # Each result gets a series without points, which holds its label, colour and style.
    styled: list[tuple[Series, Fluctuation]] = []
    for regime in regimes:
        style = Series(_label(regime), (), (), colour=list(PAPER_T_C).index(regime.exponent))
        if regime.name == "below":
            style = replace(style, style="dotted")
        styled.append((style, regime.fluctuation))
    for colour, example in enumerate(eeg, start=len(PAPER_T_C)):
        styled.append((Series(example.label, (), (), colour=colour), example.fluctuation))

    fluctuations = []
    hurst = []
    mass = []
    spectra = []
    for style, result in styled:
        at_q_2 = result.f[np.abs(result.q - 2).argmin()]
        fluctuations.append(replace(style, x=result.scales, y=at_q_2))
        hurst.append(replace(style, x=result.q, y=result.hurst))
        mass.append(replace(style, x=result.q, y=result.tau))
        spectra.append(replace(style, x=result.alpha, y=result.spectrum))
    charts = (
        Chart(tuple(fluctuations), Axis("scale s", "log"), Axis("F_q at q=2", "log")),
        Chart(tuple(hurst), Axis("q"), Axis("H_q")),
        Chart(tuple(mass), Axis("q"), Axis("t_q")),
        Chart(tuple(spectra), Axis("α"), Axis("f(α)")),
    )
    return Panels(
        tuple(("", chart) for chart in charts),
        columns=2,
        caption="For the lattice, the series is the mean magnetisation as it settles.\n"
        "Where H_q rises with q, the spectrum f(α) folds back and has no meaning.",
        names=tuple(example.label for example in eeg),
    )

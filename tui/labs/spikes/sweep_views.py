"""Confinement over many networks, as curves and in words."""

import math
from dataclasses import replace

from engine.base.errors import pluralize
from engine.base.parameters import format_value
from engine.base.statistics import Estimate
from engine.sweeps.results import Results
from tui.figures.kinds import Chart, Figure
from tui.labkit.curve_chart import curve_chart
from tui.labkit.curve_tables import heat_map, results_table
from tui.labkit.curves import Curves, member_label

_MIN_NETWORKS = 4
"""With fewer, the error is itself too uncertain to judge a lead by."""
_CLEAR = 3
"""A lead is clear if it is this many standard errors from zero."""
_FRACTIONS = ("first", "unreached")


def lead(curves: Curves) -> Figure:
    """How many steps the source's community is ahead of the others."""
    return _warned(curve_chart(curves, ("lead",), "lead, steps", caption=""), curves)


def mean_onsets(curves: Curves) -> Figure:
    """The onset of the source's community, and that of the others."""
    chart = curve_chart(curves, ("onset_source", "onset_others"), "step", caption="")
    if isinstance(chart, Chart) and len(chart.series) == 2:
        # Dots are needed only in a family, where colour tells the members apart.
        own, others = chart.series
        chart = replace(chart, series=(own, replace(others, style=own.style)))
    return _warned(chart, curves)


def first_and_unreached(curves: Curves) -> Figure:
    """How often the source's community is first, and how many others have no onset."""
    return curve_chart(curves, _FRACTIONS, "share", caption="")


def measure_map(curves: Curves) -> Figure:
    """The chosen measure over two parameters."""
    if curves.results.measure.key in _FRACTIONS:
        return heat_map(curves)
    return _warned(heat_map(curves), curves)


def table(curves: Curves) -> Figure:
    """Every measure at every point."""
    keys = ("lead", "onset_source", "onset_others", *_FRACTIONS)
    return _warned(results_table(curves, keys), curves)


def unreached_warning(results: Results) -> str:
    """Mean onsets count only communities that start, so the length of a run can decide them."""
    fractions = [point.estimates["unreached"].value for point in results.points]
    affected = [fraction for fraction in fractions if fraction > 0]
    if not affected:
        return ""
    return (
        f"at {pluralize(len(affected), 'points')}, up to {_percent(max(affected))} of the other "
        "communities have no onset before the run ends, and are left out"
    )


def answer(curves: Curves) -> str:
    """The headline: whether the source's community leads, at the point nearest the current one."""
    point = curves.nearest()
    lead = point.estimates["lead"]
    unreached = point.estimates["unreached"].value
    x_value = format_value(getattr(point.params, curves.x.name))
    where = f"{curves.x.label} {x_value} {member_label(curves.results, curves.member)}".strip()
    basis = f"({where}; {pluralize(point.repeats, 'networks')})"

    if unreached == 1:
        return f"Activity never takes hold of another community before the run ends {basis}."
    if math.isnan(lead.value):
        return f"No lead to measure: no run had an onset in two communities {basis}."

    order = "before" if lead.value >= 0 else "after"
    gap = f"{_steps(lead)} {order}"
    verdict = _verdict(lead, point.repeats)
    sentence = f"{verdict}: the source's community is active {gap} the others {basis}."
    if unreached:
        sentence += f" {_percent(unreached)} have no onset."
    return sentence


def _verdict(lead: Estimate, networks: int) -> str:
    if networks < _MIN_NETWORKS:
        return "Too few networks to tell"
    if lead.value > _CLEAR * lead.error:
        return "Activity is confined at first"
    if lead.value < -_CLEAR * lead.error:
        return "Activity is not confined"
    return "No clear confinement"


def _steps(lead: Estimate) -> str:
    """The size of a lead, with its error if it has one."""
    if not lead.error > 0:
        return f"{abs(lead.value):.0f} steps"
    return f"{Estimate(abs(lead.value), lead.error)} steps"


def _percent(fraction: float) -> str:
    """With digits enough that a small fraction does not read as 0%."""
    if fraction < 0.01:
        return f"{100 * fraction:.1g}%"
    return f"{fraction:.0%}"


def _warned(figure: Figure, curves: Curves) -> Figure:
    return replace(figure, warning=unreached_warning(curves.results) or figure.warning)

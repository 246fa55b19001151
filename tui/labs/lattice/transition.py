"""Where a sweep over temperature puts the transition, as JSON and in words."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from engine.base.errors import pluralize
from engine.base.parameters import format_value
from engine.base.peaks import Peak
from engine.lattice.critical import (
    MIN_RUNS,
    binder_crossing,
    likely_peak,
    params_at,
    susceptibility_peak,
)
from engine.lattice.model import LATTICE
from engine.lattice.params import PAPER_T_C, LatticeParams
from engine.sweeps.plan import Values
from engine.sweeps.results import Point, Results
from tui.figures.kinds import Mark
from tui.figures.lines import number
from tui.labkit.curves import Curves, member_label
from tui.labkit.wording import interval, position

_MIN_TEMPERATURES = 3


@dataclass(frozen=True)
class Transition:
    """What one curve over temperature says about T_c."""

    member: Values
    params: LatticeParams
    """Those of any point of the curve."""
    peak: Peak | None
    """The peak of χ, if it is significant."""
    guess: Peak | None
    """The peak that the eye sees, which may need more runs to be significant."""
    obstacle: str
    """Why there is neither, and what to do."""

    @property
    def paper(self) -> float | None:
        """The paper's T_c, if it quotes one for this exponent."""
        return paper_t_c(self.params)


def paper_t_c(params: LatticeParams) -> float | None:
    """The T_c that the paper quotes for a lattice's exponent, if any."""
    if params.exponent not in PAPER_T_C:
        return None
    return PAPER_T_C[int(params.exponent)]


def transitions(results: Results) -> list[Transition]:
    """One for each curve; none unless the sweep is over temperature."""
    if results.plan.x != "temperature":
        return []
    return [
        Transition(
            member=member,
            params=params_at(points[0]),
            peak=_best_susceptibility_peak(results, member),
            guess=likely_peak(points),
            obstacle=_obstacle(results, points),
        )
        for member, points in results.curves.items()
    ]


def _best_susceptibility_peak(results: Results, member: Values) -> Peak | None:
    """The refined optimum if there is one, so that the words agree with the chart's mark."""
    optimum = results.optima.get(member)
    if optimum and optimum.peak and results.measure.key == "susceptibility":
        return optimum.peak
    return susceptibility_peak(results.curves[member])


def critical_temperatures(results: Results) -> list[dict[str, Any]]:
    """The JSON of each curve's transition, with the paper's value and its eq. 5."""
    described = []
    for transition in transitions(results):
        peak = transition.peak
        described.append(
            {
                "curve": dict(zip(results.family, transition.member, strict=True)),
                "measured": peak and peak.x,
                "low": peak and peak.low,
                "high": peak and peak.high,
                "paper": transition.paper,
                "equation_5": transition.params.equation_5,
            }
        )
    return described


def crossings(results: Results) -> list[dict[str, Any]]:
    """The JSON of the temperatures at which the Binder curves of successive sides cross."""
    if results.plan.x != "temperature" or results.family != ("side",):
        return []
    described = []
    for small, large in pairwise(sorted(results.curves)):
        crossing = binder_crossing(results.curves[small], results.curves[large])
        if crossing is not None:
            described.append({"sides": (*small, *large), "temperature": crossing})
    return described


def landmarks(results: Results) -> tuple[Mark, ...]:
    """Marks at the measured T_c and the paper's. A family of curves would have too many."""
    if len(results.curves) != 1 or results.plan.x != "temperature":
        return ()
    (transition,) = transitions(results)
    marks = []
    if transition.peak:
        marks.append(Mark(transition.peak.x, "T_c"))
    elif transition.guess:
        marks.append(Mark(transition.guess.x, "T_c?"))
    if transition.paper:
        marks.append(Mark(transition.paper, "paper"))
    marks.append(Mark(transition.params.equation_5, "eq.5"))
    return tuple(marks)


def findings(curves: Curves) -> str:
    """A caption with a line for each curve, the current one first."""
    listed = transitions(curves.results)
    listed.sort(key=lambda transition: transition.member != curves.member)
    lines = []
    for transition in listed:
        parts = [_briefly(transition)]
        if transition.paper:
            parts.append(f"paper {transition.paper}")
        parts.append(f"eq. 5 {number(transition.params.equation_5, 3)}")
        name = member_label(curves.results, transition.member)
        lines.append(f"{name} {' · '.join(parts)}".strip())
    return "\n".join(lines)


def answer(curves: Curves) -> str:
    """The headline: the temperature below which the current lattice orders."""
    for transition in transitions(curves.results):
        if transition.member == curves.member:
            return _in_a_sentence(transition, member_label(curves.results, curves.member))

    point = curves.nearest()
    x_value = format_value(getattr(point.params, curves.x.name))
    return (
        f"The order |m| is {point.estimates['abs_magnetisation']} at {curves.x.label} = {x_value}, "
        "where 1 means that all spins agree. Sweep the temperature to find the transition."
    )


def short_runs_warning(results: Results) -> str:
    """The errors cannot show that runs still remember their start, so say it."""
    short = sum(
        LATTICE.too_short(point.params, point.estimates["tau"].value) for point in results.points
    )
    if not short:
        return ""
    return f"runs are too short at {pluralize(short, 'points')}: raise sweeps"


def _obstacle(results: Results, points: list[Point]) -> str:
    if results.done < results.total:
        return "no peak of χ so far"
    if len(points) < _MIN_TEMPERATURES:
        return f"T_c needs at least {_MIN_TEMPERATURES} temperatures"
    highest = max(points, key=lambda point: point.estimates["susceptibility"].value)
    if highest is points[0]:
        return "χ is highest at the coldest point: sweep lower temperatures"
    if highest is points[-1]:
        return "χ is highest at the hottest point: sweep higher temperatures"
    if highest.repeats < MIN_RUNS:
        return f"T_c needs at least {MIN_RUNS} runs"
    return "χ is flat within its errors: raise runs"


def _briefly(transition: Transition) -> str:
    if peak := transition.peak:
        return f"T_c {position(peak)} (95%: {interval(peak)})"
    if guess := transition.guess:
        return f"T_c about {number(guess.x, 2)}; more runs would confirm it"
    return transition.obstacle


def _in_a_sentence(transition: Transition, name: str) -> str:
    subject = f"With {name} the spins" if name else "The spins"
    if peak := transition.peak:
        sentence = (
            f"{subject} order below the temperature T_c = {position(peak)} "
            f"(95%: {interval(peak)}), where they fluctuate most."
        )
    elif guess := transition.guess:
        sentence = (
            f"{subject} seem to order below a temperature T_c of about {number(guess.x, 2)}, "
            "where they fluctuate most; more runs would confirm it."
        )
    else:
        return f"No critical temperature yet ({transition.obstacle})."
    # With nearest neighbours only, the exponent has no effect and the paper does not apply.
    if transition.paper and transition.params.cutoff != 1:
        sentence += f" The paper has {transition.paper}."
    return sentence

"""Figures of one landscape: its barriers, and the robustness of its attractors."""

import math
from dataclasses import replace

import numpy as np

from engine.landscape.basins import ROUNDING
from engine.landscape.limits import MAX_EXACT_SPINS
from engine.landscape.result import Robustness
from tui.figures.kinds import (
    Axis,
    Chart,
    Figure,
    HeatMap,
    Leaf,
    Level,
    Message,
    Panels,
    Series,
    Table,
    Tree,
)
from tui.figures.lines import number
from tui.labs.landscape.gallery import bar
from tui.labs.landscape.sources import Focus
from tui.labs.landscape.wording import attractor_colours, percent

_MOST_LEAVES = 100
_BAR_LEVELS = 6


def draw_tree(focus: Focus) -> Figure:
    """The disconnectivity graph."""
    landscape = focus.landscape
    if landscape.barriers is None:
        return _no_barriers(focus)
    count = min(len(landscape.barriers), _MOST_LEAVES)
    barriers = landscape.barriers[:count, :count]
    colours = attractor_colours(landscape, count)
    leaves = tuple(
        Leaf(str(rank + 1), barriers[rank, rank], colours[rank]) for rank in range(count)
    )
    findings = []
    if count > 1 and focus.rank < count:
        findings.append(_escape_words(focus))
    findings.append("Each dot is a minimum. Two branches join at the barrier between them.")
    if count < landscape.count:
        findings.append(f"Of {landscape.count:,} minima, only the largest are drawn.")
    return Tree(
        leaves=leaves,
        barriers=barriers,
        y=Axis("energy"),
        chosen=focus.rank if focus.rank < count else None,
        caption="\n".join(findings),
        warning=focus.warning,
    )


def _escape_words(focus: Focus) -> str:
    assert focus.landscape.barriers is not None
    saddles = focus.landscape.barriers[focus.rank].copy()
    own = saddles[focus.rank]
    saddles[focus.rank] = np.inf
    nearest = saddles.argmin() + 1
    if math.isclose(saddles.min(), own, rel_tol=ROUNDING):
        return f"No barrier separates #{focus.rank + 1} from #{nearest}."
    barrier = number(saddles.min() - own, 3)
    return f"The lowest barrier from #{focus.rank + 1} is {barrier} high, to #{nearest}."


def draw_barriers(focus: Focus) -> Figure:
    """The saddle energy between each two minima."""
    barriers = focus.landscape.barriers
    if barriers is None:
        return _no_barriers(focus)
    ranks = rank_axis("minimum", len(barriers))
    return HeatMap(barriers, "saddle energy", ranks, ranks, square=True, warning=focus.warning)


def rank_axis(label: str, count: int) -> Axis:
    """An axis with a place for each of the first attractors."""
    return Axis(label, names=tuple(str(rank) for rank in range(1, count + 1)))


def _no_barriers(focus: Focus) -> Message:
    params = focus.params
    reason = params.obstacle_to_exact
    advice = ""
    if params.spin_count > MAX_EXACT_SPINS:
        advice = "The series preset has one. For your own series, use the modules as variables."
    elif not reason and params.exact == "no":
        reason = "exact is set to no"
    elif not reason:
        reason = "some stable states have spins with a zero field, so this one was sampled"
        if params.rule == "random":
            advice = "Try steepest dynamics."
    return Message(f"Barriers need an exact landscape, but {reason}. {advice}".strip())


def draw_robustness(focus: Focus) -> Figure:
    """How often a damaged attractor returns, and how often each module heals."""
    tests = _tests(focus)
    colours = attractor_colours(focus.landscape, len(tests))
    series = []
    for rank, test in enumerate(tests):
        errors = np.sqrt(test.returned * (1 - test.returned) / test.runs)
        series.append(Series(f"#{rank + 1}", test.flipped, test.returned, errors, colours[rank]))
    chart = Chart(
        tuple(series),
        Axis("spins flipped", low=0, percent=True),
        Axis("runs that return", low=0, high=1, percent=True),
        levels=(Level(0.5),),
    )
    finding = "#1 returns even from its mirror image."
    if tests[0].radius is not None:
        finding = f"Half return to #1 with {percent(tests[0].radius)} of its spins flipped."
    healing = draw_healing(focus)
    return Panels(
        (
            ("", chart),
            ("Healing after a module is scrambled", replace(healing, caption="", warning="")),
        ),
        columns=1,
        caption=f"{finding}\n{healing.caption}",
        warning=focus.warning,
    )


def draw_healing(focus: Focus) -> Table:
    """Each tested attractor's radius, and its probability of healing after each scramble."""
    tests = _tests(focus)
    modules = focus.landscape.module_names[: len(tests[0].healing)]
    colours = attractor_colours(focus.landscape, len(tests))
    rows = []
    for rank, test in enumerate(tests):
        colour = colours[rank]
        bars = [
            bar(healing, levels=_BAR_LEVELS, colour=colour) for healing in test.healing.tolist()
        ]
        rows.append((rank + 1, test.radius, *bars))

    healing = tests[0].healing
    finding = "#1 heals whichever module is scrambled."
    if healing.min() < 1:
        weakest = modules[int(healing.argmin())]
        finding = f"#1 heals least from module {weakest}: {percent(healing.min())} of runs."
    return Table(
        columns=("#", "radius", *modules),
        rows=rows,
        caption=f"{finding}\nThe radius is the flipped fraction from which half of {tests[0].runs} "
        "runs return.",
        warning=focus.warning,
        names=modules,
    )


def _tests(focus: Focus) -> list[Robustness]:
    attractors = focus.landscape.attractors
    return [attractor.robustness for attractor in attractors if attractor.robustness]

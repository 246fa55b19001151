"""Figures of one landscape: its barriers, its robustness, and a start that falls into it."""

import numpy as np

from engine.landscape.limits import MAX_EXACT_SPINS
from engine.landscape.result import Attractor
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
    Tile,
    Tiles,
    Tree,
)
from tui.figures.lines import number
from tui.labs.landscape.gallery import percent
from tui.labs.landscape.sources import Fall, Focus

_MOST_LEAVES = 100
_MOST_TILES = 64
_SIGNS_IN_LABEL = 12


def draw_tree(focus: Focus) -> Figure:
    """The disconnectivity graph."""
    landscape = focus.landscape
    if landscape.barriers is None:
        return _no_barriers(focus)
    count = min(len(landscape.barriers), _MOST_LEAVES)
    barriers = landscape.barriers[:count, :count]
    leaves = tuple(Leaf(str(rank + 1), barriers[rank, rank], rank) for rank in range(count))
    findings = []
    if focus.rank < count > 1:
        findings.append(_escape_words(focus))
    if count < landscape.count:
        findings.append(f"The {count} largest of {landscape.count:,} minima are drawn.")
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
    name = f"Minimum {focus.rank + 1}"
    if focus.landscape.nodes <= _SIGNS_IN_LABEL:
        name += f" ({focus.attractor.state})"
    return f"{name} must climb {number(saddles.min() - own, 3)} to reach {saddles.argmin() + 1}."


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
    reason = params.obstacle_to_exact or "spins with a zero field call for sampling here"
    if params.exact == "no" and not params.obstacle_to_exact:
        reason = "exact is set to no"
    advice = ""
    if params.spin_count > MAX_EXACT_SPINS:
        advice = " The series preset has one. For your own series, use the modules as variables."
    return Message(f"Barriers need an exact landscape, but {reason}.{advice}")


def draw_robustness(focus: Focus) -> Figure:
    """How often a damaged attractor returns, and how often each module heals."""
    landscape = focus.landscape
    tests = [attractor.robustness for attractor in landscape.attractors if attractor.robustness]
    series = []
    rows = []
    for rank, test in enumerate(tests):
        errors = np.sqrt(test.returned * (1 - test.returned) / test.runs)
        series.append(Series(f"#{rank + 1}", test.flipped, test.returned, errors, colour=rank))
        rows.append((rank + 1, test.radius, *test.healing.round(2).tolist()))
    chart = Chart(
        tuple(series),
        Axis("spins flipped", low=0, percent=True),
        Axis("runs that return", low=0, high=1, percent=True),
        levels=(Level(0.5),),
    )
    modules = landscape.module_names[: len(tests[0].healing)]
    table = Table(("#", "radius", *modules), rows)
    caption = "Attractor 1 returns even from its mirror image."
    if tests[0].radius is not None:
        caption = f"Half the runs return to attractor 1 from {percent(tests[0].radius)} flipped."
    return Panels(
        (("", chart), ("Radius, and healing of each scrambled module", table)),
        caption=caption,
        state=f"{tests[0].runs} runs each",
        warning=focus.warning,
    )


def draw_fall(fall: Fall) -> Figure:
    """The spins of each module. The model's patterns look like noise, so it shows agreement."""
    landscape = fall.focus.landscape
    attractor = fall.focus.attractor
    spins = fall.descent.spins[fall.moment]
    tiles = []
    for module, name in enumerate(landscape.module_names[:_MOST_TILES]):
        nodes = np.flatnonzero(landscape.membership == module)
        if landscape.patterns is None:
            mean = f"{spins[nodes].mean():+.2f}"
            tiles.append(Tile(spins[nodes] > 0, name, value=mean, colour=module))
            continue
        pattern = _pattern_of(attractor, module)
        agrees = spins[nodes] == np.sign(pattern) * landscape.patterns[abs(pattern) - 1, nodes]
        tile = Tile(
            lit=agrees,
            name=name,
            label=f"{pattern:+d}",
            value=f"{2 * agrees.mean() - 1:.2f}",
            colour=abs(pattern) - 1,
            muted=pattern < 0,
        )
        tiles.append(tile)
    return Tiles(tuple(tiles), state=_fall_state(fall))


def _pattern_of(attractor: Attractor, module: int) -> int:
    assert attractor.module_patterns is not None
    return int(attractor.module_patterns[module])


def _fall_state(fall: Fall) -> str:
    descent = fall.descent
    words = f"#{fall.focus.rank + 1} · {descent.time_unit} {descent.times[fall.moment]:.0f}"
    if fall.is_over:
        words += " · settled"
    return words


def draw_fall_trace(fall: Fall) -> Figure:
    """The energy on the way down. Without an energy, the overlap with the attractor."""
    descent = fall.descent
    label = "energy"
    values = descent.energies
    if values is None:
        label = "overlap"
        values = descent.overlaps
    so_far = slice(fall.moment + 1)
    # The axes are those of the whole fall, so that they do not jump while it plays.
    margin = 0.05 * (np.ptp(values) or 1)
    return Chart(
        (Series("", descent.times[so_far], values[so_far], name=label),),
        Axis(descent.time_unit, low=0, high=max(descent.times[-1], 1), whole=True),
        Axis(label, low=values.min() - margin, high=values.max() + margin),
    )

"""Figures of a fit to series, and of the data's path through its basins."""

from itertools import cycle
from typing import Any

import numpy as np

from engine.base.arrays import Ints
from engine.base.errors import pluralize
from engine.landscape.result import Resampling
from tui.figures.kinds import GREY, Axis, Chart, Figure, HeatMap, Mark, Message, Series, Table
from tui.figures.lines import number
from tui.labs.landscape.gallery import bar
from tui.labs.landscape.landscape_views import rank_axis
from tui.labs.landscape.sources import Focus, Stretch, Tested
from tui.labs.landscape.wording import COLOURED_RANKS, colour_of_rank, percent

_BAR_LEVELS = 8
_MOST_TICKS = 6
_MOST_SIGNS_IN_SIGHT = 24
_NO_SERIES = Message(
    "This view needs series. Open a file of regional series, or choose the series preset."
)


def draw_path(stretch: Stretch) -> Figure:
    """A row for each leading basin, lit while the data is in it."""
    focus = stretch.focus
    visits = focus.landscape.visits
    if visits is None:
        return _NO_SERIES
    samples = stretch.samples(len(visits.path))
    first = samples[0] - 1
    path = visits.path[first : samples[-1]]
    leading = min(len(visits.occupancy), COLOURED_RANKS)
    names = [f"#{rank + 1} {percent(visits.occupancy[rank]):>4}" for rank in range(leading)]
    colours = list(range(leading))
    elsewhere = (visits.path < 0) | (visits.path >= leading)
    if elsewhere.any():
        names.append(f"rest {percent(elsewhere.mean())}")
        colours.append(GREY)
    row_of_sample = np.where((path < 0) | (path >= leading), leading, path)
    is_lit = row_of_sample == np.arange(len(names))[:, None]

    file_starts = np.cumsum(visits.lengths)[:-1] - first
    marks = [
        Mark(float(start), f"file {file}")
        for file, start in enumerate(file_starts, 2)
        if 0 < start < len(path)
    ]
    caption = ""
    if focus.rank < len(visits.dwell) and visits.occupancy[focus.rank]:
        caption = (
            f"#{focus.rank + 1} has {percent(visits.occupancy[focus.rank])} of the time, in stays "
            f"of {number(visits.dwell[focus.rank], 2)} samples."
        )
    return HeatMap(
        values=is_lit.astype(float),
        label="in the basin",
        x=_sample_axis(samples, total=len(visits.path)),
        y=Axis("basin", names=tuple(names)),
        shows_scale=False,
        limits=(0, 1),
        marks=tuple(marks),
        tints=np.broadcast_to(np.array(colours)[:, None], is_lit.shape),
        caption=caption,
        warning=focus.warning,
    )


def _sample_axis(samples: range, total: int) -> Axis:
    """A column for each sample, with ticks on round numbers."""
    step = 1
    for factor in cycle((2, 2.5, 2)):
        if len(samples) <= step * (_MOST_TICKS - 1):
            break
        step = int(step * factor)
    return Axis(
        f"sample, of {total:,}",
        names=tuple(map(str, samples)),
        positions=tuple(samples),
        ticks=tuple(range(-samples[0] % step, len(samples), step)),
    )


def draw_occupancy(tested: Tested) -> Figure:
    """For each basin, the data's time in it, and how often its minimum survives the bootstrap."""
    focus = tested.focus
    landscape = focus.landscape
    visits = landscape.visits
    if visits is None:
        return _NO_SERIES
    columns = ["#", "occupancy", "dwell"]
    findings = ["Occupancy is the time in a basin; dwell, a mean stay."]
    resampling = tested.resampling
    if resampling:
        columns.append("survival")
        findings.append(
            f"Survival is over {resampling.resamples} bootstrap fits, in blocks of "
            f"{resampling.block} samples."
        )
    shows_states = landscape.nodes <= _MOST_SIGNS_IN_SIGHT
    if shows_states:
        columns.append("state")

    rows = []
    longest = float(visits.occupancy.max(initial=0)) or 1
    for rank, attractor in enumerate(landscape.attractors):
        colour = colour_of_rank(rank)
        time = bar(float(visits.occupancy[rank]), full=longest, levels=_BAR_LEVELS, colour=colour)
        cells: list[Any] = [rank + 1, time, float(visits.dwell[rank])]
        if resampling:
            cells.append(bar(float(resampling.survival[rank]), levels=_BAR_LEVELS, colour=GREY))
        if shows_states:
            cells.append(attractor.state)
        rows.append(cells)
    return Table(
        columns=tuple(columns),
        rows=rows,
        chosen=focus.rank if rows else None,
        caption="\n".join(findings),
        warning=focus.warning,
    )


def draw_transitions(focus: Focus) -> Figure:
    """How often the data moves from each basin to each other."""
    visits = focus.landscape.visits
    if visits is None or not len(visits.transitions):
        return _NO_SERIES
    side = len(visits.transitions)
    return HeatMap(
        values=visits.transitions,
        label="transitions",
        x=rank_axis("to basin", side),
        y=rank_axis("from basin", side),
        square=True,
        caption=_commonest_move(visits.transitions, focus.landscape.count),
        warning=focus.warning,
    )


def _commonest_move(transitions: Ints, basins: int) -> str:
    if not transitions.any():
        return "The data never moves between listed basins."
    origin, target = np.unravel_index(transitions.argmax(), transitions.shape)
    times = pluralize(int(transitions.max()), "times")
    move = f"from #{origin + 1} to #{target + 1}: {times}"
    if len(transitions) < basins:
        return f"Among these {len(transitions)} of {basins:,} basins, the commonest move is {move}."
    return f"The commonest move is {move}."


def draw_fit(focus: Focus) -> Figure:
    """The fitted couplings, with the fields on the diagonal."""
    fit = focus.landscape.fit
    if fit is None:
        return _NO_SERIES
    values = fit.couplings + np.diag(fit.fields)
    largest = float(f"{np.abs(values).max() or 1:.2g}")
    axis = Axis("variable", names=focus.landscape.names)
    return HeatMap(
        values=values,
        label="J, and h on the diagonal",
        x=axis,
        y=axis,
        limits=(-largest, largest),
        square=True,
        caption=fit_words(focus),
        names=focus.landscape.names,
        warning=focus.warning,
    )


def fit_words(focus: Focus) -> str:
    """The accuracy and the method of the fit."""
    fit = focus.landscape.fit
    assert fit is not None
    accuracy = "not defined" if fit.accuracy is None else f"{fit.accuracy:.4f}"
    return (
        f"The accuracy is {accuracy}.\n{focus.landscape.nodes:,} variables were fitted to "
        f"{fit.samples:,} samples, by {fit.method}."
    )


def draw_null(tested: Tested) -> Figure:
    """The data's fit among those to series that were shifted in time."""
    landscape = tested.focus.landscape
    resampling = tested.resampling
    if landscape.fit is None:
        return _NO_SERIES
    if resampling is None:
        return Message("The null is turned off. Set resample to yes.")
    data = Series("the data", [resampling.strength], [landscape.count], style="points")
    nulls = Series(
        "shifted in time", resampling.null_strengths, resampling.null_counts, None, GREY, "points"
    )
    most = max(landscape.count, resampling.null_counts.max())
    strongest = max(resampling.strength, resampling.null_strengths.max()) or 1
    return Chart(
        (data, nulls),
        Axis("root mean square of the couplings", low=0, high=1.1 * strongest),
        Axis("attractors", low=0, high=most + 1, whole=True),
        caption=null_words(resampling),
        warning=tested.focus.warning,
    )


def null_words(resampling: Resampling) -> str:
    """Whether the couplings are stronger than unrelated series would give."""
    ratio = resampling.strength / (resampling.null_strengths.mean() or np.nan)
    return (
        f"Couplings are {number(ratio, 2)} times the null's (p = {resampling.p_value:.2g}).\n"
        "The null is the same series, each shifted in time. Its mean number of attractors is "
        f"{resampling.null_counts.mean():.3g}."
    )

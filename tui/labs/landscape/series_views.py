"""Figures of a fit to series, and of the data's path through its basins."""

import numpy as np

from engine.landscape.result import Resampling
from tui.figures.kinds import GREY, Axis, Chart, Figure, HeatMap, Mark, Message, Series, Table
from tui.figures.lines import number
from tui.labs.landscape.gallery import percent
from tui.labs.landscape.landscape_views import rank_axis
from tui.labs.landscape.sources import Focus, Stretch, Tested

_PATH_ROWS = 8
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
    leading = min(len(visits.occupancy), _PATH_ROWS)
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
            f"The data spends {percent(visits.occupancy[focus.rank])} of its time in basin "
            f"{focus.rank + 1}, {number(visits.dwell[focus.rank], 3)} samples at a stay."
        )
    return HeatMap(
        values=is_lit.astype(float),
        label="in the basin",
        x=Axis("sample", names=tuple(map(str, samples)), positions=tuple(samples)),
        y=Axis("basin", names=tuple(names)),
        limits=(0, 1),
        marks=tuple(marks),
        tints=np.broadcast_to(np.array(colours)[:, None], is_lit.shape),
        caption=caption,
        state=f"samples {samples[0]:,}–{samples[-1]:,} of {len(visits.path):,}",
        warning=focus.warning,
    )


def draw_occupancy(tested: Tested) -> Figure:
    """For each basin, the data's time in it, and how often its minimum survives the bootstrap."""
    focus = tested.focus
    landscape = focus.landscape
    visits = landscape.visits
    if visits is None:
        return _NO_SERIES
    rows = []
    for rank, attractor in enumerate(landscape.attractors):
        survival = None
        if tested.resampling:
            survival = float(tested.resampling.survival[rank])
        times = (float(visits.occupancy[rank]), float(visits.dwell[rank]))
        rows.append((rank + 1, attractor.share, *times, survival, attractor.state))
    findings = ["occupancy is the fraction of samples; dwell is the mean stay, in samples"]
    if tested.resampling:
        findings.append(
            f"survival is over {tested.resampling.resamples} bootstrap fits, in blocks of "
            f"{tested.resampling.block} samples"
        )
    return Table(
        columns=("#", "share", "occupancy", "dwell", "survival", "state"),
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
        warning=focus.warning,
    )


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
        warning=focus.warning,
    )


def fit_words(focus: Focus) -> str:
    """The accuracy and the method of the fit."""
    fit = focus.landscape.fit
    assert fit is not None
    accuracy = "not defined" if fit.accuracy is None else f"{fit.accuracy:.4f}"
    return (
        f"Accuracy {accuracy}: {focus.landscape.nodes:,} variables fitted to {fit.samples:,} "
        f"samples by {fit.method}."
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
    return Chart(
        (data, nulls),
        Axis("root mean square of the couplings", low=0),
        Axis("attractors", low=0, high=most + 1, whole=True),
        caption=null_words(resampling),
        warning=tested.focus.warning,
    )


def null_words(resampling: Resampling) -> str:
    """Whether the couplings are stronger than unrelated series would give."""
    ratio = resampling.strength / (resampling.null_strengths.mean() or np.nan)
    return (
        f"The couplings are {number(ratio, 2)} times as strong as for series shifted in time "
        f"(p = {resampling.p_value:.2g}), which give {resampling.null_counts.mean():.3g} "
        "attractors on average."
    )

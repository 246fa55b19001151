"""Figures of the run that is being watched."""

import numpy as np

from engine.base.arrays import Array, Floats
from engine.spikes.trace import Trace, smoothed
from tui.figures.axes import block_axis
from tui.figures.kinds import Axis, Bars, Chart, Figure, HeatMap, Mark, Series, Tile, Tiles
from tui.labs.spikes.sources import SmoothedTrace
from tui.labs.spikes.wording import (
    MAX_CURVES,
    kinds_spelt_out,
    marked_label,
    missing_onsets_warning,
    onset_words,
    partly_drawn,
    step_axis,
)

MAX_GRIDS = 256


def firing(shown: SmoothedTrace) -> Figure:
    """A grid for each community, lit where a node fires now."""
    return _grids(shown.trace, lit=shown.trace.firing)


def reached(shown: SmoothedTrace) -> Figure:
    """A grid for each community, lit where a node has fired at least once."""
    return _grids(shown.trace, lit=shown.trace.first_spike > 0)


def fired_fractions(shown: SmoothedTrace) -> Figure:
    """The fraction of each community's nodes that have fired."""
    setup = shown.trace.setup
    fired = np.bincount(setup.network.membership, shown.trace.first_spike > 0)
    return Bars(setup.labels, fired / setup.sizes, signed=False)


def counts(shown: SmoothedTrace) -> Figure:
    """The smoothed spike count of each community, with the onsets marked."""
    trace = shown.trace
    setup = trace.setup
    communities = setup.drawn(MAX_CURVES)
    series = []
    marks = []
    onsets = []
    for community in communities:
        label = setup.labels[community]
        steps, spikes = smoothed(trace.spikes[:, community], shown.smoothing)
        series.append(Series(label, steps, spikes, colour=community))
        onset = trace.onsets[community]
        onsets.append(f"{label} {onset_words(onset, trace.finished)}")
        if np.isfinite(onset):
            marks.append(Mark(onset, label))
    return Chart(
        series=tuple(series),
        x=step_axis(setup),
        # With every node firing, a community has as many spikes as nodes.
        y=Axis("spikes", low=0, high=float(setup.sizes[communities].max())),
        marks=tuple(marks),
        names=setup.labels,
        caption=f"onsets: {', '.join(onsets)}\n{kinds_spelt_out(setup)}".strip(),
        state=partly_drawn(setup),
        warning=_warning(trace),
    )


def total(shown: SmoothedTrace) -> Figure:
    """The activation and the spikes of the whole network."""
    trace = shown.trace
    activation = Series("activation", *smoothed(trace.totals, sigma=0))
    spikes = Series("spikes", *smoothed(trace.spikes.sum(axis=1), shown.smoothing), colour=1)
    return Chart((activation, spikes), step_axis(trace.setup), Axis("total", low=0))


def activogram(shown: SmoothedTrace) -> Figure:
    """Each node's activation against time."""
    activation = shown.trace.activogram
    # A few hubs hold far more than the rest, so the scale follows the mean and not the maximum.
    largest_mean = np.nan_to_num(activation).mean(axis=0).max()
    top = float(f"{2 * largest_mean:.1g}")
    return _raster(shown.trace, activation, label="activation", top=max(top, 1))


def spikegram(shown: SmoothedTrace) -> Figure:
    """Each node's spikes against time."""
    return _raster(shown.trace, shown.trace.spikegram, label="spike rate", top=1)


def _warning(trace: Trace) -> str:
    if not trace.finished:
        return ""
    return missing_onsets_warning(trace.setup, trace.onsets)


def _raster(trace: Trace, values: Floats, *, label: str, top: float) -> Figure:
    """Nodes against time, in their communities' colours."""
    setup = trace.setup
    communities = trace.row_communities
    # A community's rows are adjacent, and its name goes beside the middle one.
    first_rows = np.flatnonzero(np.diff(communities, prepend=-1))
    end_rows = np.append(first_rows[1:], len(communities))
    middle_rows = (first_rows + end_rows) // 2
    names = tuple(setup.labels[community] for community in communities)
    return HeatMap(
        values=values,
        label=label,
        x=block_axis("step", setup.case.params.length, values.shape[1]),
        y=Axis("nodes", names=names, ticks=tuple(middle_rows.tolist())),
        limits=(0, top),
        tints=np.broadcast_to(communities[:, None], values.shape),
        caption=kinds_spelt_out(setup),
        state=f"source in {setup.labels[setup.source_community]}",
    )


def _grids(trace: Trace, lit: Array) -> Tiles:
    setup = trace.setup
    sorted_nodes = np.argsort(setup.network.membership, kind="stable")
    members = np.split(sorted_nodes, setup.sizes.cumsum()[:-1])
    tiles = []
    for community in setup.drawn(MAX_GRIDS):
        tile = Tile(
            lit=lit[members[community]],
            name=marked_label(setup, community),
            value=onset_words(trace.onsets[community], trace.finished),
            colour=community,
        )
        tiles.append(tile)
    return Tiles(tuple(tiles), state=f"step {trace.step} · ▸ source · onsets")

"""Figures of the run that is being watched."""

import numpy as np

from engine.base.arrays import Array, Floats
from engine.spikes.run_setup import RunSetup
from engine.spikes.trace import Trace, smoothed
from tui.figures.axes import block_axis
from tui.figures.kinds import Axis, Bars, Chart, Figure, HeatMap, Mark, Series, Tile, Tiles
from tui.labs.spikes.sources import SmoothedTrace

DRAWN = 8
MOST_GRIDS = 256


def step_axis(setup: RunSetup) -> Axis:
    """The whole length of the run."""
    return Axis("step", low=0, high=setup.case.params.length, whole=True)


def onset_words(onset: float, finished: bool = True) -> str:
    """A community that half of never fires has no onset."""
    return f"{onset:.0f}" if np.isfinite(onset) else "none" if finished else "…"


def some_drawn(setup: RunSetup) -> str:
    """For a title, where not every community has a curve."""
    return f"{DRAWN} of {len(setup.labels)} communities" * (len(setup.labels) > DRAWN)


def firing(shown: SmoothedTrace) -> Figure:
    """Each community, lit where a node fires now."""
    return _grids(shown.trace, shown.trace.firing)


def reached(shown: SmoothedTrace) -> Figure:
    """Each community, lit where a node has fired."""
    return _grids(shown.trace, shown.trace.first_spike > 0)


def shares(shown: SmoothedTrace) -> Figure:
    """The share of each community's nodes that have fired."""
    setup = shown.trace.setup
    fired = np.bincount(setup.network.membership, shown.trace.first_spike > 0)
    return Bars(setup.labels, fired / setup.sizes, signed=False)


def counts(shown: SmoothedTrace) -> Figure:
    """Smoothed spikes of each community, with the onsets marked."""
    trace, setup = shown.trace, shown.trace.setup
    drawn = setup.drawn(DRAWN)
    series = tuple(
        Series(setup.labels[c], *smoothed(trace.spikes[:, c], shown.smoothing), colour=c)
        for c in drawn
    )
    marks = tuple(
        Mark(trace.onsets[c], setup.labels[c]) for c in drawn if np.isfinite(trace.onsets[c])
    )
    onsets = ", ".join(
        f"{setup.labels[c]} {onset_words(trace.onsets[c], trace.finished)}" for c in drawn
    )
    y = Axis("spikes", low=0, high=float(setup.sizes[drawn].max()))
    return Chart(
        series, step_axis(setup), y, marks, caption=f"onsets: {onsets}", state=some_drawn(setup)
    )


def total(shown: SmoothedTrace) -> Figure:
    """All activation, and all spikes."""
    trace = shown.trace
    series = (
        Series("activation", *smoothed(trace.totals, 0)),
        Series("spikes", *smoothed(trace.spikes.sum(axis=1), shown.smoothing), colour=1),
    )
    return Chart(series, step_axis(trace.setup), Axis("total", low=0))


def activogram(shown: SmoothedTrace) -> Figure:
    """Each node's activation against time."""
    top = float(f"{np.nan_to_num(shown.trace.activogram).mean(axis=0).max() * 2:.1g}")
    return _raster(shown.trace, shown.trace.activogram, "activation", max(top, 1))


def spikegram(shown: SmoothedTrace) -> Figure:
    """Each node's spikes against time."""
    return _raster(shown.trace, shown.trace.spikegram, "spike rate", 1)


def _raster(trace: Trace, values: Floats, label: str, top: float) -> Figure:
    setup, communities = trace.setup, trace.row_communities
    firsts = np.flatnonzero(np.diff(communities, prepend=-1))
    middles = (firsts + np.append(firsts[1:], len(communities))) // 2
    rows = Axis(
        "nodes", names=tuple(setup.labels[c] for c in communities), ticks=tuple(middles.tolist())
    )
    columns = block_axis("step", setup.case.params.length, values.shape[1])
    tints = np.broadcast_to(communities[:, None], values.shape)
    return HeatMap(values, label, columns, rows, (0, top), tints=tints)


def _grids(trace: Trace, lit: Array) -> Tiles:
    setup, membership = trace.setup, trace.setup.network.membership
    members = np.split(np.argsort(membership, kind="stable"), setup.sizes.cumsum()[:-1])
    names = ", ".join(setup.source_names)
    fed = set(membership[setup.sources].tolist())
    tiles = tuple(
        Tile(
            lit[members[c]],
            "▸" * (c in fed) + setup.labels[c],
            "",
            onset_words(trace.onsets[c], trace.finished),
            c,
        )
        for c in setup.drawn(MOST_GRIDS)
    )
    return Tiles(tiles, state=f"step {trace.step} · source {names} · with onsets")

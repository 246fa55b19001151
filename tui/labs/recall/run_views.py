"""Figures of the run that is being watched."""

import numpy as np

from engine.hebbian.pictures import PICTURES
from engine.recall.frame import TICKS, Frame
from tui.figures.axes import block_axis
from tui.figures.kinds import Axis, Bars, Chart, Figure, HeatMap, Series, Tile, Tiles


def run_state(frame: Frame) -> str:
    """The step, and the kind of state that it ended in."""
    words = f"step {-(-frame.ticks // TICKS)}"
    if not frame.finished:
        return f"{words} · healing" if frame.scrambled else words
    cut_off = not frame.settled and frame.case.params.temperature == 0
    return f"{words} · {'unconverged' if cut_off else frame.kind.words}"


def matches(frame: Frame) -> Figure:
    """Each module lit where it agrees with its nearest pattern; pictures are shown as such."""
    return _modules(frame, raw=frame.case.params.pattern_set == "pictures", upright=True)


def raw_spins(frame: Frame) -> Figure:
    """Each module lit where its spins are up."""
    return _modules(frame, raw=True, upright=False)


def whole(frame: Frame) -> Figure:
    """All spins as one picture, row by row."""
    overlaps = frame.overlaps[-1]
    nearest = int(np.abs(overlaps).argmax())
    tile = _tile(frame, frame.spins > 0, "all", nearest, overlaps[nearest])
    return Tiles((tile,), shaped=True, state=run_state(frame))


def overlap_bars(frame: Frame) -> Figure:
    """The signed overlap of the whole network with each pattern."""
    labels = tuple(_pattern_name(frame, at) for at in range(len(frame.patterns)))
    return Bars(labels, frame.overlaps[-1])


def overlap_trace(frame: Frame) -> Figure:
    """The overlaps against time."""
    series = tuple(
        Series(_pattern_name(frame, at), frame.times, column, colour=at)
        for at, column in enumerate(frame.overlaps.T)
    )
    return Chart(
        series, _time_axis(frame), Axis("overlap m", low=-1, high=1), state=run_state(frame)
    )


def energy_trace(frame: Frame) -> Figure:
    """The energy per spin against time."""
    series = Series("", frame.times, frame.energies, name="energy")
    return Chart((series,), _time_axis(frame), Axis("energy per spin"), state=run_state(frame))


def adjacency(frame: Frame) -> Figure:
    """The adjacency matrix, averaged over blocks of nodes (Fig. 1 of the paper)."""
    side, params = len(frame.adjacency), frame.case.params
    axis = block_axis("node", params.node_count, side)
    limits = None if params.file else (0, float(f"{params.rho_in:.2g}"))
    state = f"network {frame.case.network + 1}"
    return HeatMap(frame.adjacency, "link density", axis, axis, limits, square=True, state=state)


def _modules(frame: Frame, *, raw: bool, upright: bool) -> Tiles:
    order = np.argsort(frame.membership, kind="stable")
    tiles = []
    for module, nodes in enumerate(np.split(order, np.cumsum(np.bincount(frame.membership))[:-1])):
        nearest, overlap = int(frame.nearest[module]), frame.module_overlaps[module]
        wanted = (1 if raw else frame.patterns[nearest, nodes]) * (
            -1 if upright and overlap < 0 else 1
        )
        tiles.append(_tile(frame, frame.spins[nodes] == wanted, str(module + 1), nearest, overlap))
    shaped = raw and frame.case.params.pattern_set == "pictures"
    return Tiles(tuple(tiles), shaped=shaped, state=run_state(frame))


def _tile(frame: Frame, lit: np.ndarray, name: str, nearest: int, overlap: float) -> Tile:
    label = f"{'−' if overlap < 0 else '+'}ξ{nearest + 1}"
    return Tile(lit, name, label, f"{abs(overlap):.2f}", nearest, muted=overlap < 0)


def _pattern_name(frame: Frame, pattern: int) -> str:
    pictures = frame.case.params.pattern_set == "pictures"
    return f"ξ{pattern + 1}" + (f" {list(PICTURES)[pattern]}" if pictures else "")


def _time_axis(frame: Frame) -> Axis:
    return Axis("step", low=0, high=max(10, -(-frame.times[-1] // 5) * 5), whole=True)

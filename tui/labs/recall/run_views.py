"""The watched run in time, and its network."""

import math

import numpy as np

from engine.hebbian.pictures import PICTURES
from engine.recall.frame import TICKS, Frame
from tui.figures.axes import block_axis
from tui.figures.kinds import Axis, Bars, Chart, Figure, HeatMap, Series
from tui.labkit.icons import icon_name
from tui.labs.recall.spin_views import run_state

_FEWEST_STEPS_SHOWN = 10
_STEPS_ROUNDED_TO = 5
_MOST_RASTER_COLUMNS = 200


def overlap_bars(frame: Frame) -> Figure:
    """The signed overlap of the whole network with each pattern."""
    labels = tuple(_symbol(frame, pattern) for pattern in range(len(frame.patterns)))
    return Bars(labels, frame.overlaps[-1])


def bars_and_raster(frame: Frame) -> Figure:
    """The overlaps now, and how each module got there."""
    labels = tuple(icon_name(frame.case.params, pattern) for pattern in range(len(frame.patterns)))
    return Bars(labels, frame.overlaps[-1], history=raster(frame))


def raster(frame: Frame) -> HeatMap:
    """Each module in time, in the colour of its nearest pattern. The last row is the whole."""
    last_step = _last_step_shown(frame)
    column_count = min(last_step * TICKS, _MOST_RASTER_COLUMNS) + 1
    column_times = np.linspace(0, last_step, column_count)
    # Each column shows the latest moment of the history that is not after it.
    moments = np.searchsorted(frame.times, column_times + 1e-9) - 1

    whole_overlap = np.abs(frame.overlaps).max(axis=1)
    whole_nearest = np.abs(frame.overlaps).argmax(axis=1)
    overlaps = np.column_stack([np.abs(frame.module_overlap_history), whole_overlap])[moments].T
    patterns = np.column_stack([frame.nearest_history, whole_nearest])[moments].T
    if not frame.finished:
        overlaps[:, column_times > frame.times[-1] + 1e-9] = np.nan

    markers = []
    for row, step in _settling_steps(frame).items():
        markers.append((row, round(step / last_step * (column_count - 1))))
    modules = [str(module + 1) for module in range(len(frame.nearest))]
    steps = Axis(
        "step",
        names=tuple(f"{time:g}" for time in column_times),
        ticks=_columns_of_round_steps(last_step, column_count),
    )
    return HeatMap(
        overlaps,
        label="overlap",
        x=steps,
        y=Axis("module", names=(*modules, "all")),
        limits=(0, 1),
        tints=patterns,
        markers=tuple(markers),
        marker_label="settled" if frame.case.params.temperature == 0 else "",
        state=run_state(frame),
    )


def overlap_trace(frame: Frame) -> Figure:
    """The overlaps against time."""
    series = []
    for pattern, overlaps in enumerate(frame.overlaps.T):
        name = _symbol(frame, pattern)
        series.append(
            Series(
                icon_name(frame.case.params, pattern),
                frame.times,
                overlaps,
                colour=pattern,
                name=name,
            )
        )
    y = Axis("overlap m", low=-1, high=1)
    return Chart(tuple(series), _time_axis(frame), y, state=run_state(frame))


def energy_trace(frame: Frame) -> Figure:
    """The energy per spin against time."""
    series = Series("", frame.times, frame.energies, name="energy")
    return Chart((series,), _time_axis(frame), Axis("energy per spin"), state=run_state(frame))


def adjacency(frame: Frame) -> Figure:
    """The adjacency matrix, averaged over blocks of nodes (Fig. 1 of the paper)."""
    params = frame.case.params
    axis = block_axis("node", params.node_count, len(frame.adjacency))
    limits = None
    if not params.file:
        limits = (0, float(f"{params.rho_in:.2g}"))
    state = f"network {frame.case.network + 1}"
    return HeatMap(frame.adjacency, "link density", axis, axis, limits, square=True, state=state)


def _settling_steps(frame: Frame) -> dict[int, int]:
    """By row of the raster, the step of the last flip, for those that have been quiet since."""
    if frame.case.params.temperature > 0:
        return {}  # spins never stop flipping
    steps_done = frame.ticks // TICKS
    settled = {}
    for module, last_flip in enumerate(frame.tau_m.tolist()):
        if frame.settled or last_flip < steps_done:
            settled[module] = last_flip
    if frame.settled:
        settled[len(frame.tau_m)] = int(frame.tau_m.max())
    return settled


def _columns_of_round_steps(last_step: int, column_count: int) -> tuple[int, ...]:
    """The first column and the last, and the middle one if it falls on a whole step."""
    last = column_count - 1
    if last_step % 2 == 0 and last % 2 == 0:
        return (0, last // 2, last)
    return (0, last)


def _symbol(frame: Frame, pattern: int) -> str:
    """A pattern's name in exports."""
    if frame.case.params.pattern_set == "pictures":
        return f"ξ{pattern + 1} {list(PICTURES)[pattern]}"
    return f"ξ{pattern + 1}"


def _last_step_shown(frame: Frame) -> int:
    """The axis grows in jumps, so that it does not move with every frame."""
    rounded_up = math.ceil(frame.times[-1] / _STEPS_ROUNDED_TO) * _STEPS_ROUNDED_TO
    return max(rounded_up, _FEWEST_STEPS_SHOWN)


def _time_axis(frame: Frame) -> Axis:
    return Axis("step", low=0, high=_last_step_shown(frame), whole=True)

"""Figures of the lattice that is being watched."""

from collections.abc import Sequence

from engine.base.arrays import Floats
from engine.lattice.live import HISTORY_SWEEPS, Frame
from tui.figures.kinds import Axis, Chart, Figure, Panels, Series, Tile, Tiles

_MIN_AXIS_SWEEPS = 100
"""A young run gets this much of an axis, so that the axis does not change with every frame."""


def spins(frame: Frame) -> Figure:
    """The lattice, lit where a spin is up."""
    state = ""
    if frame.sweep:
        state = f"m {frame.magnetisation[-1]:+.2f}"
    return Tiles((Tile(frame.spins > 0, name=""),), shaped=True, state=state)


def magnetisation_trace(frame: Frame) -> Chart:
    """The magnetisation in the latest sweeps."""
    series = Series("", frame.sweeps, frame.magnetisation, name="m")
    return Chart((series,), _sweep_axis(frame), Axis("m", low=-1, high=1), key="mean spin")


def energy_trace(frame: Frame) -> Chart:
    """The energy in the latest sweeps."""
    series = Series("", frame.sweeps, frame.energy, colour=1, name="energy")
    return Chart((series,), _sweep_axis(frame), Axis("energy"))


def traces(frame: Frame) -> Figure:
    """Both traces."""
    return Panels((("", magnetisation_trace(frame)), ("", energy_trace(frame))))


def series_rows(series: Floats) -> list[Sequence[object]]:
    """The rows of a CSV file with a run's magnetisation and energy."""
    return [("magnetisation", "energy"), *series.T.tolist()]


def _sweep_axis(frame: Frame) -> Axis:
    oldest = max(frame.sweep - HISTORY_SWEEPS, 0)
    return Axis("sweep", low=oldest, high=max(frame.sweep, _MIN_AXIS_SWEEPS), whole=True)

"""Axes for heat maps whose cells each stand for a block of nodes or steps."""

import math

from tui.figures.kinds import Axis
from tui.figures.ticks import round_step

_MOST_TICKS = 5


def block_axis(label: str, count: int, cells: int) -> Axis:
    """Items 1 to ``count`` in equal cells. A cell is named by a round item in it, or its first."""
    names = [str(math.ceil(cell * count / cells) + 1) for cell in range(cells)]
    step = int(round_step(count, _MOST_TICKS, whole=True))
    ticks = []
    for item in range(step, count + 1, step):
        cell = (item - 1) * cells // count
        names[cell] = str(item)
        ticks.append(cell)
    # The two ends come first, so that they are the last to go when room is short.
    return Axis(label, names=tuple(names), ticks=(0, *reversed(ticks)))

"""Axes for heat maps whose cells each stand for a stretch of nodes or steps."""

from tui.figures.kinds import Axis
from tui.figures.scales import round_step


def block_axis(label: str, count: int, cells: int) -> Axis:
    """Items 1 to ``count`` in equal cells. A cell is named by a round item, or its first."""
    names = [str(-(-cell * count // cells) + 1) for cell in range(cells)]
    step, ticks = int(round_step(count, 5, whole=True)), [0]
    for item in range(step, count + 1, step):
        ticks.append((item - 1) * cells // count)
        names[ticks[-1]] = str(item)
    return Axis(label, names=tuple(names), ticks=(0, *ticks[:0:-1]))

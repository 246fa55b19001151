"""A synthetic figure of every kind, with every option in use."""

from dataclasses import replace

import numpy as np

from engine.base.statistics import Estimate
from tui.figures.axes import block_axis
from tui.figures.kinds import (
    GREY,
    Axis,
    Bars,
    Chart,
    HeatMap,
    Leaf,
    Level,
    Mark,
    MarkedPoint,
    Panels,
    Report,
    Series,
    Strip,
    Table,
    Tile,
    Tiles,
    Tree,
)

R = np.linspace(0, 1, 31) ** 2
R_AXIS = Axis("links across r", "sqrt", low=0, high=1)
RANDOM = np.random.default_rng(0)


def recall_curve(label, plateau, colour):
    rise = 1 / (1 + np.exp(-(R - 0.07) / 0.012))
    bump = 0.06 * np.exp(-(((np.sqrt(R) - 0.35) / 0.15) ** 2))
    return Series(label, R, rise * (plateau + bump), np.full(len(R), 0.009), colour)


PEAK = Chart(
    series=(recall_curve("recall v_g", 0.897, 0),),
    x=R_AXIS,
    y=Axis("recall v_g", low=0.84, percent=True),
    marks=(Mark(1 / 7, "r_c"), Mark(0.06)),
    levels=(Level(0.897, "no modules"),),
    points=(MarkedPoint(0.134, 0.951, "best", interval=(0.12, 0.15)),),
    strip=Strip("ends", R, np.digitize(R, [0.07, 0.9]), ("chimera", "recalled", "mixture")),
)
FAMILY = Chart(
    series=(
        recall_curve("p=2", 0.93, 0),
        recall_curve("p=4", 0.8, 1),
        recall_curve("p=7", 0.4, 2),
    ),
    x=R_AXIS,
    y=Axis("recall v_g", low=0, high=1, percent=True),
    marks=PEAK.marks,
)
WITH_CLOSE_UP = replace(
    PEAK,
    series=(*PEAK.series, Series("v_m", R, 0.9 + 0.09 * np.exp(-9 * R), colour=1, style="dotted")),
    y=Axis("volume", low=0, high=1),
    detail=PEAK,
)
STACK = Chart(
    series=(
        Series("first", R, 0.6 * R, colour=0),
        Series("second", R, 0.3 * np.sqrt(R), colour=1),
        Series("other", R, 1 - 0.6 * R - 0.3 * np.sqrt(R), colour=GREY),
    ),
    x=R_AXIS,
    y=Axis("share of starts", low=0, high=1, percent=True),
    stacked=True,
    warning="The threshold decides this result: lower it to see the overlap.",
)
SIZES = np.geomspace(2, 3000, 12)
POINTS = Chart(
    series=(Series("sizes", SIZES, SIZES**-1.5, 0.6 * SIZES**-1.5, style="points"),),
    x=Axis("size", "log"),
    y=Axis("probability", "log"),
)
RASTER = HeatMap(
    values=np.minimum(np.arange(12) / np.arange(3, 11)[:, np.newaxis], 1),
    label="overlap",
    x=block_axis("step", 12, 12),
    y=block_axis("module", 8, 8),
    limits=(0, 1),
    tints=np.repeat(np.arange(8) % 4 - 1, 12).reshape(8, 12),
    markers=tuple((module, module + 3) for module in range(8)),
    marker_label="settles",
)
PHASES = HeatMap(
    values=np.array([recall_curve("", plateau, 0).y for plateau in (0.2, 0.6, 0.9)]),
    label="recall v_g",
    x=replace(R_AXIS, names=tuple(f"{r:.2g}" for r in R), positions=tuple(R)),
    y=Axis("patterns p", names=("9", "4", "2"), positions=(9, 4, 2)),
    limits=(0, 1),
    marks=(Mark(11.3, "r_c"),),
)
TREE = Tree(
    leaves=(Leaf("A", -9, 0), Leaf("B", -8, 1), Leaf("C", -7, 2), Leaf("D", -5, 3)),
    barriers=np.array([[-9, -1, -4, -1], [-1, -8, -1, -3], [-4, -1, -7, -1], [-1, -3, -1, -5]]),
    y=Axis("energy"),
    chosen=1,
)
BARS = Bars(("ξ1", "ξ2", "ξ3"), [0.9, -0.3, 0.05])
TILES = Tiles(
    tuple(Tile(RANDOM.random(128) < 0.5, str(m + 1), "+ξ1", "0.98", m % 3) for m in range(8))
)
TABLE = Table(("r", "v_g", "starts"), [(f"{r:g}", Estimate(r, 0.01), 100) for r in (0.1, 0.5)])
REPORT = Report((("nodes", "1,024"), ("modules", "8 modules of 128 nodes each")))
JOINED = Panels((("Overlap", BARS), ("Who settles when", RASTER)), columns=1, clickable=1)
SIDE_BY_SIDE = Panels((("Recall", FAMILY), ("Tree", TREE)), columns=2, sizes=(3, 2), clickable=1)

ALL = {
    "peak": PEAK,
    "family": FAMILY,
    "close-up": WITH_CLOSE_UP,
    "stack": STACK,
    "points": POINTS,
    "raster": RASTER,
    "phases": PHASES,
    "tree": TREE,
    "bars": BARS,
    "tiles": TILES,
    "table": TABLE,
    "report": REPORT,
    "joined": JOINED,
    "side by side": SIDE_BY_SIDE,
}

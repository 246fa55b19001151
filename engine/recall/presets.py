"""Settings that show one phenomenon each."""

from engine.base.settings import Preset

PRESETS = (
    Preset(
        name="optimum",
        summary="the paper's main result: recall peaks near r_c",
        values={},
        current={"r": 0.14},
    ),
    Preset(
        name="chimeras",
        summary="loosely joined modules recall different patterns",
        # With more patterns, some module is nearly always stuck in a mixture: no pure chimera.
        values={"patterns": 2},
        current={"r": 0.01},
        view="kinds",
    ),
    Preset(
        name="mixed-states",
        summary="without modules, some runs end in mixtures of patterns",
        values={},
        current={"r": 1},
        view="overlaps",
    ),
    Preset(
        name="overload",
        summary="with too many patterns, recall has no peak",
        values={"patterns": [4, 12]},
        current={"patterns": 12},
    ),
    Preset(
        name="pictures",
        summary="icons as the stored patterns, for demonstrations",
        values={"pattern_set": "pictures"},
        current={"r": 0.04},
    ),
    Preset(
        name="figure-2",
        summary="recall against r for six numbers of patterns",
        values={"patterns": [2, 3, 4, 5, 7, 9]},
    ),
    Preset(
        name="phase-diagram",
        summary="a map of recall against r and the number of patterns",
        values={"patterns": "2:14:13", "networks": 4},
        view="heatmap",
    ),
    Preset(
        name="noise",
        summary="how much of a cue can be wrong before recall fails",
        values={"start": "cued", "x": "noise"},
        current={"noise": 0.4},
        view="cue",
    ),
    Preset(
        name="capacity",
        summary="how many stored patterns stay stable",
        values={"start": "cued", "x": "patterns", "patterns": "4:40:10", "networks": 8},
        view="cue",
    ),
    Preset(
        name="heat",
        summary="thermal noise destroys recall near T = 1",
        values={"x": "temperature", "threshold": 0.5, "networks": 8, "measure": "m"},
        current={"temperature": 0.5},
        view="measure",
    ),
    Preset(
        name="topologies",
        summary="modular, hierarchical and ring networks compared",
        values={"topology": ["modular", "hierarchical", "ring"], "networks": 16},
    ),
)

"""Settings that show one phenomenon each."""

from engine.base.settings import Preset

PRESETS = (
    Preset("optimum", "the paper's main result: recall peaks near r_c", {}, {"r": 0.14}),
    Preset(
        "chimeras", "loosely joined modules recall different patterns", {}, {"r": 0.02}, "kinds"
    ),
    Preset("mixed-states", "a uniform network falls into mixtures", {}, {"r": 1}, "overlaps"),
    Preset(
        "overload", "too many patterns: the peak is gone", {"patterns": [4, 12]}, {"patterns": 12}
    ),
    Preset("pictures", "icons as patterns, for demos", {"pattern_set": "pictures"}, {"r": 0.04}),
    Preset(
        "figure-2", "basin curves for six numbers of patterns", {"patterns": [2, 3, 4, 5, 7, 9]}
    ),
    Preset(
        "phase-diagram",
        "recall over r and p",
        {"patterns": "2:14:13", "networks": 4},
        view="heatmap",
    ),
    Preset(
        "noise",
        "recall against damage to the cue",
        {"start": "cued", "x": "noise"},
        {"noise": 0.4},
        "cue",
    ),
    Preset(
        "capacity",
        "how many patterns stay stable",
        {"start": "cued", "x": "patterns", "patterns": "4:40:10", "networks": 8},
        view="cue",
    ),
    Preset(
        "heat",
        "memory melts near T = 1",
        {"x": "temperature", "threshold": 0.5, "networks": 8, "measure": "m"},
        {"temperature": 0.5},
        "measure",
    ),
    Preset(
        "topologies",
        "modules, nested modules and rings",
        {"topology": ["modular", "hierarchical", "ring"], "networks": 16},
    ),
)

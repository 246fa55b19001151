"""Settings that show one phenomenon each."""

from engine.base.settings import Preset

PRESETS = (
    Preset("long-range", "n = 3 at its measured T_c", {}),
    Preset("marginal", "n = 4 at its measured T_c", {"exponent": 4}, {"temperature": 4.37}),
    Preset("short-range", "n = 6 at its measured T_c", {"exponent": 6}, {"temperature": 2.85}),
    Preset(
        "quench",
        "domains grow from a random start",
        {"exponent": 6, "start": "random"},
        {"temperature": 1},
        "energy",
    ),
    Preset(
        "onsager",
        "nearest neighbours: Binder curves cross at 2.269",
        {"cutoff": 1, "side": [16, 32], "sweeps": 10000, "burn_in": 1000},
        {"temperature": 2.27, "side": 32},
        "binder",
    ),
    Preset(
        "fit-to-paper",
        "J = 0.5, cutoff 4: a fit to its T_c; no sign that the authors did so",
        {"coupling": 0.5, "cutoff": 4, "exponent": [3, 4, 6], "runs": 4},
        {"temperature": 2.78},
    ),
    Preset("regimes", "below, near and above T_c for n = 3, 4, 6", {"side": 32}, view="regimes"),
)

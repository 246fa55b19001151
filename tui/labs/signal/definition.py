"""The Signal lab: is a recorded series multifractal, and what network does it make?"""

from engine.base.settings import Preset
from engine.signal.params import SignalParams
from tui.labkit.definition import FileDefinition
from tui.labs.signal.views import HEADLINE, VIEWS

_ABOUT = (
    "The visibility graph of a series links two samples if none between them reaches their "
    "line of sight. Its measures against degree can be compared with the lattice's.\n"
    "Multifractal detrended fluctuation analysis (MFDFA) measures how the fluctuations F_q of "
    "a series grow with the time scale s: large ones "
    "at q > 0, small ones at q < 0. If the slope H_q changes with q the series is "
    "multifractal, and its spectrum f(α) is wide.\n"
    "Press o to open EEG trials, EDF, or any table of series. A folder opens all its files.\n"
    "From Gund and Singh, Emergence of functional cortical patterns of neurons characterize "
    "the self-organizing way to cognition in brain."
)

_PRESETS = (
    Preset("cascade", "synthetic multifractal noise", {"files": ()}),
    Preset("binomial", "the exact binomial cascade", {"files": (), "example": "binomial"}),
    Preset("noise", "white noise: H_q is 1/2 throughout", {"files": (), "example": "noise"}),
    Preset("quadratic", "the open series, with quadratic trends removed", {"detrend": 2}),
    Preset(
        "beside-lattice", "the open series, in the paper's Table I", {"side": 32}, view="table-one"
    ),
)

DEFINITION = FileDefinition(
    name="signal",
    about=_ABOUT,
    reads_series=True,
    open_hint="EEG trials, EDF or a table of series. A folder or a wildcard opens several.",
    params_type=SignalParams,
    views=VIEWS,
    headline=HEADLINE,
    usual_view="mfdfa",
    presets=_PRESETS,
    first_fields=("shown", "channel", "trials", "condition", "example", "scales", "q", "detrend"),
    lasting=("seed", "q", "detrend", "side"),
)

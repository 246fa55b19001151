"""The Modules lab: what are the modules of a network, and how do they nest?"""

from engine.base.settings import Preset
from engine.modules.params import ModulesParams
from tui.labkit.definition import FileDefinition
from tui.labs.modules.views import VIEWS

_ABOUT = (
    "Louvain's method joins nodes into modules, and those into larger ones, for as long as "
    "the modularity Q rises. Each pass is a level of a hierarchy. A node's role follows from "
    "how evenly its links spread over modules (P), and from its degree within its own (z).\n"
    "Press o to open a network, or regional time series, which become a network of their "
    "strongest correlations. A folder or a pattern opens several subjects, and compares them. "
    "Select the tree with Tab to walk it with the arrows.\n"
    "From Meunier, Lambiotte, Fornito, Ersche and Bullmore, Hierarchical modularity in human "
    "brain functional networks."
)

_PRESETS = (
    Preset("scans", "five synthetic subjects", {"files": ()}),
    Preset(
        "benchmark", "a synthetic network of three levels", {"files": (), "example": "benchmark"}
    ),
    Preset("fine", "the open data, in smaller modules (resolution 2)", {"resolution": 2}),
    Preset("coarse", "the open data, in larger modules (resolution 0.5)", {"resolution": 0.5}),
    Preset("binary", "the open data, without weights or direction", {"binary": True}),
    Preset("pearson", "the open series, linked by plain correlation", {"method": "pearson"}),
)

DEFINITION = FileDefinition(
    name="modules",
    about=_ABOUT,
    open_hint="A network or regional series. A folder or a pattern such as *.1D opens several.",
    params_type=ModulesParams,
    views=VIEWS,
    usual_view="roles",
    presets=_PRESETS,
    first_fields=(
        "level",
        "module",
        "subject",
        "resolution",
        "edges",
        "threshold",
        "method",
        "scale",
    ),
    lasting=("seed", "resolution", "repeats", "method", "scale", "tr", "samples", "full_n"),
    live_share=0.38,
)

"""The Modules lab: what are the modules of a network, and how do they nest?"""

from engine.base.settings import Preset
from engine.modules.params import ModulesParams
from tui.labkit.definition import FileDefinition
from tui.labkit.view import headline
from tui.labs.modules.headline import answer, answer_in_words
from tui.labs.modules.views import VIEWS

_ABOUT = (
    "Which groups of nodes are linked more to each other than to the rest? These groups are the "
    "modules. The modularity Q scores them: it is the fraction of links inside modules, minus "
    "the fraction expected by chance. The Louvain method joins nodes into modules, and those "
    "into larger ones, while Q rises. Each pass is a level of a hierarchy.\n"
    "A node's role follows from how evenly its links spread over the modules (P), and from its "
    "number of links within its own (z). NMI, the normalised mutual information, is 1 for two "
    "identical sets of modules and near 0 for unrelated ones.\n"
    "Press o to open a network, or regional time series, which become a network of their "
    "strongest correlations. A folder or a wildcard opens several subjects, and compares them. "
    "For negative links or directions, change the parameter modularity. Select the tree with "
    "Tab to walk it with the arrows.\n"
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
    Preset("signed", "the open data, with its negative links", {"modularity": "signed"}),
    Preset("directed", "the open data, with the direction of links", {"modularity": "directed"}),
    Preset("consensus", "the open data, in modules that 100 searches agree on", {"consensus": 100}),
)

DEFINITION = FileDefinition(
    name="modules",
    about=_ABOUT,
    open_hint="A network or regional series. A folder or a pattern such as *.1D opens several.",
    params_type=ModulesParams,
    views=VIEWS,
    headline=headline(compute=answer, words=answer_in_words),
    usual_view="roles",
    presets=_PRESETS,
    first_fields=(
        "level",
        "module",
        "subject",
        "resolution",
        "modularity",
        "edges",
        "threshold",
        "method",
        "scale",
    ),
    lasting=("seed", "resolution", "repeats", "method", "scale", "tr", "samples", "full_n"),
    live_share=0.39,
    tall_live_height=16,  # the matrices have more use for the rest
)

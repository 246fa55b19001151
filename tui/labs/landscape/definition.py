"""The Landscape lab: which attractors are there at all, and how large are their basins?"""

from engine.landscape.model import LANDSCAPE, LandscapeSampling
from engine.landscape.params import LandscapeParams
from engine.landscape.presets import PRESETS
from tui.labkit.definition import SweepDefinition
from tui.labs.landscape.sweep_views import landmarks
from tui.labs.landscape.views import HEADLINE, VIEWS

_ABOUT = (
    "Spins that follow their neighbours end in a stable state, an attractor. This lab lists the "
    "attractors, each with its share: the fraction of random starts that end in it. Up to 24 "
    "spins it goes through every state, and also finds the barriers between the attractors.\n"
    "The spins are those of Recall's model, unless you give couplings (any network, with its "
    "signs) or series (to which a pairwise maximum-entropy model is fitted). Both have a "
    "synthetic example.\n"
    "The sweep shows what the modules do: against r for the model, and for your own data against "
    "a factor G on the couplings between modules, or against the gain β. Your data is compared "
    "with a null, which has the same couplings at random places.\n"
    "After Ezaki, Watanabe, Ohzeki and Masuda, Energy landscape analysis of neuroimaging data."
)

DEFINITION = SweepDefinition[LandscapeParams, LandscapeSampling, int](
    name="landscape",
    command="attractors",
    about=_ABOUT,
    open_hint="Couplings, regional series (a file, folder or wildcard), settings or a stored run.",
    model=LANDSCAPE,
    params_type=LandscapeParams,
    sampling_type=LandscapeSampling,
    views=VIEWS,
    headline=HEADLINE,
    usual_view=lambda plan: "shares",
    landmarks=landmarks,
    presets=PRESETS,
    first_fields=("r", "rewire", "between", "patterns", "dynamics", "beta", "couplings", "series"),
    live_share=0.36,
)

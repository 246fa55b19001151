"""The Recall lab: how often does a modular network recall its stored patterns?"""

from engine.hebbian.params import RecallParams
from engine.recall.frame import Frame
from engine.recall.model import RECALL, RecallSampling
from engine.recall.presets import PRESETS
from engine.sweeps.plan import Plan
from tui.labkit.definition import SweepDefinition
from tui.labkit.sources import sweep_curves
from tui.labkit.view import headline
from tui.labs.recall.curve_views import landmarks
from tui.labs.recall.headline import describe
from tui.labs.recall.views import VIEWS

_ABOUT = (
    "A network of N spins in equal modules stores p random patterns by the Hebb rule. From "
    "a random start, spins follow their neighbours until none wants to flip. v_g is the "
    "fraction of starts that end in a stored pattern, and v_m is the same for single modules.\n"
    "With few links between modules (small r) each module recalls a pattern of its own: a "
    "chimera. With many, the whole network can fall into a mixture of patterns. Recall is "
    "best in between, near r_c, where half of a node's links leave its module.\n"
    "Each picture is one module. Every stored pattern has an icon as its label, and the icon "
    "appears as the module comes to agree with that pattern. Above it are the sign and the "
    "overlap: 1 is a perfect match, and 0 is chance.\n"
    "From Pradhan, Dasgupta and Sinha, Modular organization enhances the robustness of "
    "attractor network dynamics."
)


def _usual_view(plan: Plan) -> str:
    if plan.sampling.measure_key != "v_g":
        return "measure"
    if all(point.changed().get("start") == "cued" for point in plan.points):
        return "cue"
    return "basins"


DEFINITION = SweepDefinition[RecallParams, RecallSampling, Frame](
    name="recall",
    command="sweep",
    about=_ABOUT,
    open_hint="A network, settings (.toml) or a stored run (a folder).",
    model=RECALL,
    params_type=RecallParams,
    sampling_type=RecallSampling,
    views=VIEWS,
    headline=headline(compute=sweep_curves, words=describe),
    usual_view=_usual_view,
    landmarks=landmarks,
    presets=PRESETS,
    first_fields=("r", "rewire", "patterns"),
    live_share=0.44,
    tall_live_height=28,  # two rows of icons at twice their size
    side_share=0.28,
    side_height_share=0.55,  # at 80x24, room for four bars, eight modules and the whole
)

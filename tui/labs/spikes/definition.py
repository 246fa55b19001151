"""The Spikes lab: does activity stay in the community where it starts?"""

from engine.spikes.model import SPIKES, SpikeSampling
from engine.spikes.params import SpikeParams
from engine.spikes.presets import PRESETS
from engine.spikes.trace import Trace
from engine.sweeps.plan import Plan
from tui.labkit.definition import SweepDefinition
from tui.labs.spikes.views import HEADLINE, VIEWS

_ABOUT = (
    "A source node gains one unit of activation in each step. A node that holds a whole "
    "unit fires, and shares all it has among its neighbours. For a while the activity stays "
    "in the source's community; then an avalanche takes the rest. A community's onset is "
    "the step by which half its nodes have fired. It is shown above the community's grid.\n"
    "The default network has four kinds of community: Erdős–Rényi (ER), Barabási–Albert (BA), "
    "Watts–Strogatz (WS) and geographic (GG).\n"
    "The equivalent model has one node for each community and distance from the source. "
    "Its views compare it with the network. The confinement view sweeps many networks.\n"
    "From Costa, Activation confinement inside complex networks communities."
)
_VIEW_OF_MEASURE = {"lead": "confinement", "first": "first", "unreached": "first"}


def _usual_view(plan: Plan) -> str:
    return _VIEW_OF_MEASURE.get(plan.sampling.measure_key, "times")


DEFINITION = SweepDefinition[SpikeParams, SpikeSampling, Trace](
    name="spikes",
    command="spikes",
    about=_ABOUT,
    open_hint="A network, settings (.toml) or a stored run (a folder).",
    model=SPIKES,
    params_type=SpikeParams,
    sampling_type=SpikeSampling,
    views=VIEWS,
    headline=HEADLINE,
    usual_view=_usual_view,
    presets=PRESETS,
    first_fields=("inter_degree", "r", "rewire", "source"),
    live_share=0.36,
)

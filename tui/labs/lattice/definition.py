"""The Lattice lab: what networks do correlated spins form near a critical point?"""

from engine.lattice.live import Frame
from engine.lattice.model import LATTICE, LatticeSampling
from engine.lattice.params import LatticeParams
from engine.lattice.presets import PRESETS
from engine.sweeps.plan import Plan
from tui.labkit.definition import SweepDefinition
from tui.labs.lattice.transition import landmarks
from tui.labs.lattice.views import HEADLINE, VIEWS

_ABOUT = (
    "Spins on a square lattice stand for neurons that fire or rest. Every pair is coupled, "
    "by J/r^n at distance r, and the temperature T flips spins against their neighbours. "
    "Below a critical temperature the lattice orders; there the susceptibility χ peaks.\n"
    "Time is counted in Monte Carlo sweeps, each of which tries as many flips as there are spins.\n"
    "The functional network links spins whose series, averaged over an ensemble of runs, "
    "are correlated. The measured T_c is far from the paper's, and both are shown.\n"
    "From Gund and Singh, Emergence of functional cortical patterns of neurons characterize "
    "the self-organizing way to cognition in brain."
)
# The other measures have views of the same name.
_VIEW_OF_MEASURE = {
    "abs_magnetisation": "magnetisation",
    "energy_per_spin": "energy",
    "specific_heat": "heat",
}


def _usual_view(plan: Plan) -> str:
    measure = plan.sampling.measure_key
    return _VIEW_OF_MEASURE.get(measure, measure)


DEFINITION = SweepDefinition[LatticeParams, LatticeSampling, Frame](
    name="lattice",
    command="lattice",
    about=_ABOUT,
    open_hint="Settings (.toml) or a stored run (a folder).",
    model=LATTICE,
    params_type=LatticeParams,
    sampling_type=LatticeSampling,
    views=VIEWS,
    headline=HEADLINE,
    usual_view=_usual_view,
    landmarks=landmarks,
    presets=PRESETS,
    live_share=0.52,
    square_live=True,
)

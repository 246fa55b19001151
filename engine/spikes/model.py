"""Confinement as a model that can be swept: how far ahead is the source's community?

After Costa, "Activation confinement inside complex networks communities". The onset of a
community is the first step by which half its nodes have fired, and

    lead = mean onset of the other communities − onset of the source's community

`engine.spikes.dynamics` has the equations of a step.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from engine.base.parameters import param
from engine.runtime.cancel import Stop
from engine.spikes.params import SpikeParams
from engine.sweeps.model import (
    Measure,
    Model,
    Sampling,
    measure_param,
    precision_param,
    repeats_limit_param,
    repeats_param,
)

if TYPE_CHECKING:
    from engine.base.arrays import Floats

_MEASURES = (
    Measure(
        "lead", "lead", "how many steps earlier the source's community is active than the rest"
    ),
    Measure("onset_source", "source's", "step by which half the source's community has fired"),
    Measure("onset_others", "others", "mean onset of those other communities that become active"),
    Measure(
        "first",
        "first",
        "fraction of runs in which the source's community is active first",
        is_fraction=True,
    ),
    Measure(
        "unreached",
        "unreached",
        "fraction of the other communities that never become active",
        is_fraction=True,
    ),
)
_R_GRID = (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
"""Confinement shows at smaller values of r than Recall's grid has."""

# Estimates of the memory of one unit, in bytes.
_BYTES_PER_GENERATED_LINK = 32
_BYTES_PER_HYBRID_LINK = 60
_BYTES_PER_FILE_LINK = 150
_BYTES_PER_NODE = 200
_BYTES_PER_PAIR = 30  # the hybrid generators list all pairs of one community
_FIXED_BYTES = 2**24


@dataclass(frozen=True)
class SpikeSampling(Sampling):
    """How many networks each point of a sweep gets, and how the single run is shown."""

    source: str = param(
        default="",
        label="source",
        help="Names of the nodes that gain activation in every step, separated by commas. The "
        "default is the first node that has a link. A sweep draws its own sources, one in each "
        "community.",
        zero="(first)",
        group="Activity",
    )
    sample: int = param(
        default=1,
        label="network no.",
        help="Which of the sweep's networks is used for the single run.",
        low=1,
        high=100_000,
        step=1,
        sweepable=False,
        group="Network",
        advanced=True,
    )
    smoothing: float = param(
        default=8.0,
        label="smoothing",
        help="Width σ, in steps, of the Gaussian that smooths the spike counts in charts. It is "
        "doubled for equivalent models, and does not affect the onsets.",
        low=0,
        high=200,
        step=1,
        sweepable=False,
        group="Activity",
        advanced=True,
    )
    self_loops: bool = param(
        default=True,
        label="self-loops",
        help="An equivalent model merges a group of nodes into one. Keep the links inside the "
        "group, as a self-loop.",
        sweepable=False,
        group="Activity",
        advanced=True,
    )
    networks: int = repeats_param(40, "networks", "Number of networks at each point of a sweep.")
    precision: float = precision_param("the chosen measure")
    max_networks: int = repeats_limit_param("max networks")
    measure: str = measure_param(_MEASURES)


class SpikeModel(Model):
    """One repeat is one network, which is run once with a source in each community."""

    name = "spikes"
    params = SpikeParams
    sampling = SpikeSampling
    x = "inter_degree"
    measures: ClassVar = {measure.key: measure for measure in _MEASURES}
    fields: ClassVar = {
        "runs": 1,
        "first": 1,  # runs in which the source's community started strictly first
        "unreached": 1,  # the fraction of other communities with no onset, summed over runs
        "timed": 1,  # runs in which the source's community and at least one other started
        "own": 1,  # the onset of the source's community, summed over the timed runs
        "others": 1,  # the mean onset of the others, summed over the timed runs
    }

    def run(self, params: SpikeParams, seed: int, index: int, stop: Stop = None) -> Floats:
        from engine.spikes.measure import count_onsets  # numba loads only when there is work

        return count_onsets(params, seed, index, stop)

    def estimate(self, params: SpikeParams, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        own_onset = sums["own"] / sums["timed"]
        others_onset = sums["others"] / sums["timed"]
        return {
            "lead": others_onset - own_onset,
            "onset_source": own_onset,
            "onset_others": others_onset,
            "first": sums["first"] / sums["runs"],
            "unreached": sums["unreached"] / sums["runs"],
        }

    def trial_counts(self, params: SpikeParams, total: Mapping[str, Floats]) -> dict[str, int]:
        return dict.fromkeys(("first", "unreached"), int(total["runs"]))

    def extras(self, params: SpikeParams, sums: Mapping[str, Floats]) -> dict[str, Any]:
        return {"runs": int(sums["runs"].sum()), **params.file_columns()}

    def memory(self, params: SpikeParams) -> int:
        bytes_per_link = _BYTES_PER_GENERATED_LINK
        pair_bytes = 0
        if params.file:
            bytes_per_link = _BYTES_PER_FILE_LINK
        elif params.is_hybrid:
            bytes_per_link = _BYTES_PER_HYBRID_LINK
            pair_bytes = _BYTES_PER_PAIR * params.size**2
        bytes_per_node = bytes_per_link * params.mean_degree + _BYTES_PER_NODE
        return int(params.node_count * bytes_per_node) + pair_bytes + _FIXED_BYTES

    def usual_x(self, params: SpikeParams) -> str:
        # Each kind of network has its own parameter that mixes the communities.
        if params.file:
            return "rewire"
        if params.generated:
            return "r"
        return "inter_degree"

    def grid(self, params: SpikeParams, name: str) -> tuple[Any, ...]:
        if name == "r":
            return _R_GRID
        return super().grid(params, name)


SPIKES = SpikeModel()
MODEL = SPIKES
"""The name under which `engine.api.models` looks for the model."""

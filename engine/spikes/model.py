"""Confinement as a model that can be swept: the lead of the source's community."""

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
    Measure("lead", "lead", "steps by which the source's community starts before the others"),
    Measure("onset_source", "source's", "onset of the source's community"),
    Measure("onset_others", "others", "mean onset of the other communities that have one"),
    Measure("first", "first", "share of runs in which the source's community starts first", True),
    Measure("unreached", "unreached", "share of other communities with no onset", is_fraction=True),
)


@dataclass(frozen=True)
class SpikeSampling(Sampling):
    """How many networks a grid point gets, and how the single run is shown."""

    source: str = param(
        "", "source",
        "The nodes that are fed activation, by name, with commas between; by default the first "
        "that has a link. A sweep draws a source in each community instead.", zero="(first)",
    )  # fmt: skip
    sample: int = param(
        1, "network no.", "Which of a sweep's networks the single run is made on.",
        low=1, high=100_000, step=1, sweepable=False,
    )  # fmt: skip
    smoothing: float = param(
        8.0, "smoothing",
        "Width σ, in steps, of the Gaussian that smooths spike counts. Equivalent models get twice "
        "this. Onsets do not depend on it.",
        low=0, high=200, step=1, sweepable=False,
    )  # fmt: skip
    self_loops: bool = param(
        True, "self-loops", "Equivalent models keep the links that stay within one of their nodes.",
        sweepable=False,
    )  # fmt: skip
    networks: int = repeats_param(40, "networks", "Networks at each grid point of a sweep.")
    precision: float = precision_param("the chosen measure")
    max_networks: int = repeats_limit_param("max networks")
    measure: str = measure_param(_MEASURES)


class SpikeModel(Model):
    """A unit is one network, with one run for a source in each community."""

    name = "spikes"
    params = SpikeParams
    sampling = SpikeSampling
    x = "inter_degree"
    measures: ClassVar = {measure.key: measure for measure in _MEASURES}
    fields: ClassVar = dict.fromkeys(("runs", "first", "unreached", "timed", "own", "others"), 1)

    def run(self, params: SpikeParams, seed: int, index: int, stop: Stop = None) -> Floats:
        """Time the communities."""
        from engine.spikes.measure import count_onsets  # numba loads only when there is work

        return count_onsets(params, seed, index, stop)

    def estimate(self, params: SpikeParams, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        """Times are means over the runs in which the source's community and another started."""
        own, others = sums["own"] / sums["timed"], sums["others"] / sums["timed"]
        shares = {key: sums[key] / sums["runs"] for key in ("first", "unreached")}
        return {"lead": others - own, "onset_source": own, "onset_others": others, **shares}

    def extras(self, params: SpikeParams, sums: Mapping[str, Floats]) -> dict[str, Any]:
        """The number of runs."""
        return {"runs": int(sums["runs"].sum()), **params.file_columns()}

    def memory(self, params: SpikeParams) -> int:
        """Links, and the pairs of one community."""
        return (
            int(params.node_count * (150 * params.mean_degree + 200)) + 30 * params.size**2 + 2**24
        )

    def usual_x(self, params: SpikeParams) -> str:
        """Whatever mixes the communities of this kind of network."""
        return "rewire" if params.file else "r" if params.generated else "inter_degree"

    def grid(self, params: SpikeParams, name: str) -> tuple[Any, ...]:
        """Confinement needs a smaller r than recall does."""
        ratios = (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
        return ratios if name == "r" else super().grid(params, name)


SPIKES = SpikeModel()
MODEL = SPIKES
"""The name under which `engine.api.models` looks for it."""

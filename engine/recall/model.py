"""Basin statistics as a model that can be swept: its measures, records and default grid."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from engine.base.parameters import Source
from engine.hebbian.kinds import Kind
from engine.hebbian.limits import MAX_PATTERNS
from engine.hebbian.params import RecallParams, pattern_shape
from engine.recall.record import FIELDS
from engine.runtime.cancel import Stop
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
    Measure("v_g", "v_g", "share of starts that recall a stored pattern", is_fraction=True),
    Measure("v_m", "v_m", "the same for single modules", is_fraction=True),
    Measure("tau_g", "τ_g", "steps until the last module has settled"),
    Measure("tau_m", "τ_m", "steps until a module has settled"),
    Measure("delta_tau", "Δτ_g", "mean τ_g to other attractors less that to stored patterns"),
    Measure("delta_tau_m", "Δτ_m", "the same for single modules"),
    Measure(
        "mixed_same", "mixed, same", "share of starts in a mixture of one sign", is_fraction=True
    ),
    Measure("mixed_diff", "mixed, diff", "share in a mixture of different signs", is_fraction=True),
    Measure("chimera", "chimera", "share in which each module recalls, but not the whole", True),
    Measure("other", "other", "share in any other attractor", is_fraction=True),
    Measure("f_mix", "f_mix", "mixtures as a share of all that is not recalled", is_fraction=True),
    Measure("f_mix_same", "f_mix same", "its part of one sign", is_fraction=True),
    Measure("f_mix_diff", "f_mix diff", "its part of different signs", is_fraction=True),
    Measure("m", "⟨m⟩", "mean of the largest overlap", is_fraction=True),
    Measure(
        "v_cue", "v_cue", "share of cued starts that recall the cued pattern", is_fraction=True
    ),
    Measure("m_cue", "m_cue", "mean overlap with the cued pattern"),
)

_NEAR_CRITICAL = (0, 1, 2, 3, 3.5, 4, 5, 5.5, 6, 6.5, 7, 7.5, 8, 9, 10)
"""The default values of r begin with these sevenths of r_c."""


@dataclass(frozen=True)
class RecallSampling(Sampling):
    """How many networks a grid point gets."""

    networks: int = repeats_param(
        40, "networks", "Networks at each grid point, each with fresh patterns and starts."
    )
    precision: float = precision_param("v_g, v_m and the chosen measure")
    max_networks: int = repeats_limit_param("max networks")
    measure: str = measure_param(_MEASURES)


class RecallModel(Model):
    """A unit is one network with all its starts."""

    name = "recall"
    params = RecallParams
    sampling = RecallSampling
    x = "r"
    measures: ClassVar = {measure.key: measure for measure in _MEASURES}
    always_precise = ("v_g", "v_m")
    # The pairs hold those that did not recall, then those that did. Times count settled runs.
    fields: ClassVar = FIELDS

    def run(self, params: RecallParams, seed: int, index: int, stop: Stop = None) -> Floats:
        """Build the network and count where its starts end."""
        from engine.recall.measure import count_basins  # numba loads only when there is work

        return count_basins(params, seed, index, stop)

    def estimate(self, params: RecallParams, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        """Shares and mean times."""
        kinds = sums["kinds"]
        starts = kinds.sum(axis=1)
        share = kinds.T / starts
        spurious = starts - kinds[:, Kind.RECALLED]
        same, diff = kinds[:, Kind.MIXED_SAME], kinds[:, Kind.MIXED_DIFF]
        whole, single = sums["tau_g"] / sums["timed"], sums["tau_m"] / sums["modules_timed"]
        cued = starts * (1 if params.start == "cued" else float("nan"))
        spins = params.node_count * params.samples
        return {
            "v_g": share[Kind.RECALLED],
            "v_m": sums["modules_recalled"] / (starts * params.module_count),
            "tau_g": sums["tau_g"].sum(axis=1) / sums["timed"].sum(axis=1),
            "tau_m": sums["tau_m"].sum(axis=1) / sums["modules_timed"].sum(axis=1),
            "delta_tau": whole[:, 0] - whole[:, 1],
            "delta_tau_m": single[:, 0] - single[:, 1],
            **{kind.key: share[kind] for kind in Kind if kind is not Kind.RECALLED},
            "f_mix": (same + diff) / spurious,
            "f_mix_same": same / spurious,
            "f_mix_diff": diff / spurious,
            "m": sums["agreement"] / (starts * spins),
            "v_cue": sums["cue_recalled"] / cued,
            "m_cue": sums["cue_agreement"] / (cued * spins),
        }

    def extras(self, params: RecallParams, sums: Mapping[str, Floats]) -> dict[str, Any]:
        """Counts, r_c, and P(m) with its errors."""
        extras = {
            "starts": int(sums["kinds"].sum()),
            "unconverged": int(sums["unconverged"].sum()),
            "r_c": params.r_c,
            **params.file_columns(),
        }
        for key, field in (("p_m", "overlaps"), ("p_m_module", "module_overlaps")):
            shares = sums[field] / sums[field][0].sum()
            error = shares.std(axis=0, ddof=1) / len(shares) ** 0.5 if len(shares) > 1 else None
            extras[key] = shares.mean(axis=0).tolist()
            extras[f"{key}_se"] = None if error is None else error.tolist()
        return extras

    def memory(self, params: RecallParams) -> int:
        """Links, weights and seats; states and their samples; patterns."""
        per_link = 150 if params.file else 30
        per_node = per_link * params.mean_degree + 680 + 130 * params.samples + 4 * params.patterns
        return int(params.node_count * per_node) + 2**24

    def usual_x(self, params: RecallParams) -> str:
        """A network from a file has no r; it is rewired instead."""
        return "rewire" if params.file else "r"

    def grid(self, params: RecallParams, name: str) -> tuple[Any, ...]:
        """For r, 20 values that are densest near r_c."""
        if name != "r":
            return super().grid(params, name)
        centre = _two_digits(min(params.r_c or 1 / 7, 1))
        near = [_two_digits(centre * sevenths / 7) for sevenths in _NEAR_CRITICAL]
        values = sorted({params.least_r, *(value for value in near if params.least_r < value < 1)})
        first, count = values[-1], 20 - len(values)
        far = {_two_digits(first ** (1 - step / count)) for step in range(1, count + 1)}
        return tuple(sorted({0.0, *values, *(value for value in far if value > first)}))

    def implied(self, given: Mapping[str, tuple[Any, ...]]) -> dict[str, Any]:
        """A file of patterns sets their length and number."""
        for value in given.get("pattern_set", ()):
            if isinstance(value, Source):
                count, length = pattern_shape(value)
                sized = any(isinstance(held, Source) for held in given.get("network", ()))
                return {"patterns": min(count, MAX_PATTERNS)} | ({} if sized else {"nodes": length})
        return {}


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")


RECALL = RecallModel()
MODEL = RECALL
"""The name under which `engine.api.models` looks for it."""

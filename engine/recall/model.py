"""Basin statistics as a model that can be swept: its measures, records and default grid."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from engine.base.parameters import Source
from engine.hebbian.kinds import Kind
from engine.hebbian.limits import MAX_PATTERNS
from engine.hebbian.params import RecallParams, pattern_shape
from engine.recall.compile_jobs import SWEEP_JOBS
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
    from engine.base.arrays import Floats  # keeps numpy out of --help


_MEASURES = (
    Measure(
        key="v_g",
        label="v_g",
        words="recall",
        meaning="fraction of starts that recall a stored pattern",
        is_fraction=True,
        is_percentage=True,
    ),
    Measure(
        key="v_m",
        label="v_m",
        words="module recall",
        meaning="fraction of modules that recall a stored pattern",
        is_fraction=True,
        is_percentage=True,
    ),
    Measure(
        key="tau_g",
        label="τ_g",
        words="time to settle",
        meaning="steps until the last module has settled",
    ),
    Measure(
        key="tau_m",
        label="τ_m",
        words="a module's time",
        meaning="steps until a module has settled",
    ),
    Measure(
        key="delta_tau",
        label="Δτ_g",
        words="extra time",
        meaning="how many more steps a run takes to a spurious state than to a stored pattern",
    ),
    Measure(
        key="delta_tau_m",
        label="Δτ_m",
        words="a module's extra time",
        meaning="how many more steps a module takes to a spurious state than to a stored pattern",
    ),
    Measure(
        key="mixed_same",
        label="mixed, same",
        meaning="fraction of starts that end in a mixture of patterns with equal signs",
        is_fraction=True,
        is_percentage=True,
    ),
    Measure(
        key="mixed_diff",
        label="mixed, diff",
        meaning="fraction of starts that end in a mixture of patterns with different signs",
        is_fraction=True,
        is_percentage=True,
    ),
    Measure(
        key="chimera",
        label="chimera",
        meaning="fraction of starts in which every module recalls, but the whole does not",
        is_fraction=True,
        is_percentage=True,
    ),
    Measure(
        key="other",
        label="other",
        meaning="fraction of starts that end in no stored pattern, mixture or chimera",
        is_fraction=True,
        is_percentage=True,
    ),
    Measure(
        key="f_mix",
        label="f_mix",
        words="mixtures",
        meaning="fraction of failed recalls that end in a mixture of patterns",
        is_fraction=True,
        is_percentage=True,
    ),
    Measure(
        key="f_mix_same",
        label="f_mix same",
        meaning="fraction of failed recalls that end in a mixture with equal signs",
        is_fraction=True,
        is_percentage=True,
    ),
    Measure(
        key="f_mix_diff",
        label="f_mix diff",
        meaning="fraction of failed recalls that end in a mixture with different signs",
        is_fraction=True,
        is_percentage=True,
    ),
    Measure(
        key="m",
        label="⟨m⟩",
        words="overlap",
        meaning="mean overlap of the final state with its nearest stored pattern",
        is_fraction=True,
    ),
    Measure(
        key="v_cue",
        label="v_cue",
        words="cued recall",
        meaning="fraction of cued starts that recall the cued pattern",
        is_fraction=True,
        is_percentage=True,
    ),
    Measure(
        key="m_cue",
        label="m_cue",
        words="cue overlap",
        meaning="mean overlap of the final state with the cued pattern",
    ),
)

_R_GRID_SIZE = 20
_SEVENTHS_OF_R_C = (0, 1, 2, 3, 3.5, 4, 5, 5.5, 6, 6.5, 7, 7.5, 8, 9, 10)
"""The first default values of r. The default network has r_c close to 1/7, so they are round."""
_FALLBACK_R_C = 1 / 7
"""The centre of the grid for a network that has no r_c."""

# Estimates of the memory of one unit, in bytes.
_BYTES_PER_GENERATED_LINK = 14  # the link, its weight and its seats
_BYTES_PER_DIRECTED_LINK = 20  # it is kept as an input and as an output
_BYTES_PER_FILE_LINK = 130
_BYTES_PER_NODE = 450
_BYTES_PER_NODE_AND_SAMPLE = 130
_BYTES_PER_NODE_AND_PATTERN = 4
_FIXED_BYTES = 2**24


@dataclass(frozen=True)
class RecallSampling(Sampling):
    """How many networks a grid point gets."""

    networks: int = repeats_param(
        40, "networks", "Number of networks at each grid point. Each has new patterns and starts."
    )
    precision: float = precision_param("v_g, v_m and the chosen measure")
    max_networks: int = repeats_limit_param("max networks")
    measure: str = measure_param(_MEASURES)


class RecallModel(Model):
    """The model of the Recall lab. A unit of work is one network with all its starts."""

    name = "recall"
    params = RecallParams
    sampling = RecallSampling
    x = "r"
    measures: ClassVar = {measure.key: measure for measure in _MEASURES}
    always_precise = ("v_g", "v_m")
    fields: ClassVar = FIELDS
    compile_jobs = SWEEP_JOBS

    def run(self, params: RecallParams, seed: int, index: int, stop: Stop = None) -> Floats:
        from engine.recall.measure import count_basins  # numba loads only when there is work

        return count_basins(params, seed, index, stop)

    def unit_seconds(self, params: RecallParams) -> float:
        seconds_per_link_and_start = 1e-10
        return seconds_per_link_and_start * params.nodes * params.degree * params.trials

    def estimate(self, params: RecallParams, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        kinds = sums["kinds"]
        starts = kinds.sum(axis=1)
        spurious = starts - kinds[:, Kind.RECALLED]
        mixed_same = kinds[:, Kind.MIXED_SAME]
        mixed_diff = kinds[:, Kind.MIXED_DIFF]
        # Column 0 has the mean time of those that did not recall, and column 1 of those that did.
        run_times = sums["tau_g"] / sums["timed"]
        module_times = sums["tau_m"] / sums["modules_timed"]
        spins = params.node_count * params.samples
        cued_starts = starts
        if params.start != "cued":
            cued_starts = starts * float("nan")  # the measures of the cue are undefined
        return {
            "v_g": kinds[:, Kind.RECALLED] / starts,
            "v_m": sums["modules_recalled"] / (starts * params.module_count),
            "tau_g": sums["tau_g"].sum(axis=1) / sums["timed"].sum(axis=1),
            "tau_m": sums["tau_m"].sum(axis=1) / sums["modules_timed"].sum(axis=1),
            "delta_tau": run_times[:, 0] - run_times[:, 1],
            "delta_tau_m": module_times[:, 0] - module_times[:, 1],
            "mixed_same": mixed_same / starts,
            "mixed_diff": mixed_diff / starts,
            "chimera": kinds[:, Kind.CHIMERA] / starts,
            "other": kinds[:, Kind.OTHER] / starts,
            "f_mix": (mixed_same + mixed_diff) / spurious,
            "f_mix_same": mixed_same / spurious,
            "f_mix_diff": mixed_diff / spurious,
            "m": sums["agreement"] / (starts * spins),
            "v_cue": sums["cue_recalled"] / cued_starts,
            "m_cue": sums["cue_agreement"] / (cued_starts * spins),
        }

    def trial_counts(self, params: RecallParams, total: Mapping[str, Floats]) -> dict[str, int]:
        starts = int(total["kinds"].sum())
        not_recalled = starts - int(total["kinds"][Kind.RECALLED])
        counts = dict.fromkeys(self.measures, starts)
        return counts | dict.fromkeys(("f_mix", "f_mix_same", "f_mix_diff"), not_recalled)

    def extras(self, params: RecallParams, sums: Mapping[str, Floats]) -> dict[str, Any]:
        p_m, p_m_se = _mean_histogram(sums["overlaps"])
        p_m_module, p_m_module_se = _mean_histogram(sums["module_overlaps"])
        return {
            "starts": int(sums["kinds"].sum()),
            "unconverged": int(sums["unconverged"].sum()),
            "r_c": params.r_c,
            **params.file_columns(),
            "p_m": p_m,
            "p_m_se": p_m_se,
            "p_m_module": p_m_module,
            "p_m_module_se": p_m_module_se,
        }

    def memory(self, params: RecallParams) -> int:
        bytes_per_link = _BYTES_PER_GENERATED_LINK
        if params.file:
            bytes_per_link = _BYTES_PER_FILE_LINK
        elif params.directed:
            bytes_per_link = _BYTES_PER_DIRECTED_LINK
        bytes_per_node = (
            bytes_per_link * params.mean_degree
            + _BYTES_PER_NODE
            + _BYTES_PER_NODE_AND_SAMPLE * params.samples
            + _BYTES_PER_NODE_AND_PATTERN * params.patterns
        )
        return int(params.node_count * bytes_per_node) + _FIXED_BYTES

    def usual_x(self, params: RecallParams) -> str:
        if params.file:
            return "rewire"  # a network from a file has no r
        return "r"

    def grid(self, params: RecallParams, name: str) -> tuple[Any, ...]:
        if name == "r":
            return _r_grid(params)
        return super().grid(params, name)

    def implied(self, given: Mapping[str, tuple[Any, ...]]) -> dict[str, Any]:
        pattern_files = _files_among(given.get("pattern_set", ()))
        if not pattern_files:
            return {}
        # A file of patterns sets their number, and also the size of a generated network.
        count, length = pattern_shape(pattern_files[0])
        implied = {"patterns": min(count, MAX_PATTERNS)}
        if not _files_among(given.get("network", ())):
            implied["nodes"] = length
        return implied


def _files_among(values: tuple[Any, ...]) -> list[Source]:
    return [value for value in values if isinstance(value, Source)]


def _mean_histogram(counts: Floats) -> tuple[list[float], list[float] | None]:
    """The mean of the networks' histograms as fractions, and its standard errors.

    ``counts`` has a row for each network. A single network gives no errors.
    """
    networks = len(counts)
    fractions = counts / counts[0].sum()  # every network has the same total
    mean = fractions.mean(axis=0).tolist()
    if networks == 1:
        return mean, None
    errors = fractions.std(axis=0, ddof=1) / networks**0.5
    return mean, errors.tolist()


def _r_grid(params: RecallParams) -> tuple[float, ...]:
    """About 20 values of r from 0 to 1. They are densest near r_c, where recall peaks."""
    centre = _round_to_two_digits(min(params.r_c or _FALLBACK_R_C, 1))
    values = {params.least_r}
    for sevenths in _SEVENTHS_OF_R_C:
        r = _round_to_two_digits(centre * sevenths / 7)
        if params.least_r < r < 1:
            values.add(r)

    # The remaining values go on to 1 in equal ratios.
    last_near = max(values)
    remaining = _R_GRID_SIZE - len(values)
    for step in range(1, remaining + 1):
        r = _round_to_two_digits(last_near ** (1 - step / remaining))
        if r > last_near:
            values.add(r)
    return tuple(sorted({0.0, *values}))


def _round_to_two_digits(value: float) -> float:
    return float(f"{value:.2g}")


RECALL = RecallModel()
MODEL = RECALL
"""The name under which `engine.api.models` looks for it."""

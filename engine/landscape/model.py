"""Landscapes as a model that can be swept: its measures, records and default grids."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from engine.base.parameters import Source, param
from engine.hebbian.limits import MAX_PATTERNS
from engine.hebbian.params import pattern_shape
from engine.landscape.limits import MAX_BETA, MAX_LISTED, MIN_BETA
from engine.landscape.memory import unit_bytes
from engine.landscape.params import LandscapeParams
from engine.landscape.record import FIELDS, FOLLOWED, SKETCH_NUMBERS, decode_sketch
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

_RANKS = ("largest", "second largest", "third largest", "fourth largest")
_MEASURES = (
    Measure(key="count", label="attractors", meaning="number of attractors found"),
    Measure(key="entropy", label="entropy", meaning="entropy of the basins' shares, in bits"),
    *(
        Measure(
            key=f"share_{number}",
            label=f"share {number}",
            meaning=f"fraction of starts that end in the {rank} basin",
            is_fraction=True,
        )
        for number, rank in enumerate(_RANKS, 1)
    ),
    Measure(
        key="unseen",
        label="unseen",
        meaning="estimated fraction of starts whose attractor has not been found",
        is_fraction=True,
    ),
    Measure(key="null_count", label="null attractors", meaning="count with shuffled couplings"),
    Measure(key="null_entropy", label="null entropy", meaning="entropy with shuffled couplings"),
    Measure(
        key="null_share_1",
        label="null share 1",
        meaning="largest share with shuffled couplings",
        is_fraction=True,
    ),
    Measure(
        key="null_unseen",
        label="null unseen",
        meaning="unseen fraction with shuffled couplings",
        is_fraction=True,
    ),
)

_MULTIPLES_OF_R_C = (0, 0.15, 0.3, 0.45, 0.6, 0.8, 1, 1.4, 2, 3.5)
_FALLBACK_R_C = 1 / 7
_MULTIPLES_OF_CRITICAL = (0.5, 0.8, 1.1, 1.3, 1.6, 2, 3, 4.5)
_BETAS_TIMES_ROOT_N = (0.2, 0.28, 0.33, 0.39, 0.44, 0.5, 0.6, 0.7)
"""For standardised couplings, whose largest eigenvalue is 2√N or somewhat more."""


@dataclass(frozen=True)
class LandscapeSampling(Sampling):
    """The repeats of a sweep, and how much is reported of a single landscape."""

    networks: int = repeats_param(
        4,
        "networks",
        "Number of repeats at each point of a sweep. Each has a new network of the model, or for "
        "your own data new starts and a new null.",
    )
    precision: float = precision_param("the chosen measure")
    max_networks: int = repeats_limit_param("max networks")
    measure: str = measure_param(_MEASURES)
    top: int = param(
        default=100,
        label="listed",
        help="List at most this many attractors. The count and the entropy still cover all.",
        low=1,
        high=MAX_LISTED,
        sweepable=False,
        group="Results",
        advanced=True,
    )
    attractor: int = param(
        default=1,
        label="attractor",
        help="The attractor, by its rank, into which a start is shown falling.",
        low=1,
        high=MAX_LISTED,
        step=1,
        sweepable=False,
        group="Results",
    )
    leading: int = param(
        default=4,
        label="tested",
        help="Measure the robustness of this many of the largest attractors.",
        low=0,
        high=1000,
        step=1,
        sweepable=False,
        group="Results",
        advanced=True,
    )
    resample: bool = param(
        default=True,
        label="resample",
        help="Test a fit to series with a block bootstrap, and with a null of shifted series.",
        sweepable=False,
        group="Results",
        advanced=True,
    )
    resamples: int = param(
        default=0,
        label="resamples",
        help="Number of fits for the bootstrap, and for the null. auto is 100, or 20 above 14 "
        "variables.",
        low=0,
        high=100_000,
        zero="auto",
        sweepable=False,
        group="Results",
        advanced=True,
    )
    block: int = param(
        default=0,
        label="block",
        help="Length of the bootstrap's blocks, in samples. It should exceed the time over which "
        "the series are correlated. auto is the square root of a file's length.",
        low=0,
        high=10**7,
        zero="auto",
        sweepable=False,
        group="Results",
        advanced=True,
    )
    first_sample: int = param(
        default=1,
        label="path from",
        help="The first sample whose path through the basins is drawn. Files lie end to end.",
        low=1,
        high=10**8,
        step=100,
        sweepable=False,
        group="Results",
    )
    window: int = param(
        default=100,
        label="path length",
        help="Number of samples whose path through the basins is drawn.",
        low=2,
        high=10**6,
        sweepable=False,
        group="Results",
        advanced=True,
    )


class LandscapeModel(Model):
    """The model of the Landscape lab. A unit of work is one landscape, with its null."""

    name = "landscape"
    params = LandscapeParams
    sampling = LandscapeSampling
    x = "r"
    measures: ClassVar = {measure.key: measure for measure in _MEASURES}
    fields: ClassVar = FIELDS

    def run(self, params: LandscapeParams, seed: int, index: int, stop: Stop = None) -> Floats:
        from engine.landscape.measure import measure_landscape  # numba loads only for work

        return measure_landscape(params, seed, index, stop)

    def estimate(self, params: LandscapeParams, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        repeats = sums["landscapes"]
        nulls = repeats
        if params.is_model:
            nulls = repeats * math.nan  # the model's null is r = 1
        estimates = {name: sums[name] / repeats for name in ("count", "entropy")}
        for rank in range(len(_RANKS)):
            estimates[f"share_{rank + 1}"] = sums["shares"][:, rank] / repeats
        return {
            **estimates,
            "unseen": sums["unseen"] / repeats,
            "null_count": sums["null_count"] / nulls,
            "null_entropy": sums["null_entropy"] / nulls,
            "null_share_1": sums["null_share"] / nulls,
            "null_unseen": sums["null_unseen"] / nulls,
        }

    def extras(self, params: LandscapeParams, sums: Mapping[str, Floats]) -> dict[str, Any]:
        shares = []
        states = []
        if not params.is_model:  # the model has other patterns in every network
            shares = [share for share in sums["shares"][0].tolist() if share]
            sketches = sums["sketches"][0].reshape(FOLLOWED, SKETCH_NUMBERS)[: len(shares)]
            states = [decode_sketch(sketch.tolist(), params.spin_count) for sketch in sketches]
        return {
            "nodes": params.spin_count,
            "dynamics": params.rule,
            "exact": bool(sums["exact"].all()),
            "starts": int(sums["starts"].sum()),
            "unconverged": int(sums["unconverged"].sum()),
            "shares": sums["shares"].mean(axis=0).tolist(),
            "leading_states": states,
            "leading_shares": shares,
        }

    def trial_counts(self, params: LandscapeParams, total: Mapping[str, Floats]) -> dict[str, int]:
        return {measure.key: int(total["starts"]) for measure in _MEASURES if measure.is_fraction}

    def memory(self, params: LandscapeParams) -> int:
        return unit_bytes(params, FOLLOWED)

    def usual_x(self, params: LandscapeParams) -> str:
        if params.file:
            return "rewire"
        if params.is_model:
            return "r"
        if params.rule == "graded":
            return "beta"
        return "between"

    def grid(self, params: LandscapeParams, name: str) -> tuple[Any, ...]:
        if name == "r":
            centre = params.r_c or _FALLBACK_R_C
            values = {min(_two_digits(centre * multiple), 1.0) for multiple in _MULTIPLES_OF_R_C}
            return tuple(sorted({*values, 1.0}))
        if name == "beta" and params.standardise and params.couplings != "none":
            root = math.sqrt(params.spin_count)
            return tuple(_two_digits(value / root) for value in _BETAS_TIMES_ROOT_N)
        if name == "beta" and params.couplings != "none" and params.header.critical_beta:
            critical = params.header.critical_beta
            betas = [_two_digits(critical * multiple) for multiple in _MULTIPLES_OF_CRITICAL]
            if betas[0] >= MIN_BETA and betas[-1] <= MAX_BETA:
                return tuple(betas)
        return super().grid(params, name)

    def implied(self, given: Mapping[str, tuple[Any, ...]]) -> dict[str, Any]:
        # As in Recall, a file of patterns sets their number and the size of a generated network.
        files = [value for value in given.get("pattern_set", ()) if isinstance(value, Source)]
        if not files:
            return {}
        count, length = pattern_shape(files[0])
        implied = {"patterns": min(count, MAX_PATTERNS)}
        if not any(isinstance(value, Source) for value in given.get("network", ())):
            implied["nodes"] = length
        return implied


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")


LANDSCAPE = LandscapeModel()
MODEL = LANDSCAPE
"""The name under which `engine.api.models` looks for it."""

"""The lattice as a model that can be swept.

With m the magnetisation per spin, e the energy per spin, and ⟨ ⟩ the mean over all measured
sweeps of all runs:

    susceptibility        χ = L² (⟨m²⟩ − ⟨|m|⟩²) / T
    Binder cumulant       U = 1 − ⟨m⁴⟩ / 3⟨m²⟩²
    specific heat         C = L² (⟨e²⟩ − ⟨e⟩²) / T²
    autocorrelation time  τ = B var(mean of |m| over a block of B sweeps) / 2 var(|m|)

`engine.lattice.glauber` has the dynamics, and names the paper.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from engine.base.parameters import param
from engine.lattice.params import BLOCKS, MAX_TEMPERATURE, LatticeParams, round_temperature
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
    Measure("susceptibility", "χ", "susceptibility, L² (⟨m²⟩ − ⟨|m|⟩²) / T"),
    Measure("abs_magnetisation", "|m|", "mean absolute magnetisation per spin", is_fraction=True),
    Measure("binder", "Binder", "Binder cumulant, 1 − ⟨m⁴⟩ / 3⟨m²⟩²"),
    Measure("energy_per_spin", "energy", "mean energy per spin"),
    Measure("specific_heat", "heat", "specific heat, L² (⟨e²⟩ − ⟨e⟩²) / T²"),
    Measure(
        "tau", "τ", "autocorrelation time of |m| in Monte Carlo sweeps, at most 1/20 of the run"
    ),
)
_MIN_AUTOCORRELATION_TIMES = 40
_MIN_SWEEPS_FOR_TAU = 4 * BLOCKS

_T_C_MULTIPLES = (0.5, 0.7, 0.82, 0.9, 0.94, 0.97, 1, 1.03, 1.06, 1.1, 1.16, 1.25, 1.5)
"""The default temperatures, which are densest where the transition is likely to be."""
_FAR_APART = 1.25
"""Curves whose T_c differ by more than this factor share a wide grid instead."""
_WIDE_GRID_POINTS = 30
_MAX_GUESSES = 50


@dataclass(frozen=True)
class LatticeSampling(Sampling):
    """How many runs each point of a sweep gets, and how the functional network is made."""

    repeats_name: ClassVar[str] = "runs"

    runs: int = repeats_param(
        8,
        "runs",
        "Number of independent runs at each point. Errors come from the spread between runs, so "
        "correlations within a run do not make them too small.",
    )
    precision: float = precision_param("the chosen measure")
    max_runs: int = repeats_limit_param("max runs")
    measure: str = measure_param(_MEASURES)
    protocol: str = param(
        default="quench",
        label="protocol",
        help="When the spins are recorded for the functional network. quench: straight after a "
        "random start. equilibrium: after the chosen start and the burn-in.",
        choices=("quench", "equilibrium"),
        sweepable=False,
        group="Functional network",
    )
    ensemble: int = param(
        default=10,
        label="ensemble",
        help="Number of runs over which each spin's series is averaged for the functional network.",
        low=1,
        high=1000,
        step=1,
        sweepable=False,
        group="Functional network",
        advanced=True,
    )
    length: int = param(
        default=200,
        label="length",
        help="Number of Monte Carlo sweeps that are recorded for the functional network.",
        low=4,
        high=8000,
        step=50,
        sweepable=False,
        group="Functional network",
        advanced=True,
    )
    threshold: float = param(
        default=0.2,
        label="threshold",
        help="Two spins are linked if the Pearson correlation of their series is above this.",
        low=0,
        high=1,
        step=0.05,
        sweepable=False,
        group="Functional network",
    )


class LatticeModel(Model):
    """One repeat is one run: a burn-in, and then a measurement after every sweep."""

    name = "lattice"
    params = LatticeParams
    sampling = LatticeSampling
    x = "temperature"
    measures: ClassVar = {measure.key: measure for measure in _MEASURES}
    # Apart from the count of runs, each field is a mean over the sweeps of one run.
    fields: ClassVar = {
        "runs": 1,
        "m": 1,  # |m|
        "m2": 1,
        "m4": 1,
        "e": 1,
        "e2": 1,
        "blocks": 1,  # the square of a block's mean |m|
    }

    def run(self, params: LatticeParams, seed: int, index: int, stop: Stop = None) -> Floats:
        from engine.lattice.measure import measure_run  # numba loads only when there is work

        return measure_run(params, seed, index, stop)

    def unit_seconds(self, params: LatticeParams) -> float:
        # A flip changes the field of every spin in range.
        spins = params.side**2
        in_range = spins
        if params.cutoff:
            in_range = min(spins, round(2 * params.cutoff) ** 2)
        seconds_per_update = 2e-8 + 3.5e-11 * in_range
        return seconds_per_update * spins * (params.burn_in + params.sweeps)

    def estimate(self, params: LatticeParams, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        # Moments are averaged over the runs first. Variances of single runs would be biased low.
        mean = {field: sums[field] / sums["runs"] for field in self.fields}
        # Rounding can make a variance slightly negative.
        m_variance = (mean["m2"] - mean["m"] * mean["m"]).clip(0)
        e_variance = (mean["e2"] - mean["e"] * mean["e"]).clip(0)
        block_variance = (mean["blocks"] - mean["m"] * mean["m"]).clip(0)
        spins = params.side**2
        block_length = params.sweeps / BLOCKS
        return {
            "susceptibility": spins * m_variance / params.temperature,
            "abs_magnetisation": mean["m"],
            "binder": 1 - mean["m4"] / (3 * mean["m2"] * mean["m2"]),
            "energy_per_spin": mean["e"],
            "specific_heat": spins * e_variance / params.temperature**2,
            "tau": block_length * block_variance / (2 * m_variance),
        }

    def too_short(self, params: Any, tau: float) -> bool:
        """Whether a run lasts so few autocorrelation times that its start may bias it."""
        if params.sweeps < _MIN_SWEEPS_FOR_TAU:
            return False
        return bool(params.sweeps < _MIN_AUTOCORRELATION_TIMES * tau)

    def memory(self, params: LatticeParams) -> int:
        table_bytes = 1000 * params.side**2  # the couplings, and the arrays used to make them
        spare_bytes = 2**24
        return table_bytes + spare_bytes

    def grid(self, params: LatticeParams, name: str) -> tuple[Any, ...]:
        return self.family_grid([params], params, name)

    def family_grid(self, members: Sequence[Any], base: Any, name: str) -> tuple[Any, ...]:
        if name != "temperature":
            return super().grid(base, name)
        guesses = [member.rough_t_c for member in members[:_MAX_GUESSES]]
        if max(guesses) > _FAR_APART * min(guesses):
            temperatures = _geometric_grid(0.7 * min(guesses), 1.3 * max(guesses))
        else:
            temperatures = [max(guesses) * multiple for multiple in _T_C_MULTIPLES]
        rounded = {min(round_temperature(value), MAX_TEMPERATURE) for value in temperatures}
        return tuple(sorted(rounded))


def _geometric_grid(low: float, high: float) -> list[float]:
    intervals = _WIDE_GRID_POINTS - 1
    return [low * (high / low) ** (index / intervals) for index in range(_WIDE_GRID_POINTS)]


LATTICE = LatticeModel()
MODEL = LATTICE
"""The name under which `engine.api.models` looks for the model."""

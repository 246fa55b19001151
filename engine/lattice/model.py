"""The lattice as a model that can be swept."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from engine.base.parameters import param
from engine.lattice.params import BLOCKS, LatticeParams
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
    Measure("susceptibility", "χ", "L² (⟨m²⟩ − ⟨|m|⟩²) / T"),
    Measure("abs_magnetisation", "|m|", "mean absolute magnetisation per spin", is_fraction=True),
    Measure("binder", "Binder", "1 − ⟨m⁴⟩ / 3⟨m²⟩²"),
    Measure("energy_per_spin", "energy", "mean energy per spin"),
    Measure("specific_heat", "heat", "L² (⟨e²⟩ − ⟨e⟩²) / T²"),
    Measure(
        "tau", "τ", "autocorrelation time of |m|, in sweeps; at most a twentieth of a run shows"
    ),
)
_AROUND = (0.5, 0.7, 0.82, 0.9, 0.94, 0.97, 1, 1.03, 1.06, 1.1, 1.16, 1.25, 1.5)


@dataclass(frozen=True)
class LatticeSampling(Sampling):
    """How many runs a grid point gets, and how the functional network is made."""

    repeats_name: ClassVar[str] = "runs"

    runs: int = repeats_param(
        8, "runs",
        "Independent runs at each grid point. Errors are taken across them, and so allow for "
        "autocorrelation.",
    )  # fmt: skip
    precision: float = precision_param("the chosen measure")
    max_runs: int = repeats_limit_param("max runs")
    measure: str = measure_param(_MEASURES)
    protocol: str = param(
        "quench", "protocol",
        "For the functional network. quench: record from a random start on. equilibrium: from "
        "the chosen start, after the burn-in.",
        choices=("quench", "equilibrium"), sweepable=False,
    )  # fmt: skip
    ensemble: int = param(
        10, "ensemble", "Runs whose spin series are averaged for the functional network.",
        low=1, high=1000, step=1, sweepable=False,
    )  # fmt: skip
    length: int = param(
        200, "length", "Sweeps in those series.", low=4, high=8000, step=50, sweepable=False
    )  # fmt: skip
    threshold: float = param(
        0.2, "threshold", "Two spins are linked if the Pearson r of their series is above this.",
        low=0, high=1, step=0.05, sweepable=False,
    )  # fmt: skip


class LatticeModel(Model):
    """A unit is one run."""

    name = "lattice"
    params = LatticeParams
    sampling = LatticeSampling
    x = "temperature"
    measures: ClassVar = {measure.key: measure for measure in _MEASURES}
    # Each is a run's mean, but for the count of runs; blocks is that of the squared block means.
    fields: ClassVar = dict.fromkeys(("runs", "m", "m2", "m4", "e", "e2", "blocks"), 1)

    def run(self, params: LatticeParams, seed: int, index: int, stop: Stop = None) -> Floats:
        """Burn in, and measure after every sweep."""
        from engine.lattice.measure import measure_run  # numba loads only when there is work

        return measure_run(params, seed, index, stop)

    def estimate(self, params: LatticeParams, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        """Moments are pooled over the runs before they are combined."""
        m, m2, m4, e, e2, blocks = (sums[key] / sums["runs"] for key in list(self.fields)[1:])
        spins, spread = params.side**2, (m2 - m * m).clip(0)
        return {
            "susceptibility": spins * spread / params.temperature,
            "abs_magnetisation": m,
            "binder": 1 - m4 / (3 * m2 * m2),
            "energy_per_spin": e,
            "specific_heat": spins * (e2 - e * e).clip(0) / params.temperature**2,
            "tau": params.sweeps / BLOCKS * (blocks - m * m).clip(0) / (2 * spread),
        }

    def too_short(self, params: Any, tau: float) -> bool:
        """Whether a run is under 40 autocorrelation times, and so may be biased by its start."""
        return bool(40 * tau > params.sweeps >= 4 * BLOCKS)

    def memory(self, params: LatticeParams) -> int:
        """The table of couplings, and its making."""
        return 1000 * params.side**2 + 2**24

    def grid(self, params: LatticeParams, name: str) -> tuple[Any, ...]:
        """Temperatures are densest where the transition is likely to be."""
        return self.family_grid([params], params, name)

    def family_grid(self, members: Sequence[Any], base: Any, name: str) -> tuple[Any, ...]:
        """Curves with transitions far apart share a wider, even grid."""
        if name != "temperature":
            return super().grid(base, name)
        guesses = [member.rough_t_c for member in members[:50]]
        low, high = min(guesses), max(guesses)
        values = [high * factor for factor in _AROUND]
        if high > 1.25 * low:
            values = [0.7 * low * (1.3 * high / (0.7 * low)) ** (at / 29) for at in range(30)]
        return tuple(sorted({min(max(float(f"{value:.3g}"), 0.001), 1e6) for value in values}))


LATTICE = LatticeModel()
MODEL = LATTICE
"""The name under which `engine.api.models` looks for it."""

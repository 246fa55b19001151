"""The analyses that the Lattice tab and ``modtui lattice`` ask for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.analysis.measures import DegreeProfile, measure_network, profile_of
from engine.base.arrays import Floats, Spins
from engine.base.errors import InputError
from engine.base.seeds import unit_key
from engine.lattice.critical import scan
from engine.lattice.functional import EnsembleParams, FunctionalNetwork, functional_network
from engine.lattice.live import Frame, LiveRun
from engine.lattice.params import PAPER_T_C, LatticeParams
from engine.runtime.context import RunContext, cache_last_result

REGIMES = {"below": 0.5, "near": 1.0, "above": 1.5}
"""Temperatures as multiples of T_c."""
MAX_SERIES = 2**22
_SCAN_RUNS = 4


@dataclass(frozen=True, eq=False)
class Regime:
    """One exponent at one temperature."""

    exponent: float
    name: str
    temperature: float
    picture: Spins
    magnetisation: float
    """Mean |m| at the end of the runs."""
    density: float


@dataclass(frozen=True, eq=False)
class Summary:
    """A functional network with its measures."""

    functional: FunctionalNetwork
    profile: DegreeProfile


@cache_last_result
def network(context: RunContext, params: LatticeParams, how: EnsembleParams) -> FunctionalNetwork:
    """The functional network at the current values."""
    return functional_network(context, params, how)


def summary(context: RunContext, params: LatticeParams, how: EnsembleParams) -> Summary:
    """Its measures against degree."""
    functional = network(context, params, how)
    context.report("measures", 0, 1)
    return Summary(
        functional,
        profile_of(measure_network(functional.network, how.seed, context.stop), context.stop),
    )


@cache_last_result
def critical_temperatures(
    context: RunContext, params: LatticeParams, seed: int
) -> dict[int, float]:
    """Measured for each of the paper's three exponents."""
    return {n: scan(context, params.replace(exponent=n), seed, _SCAN_RUNS)[0] for n in PAPER_T_C}


def regimes(context: RunContext, params: LatticeParams, how: EnsembleParams) -> list[Regime]:
    """Below, near and above the measured T_c of each exponent."""
    found = []
    for exponent, t_c in critical_temperatures(context, params, how.seed).items():
        for name, factor in REGIMES.items():
            temperature = max(float(f"{t_c * factor:.3g}"), 0.001)
            made = functional_network(
                context, params.replace(exponent=exponent, temperature=temperature), how
            )
            end = float(made.magnetisation[-1])
            found.append(Regime(exponent, name, temperature, made.picture, end, made.density))
    return found


def last_frame(context: RunContext, params: LatticeParams, seed: int) -> Frame:
    """The grid point's first run, at its end."""
    watch = LiveRun(params, seed)
    watch.advance(params.burn_in + params.sweeps, context.stop)
    return watch.frame()


def magnetisation_series(context: RunContext, params: LatticeParams, seed: int) -> Floats:
    """Rows of magnetisation and energy: the measured sweeps of the grid point's first run."""
    from engine.lattice.measure import advance_far, burnt_in

    if params.sweeps > MAX_SERIES:
        raise InputError(f"a series is kept for at most {MAX_SERIES:,} sweeps")
    lattice = burnt_in(params, unit_key(seed, params, 0), context.stop)
    return np.hstack(list(advance_far(lattice, params.sweeps, context.stop)))

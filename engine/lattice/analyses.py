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
from engine.lattice.params import PAPER_T_C, LatticeParams, round_temperature
from engine.runtime.context import RunContext, cache_last_result

REGIMES = {"below": 0.5, "near": 1.0, "above": 1.5}
"""The temperature of each regime, as a multiple of T_c."""
MAX_SERIES = 2**22
_SCAN_RUNS = 4


@dataclass(frozen=True, eq=False)
class Regime:
    """The lattice with one exponent, at a temperature below, near or above its T_c."""

    exponent: float
    name: str
    temperature: float
    picture: Spins
    magnetisation: float
    """The mean |m| at the end of the runs."""
    density: float
    """The density of the functional network."""


@dataclass(frozen=True, eq=False)
class Summary:
    """A functional network with its measures against degree."""

    functional: FunctionalNetwork
    profile: DegreeProfile


@cache_last_result
def network(
    context: RunContext, params: LatticeParams, sampling: EnsembleParams
) -> FunctionalNetwork:
    """The functional network, kept so that several views can share it."""
    return functional_network(context, params, sampling)


def summary(context: RunContext, params: LatticeParams, sampling: EnsembleParams) -> Summary:
    """The functional network and its measures against degree."""
    functional = network(context, params, sampling)
    context.report("measures", 0, 1)
    measures = measure_network(functional.network, sampling.seed, context.stop)
    return Summary(functional, profile_of(measures, context.stop))


@cache_last_result
def critical_temperatures(
    context: RunContext, params: LatticeParams, seed: int
) -> dict[int, float]:
    """The measured T_c for each of the paper's three exponents."""
    temperatures = {}
    for exponent in PAPER_T_C:
        t_c, _ = scan(context, params.replace(exponent=exponent), seed, _SCAN_RUNS)
        temperatures[exponent] = t_c
    return temperatures


def regimes(context: RunContext, params: LatticeParams, sampling: EnsembleParams) -> list[Regime]:
    """The lattice below, near and above the measured T_c of each exponent."""
    results = []
    for exponent, t_c in critical_temperatures(context, params, sampling.seed).items():
        for name, multiple in REGIMES.items():
            temperature = round_temperature(t_c * multiple)
            regime_params = params.replace(exponent=exponent, temperature=temperature)
            functional = functional_network(context, regime_params, sampling)
            regime = Regime(
                exponent=exponent,
                name=name,
                temperature=temperature,
                picture=functional.picture,
                magnetisation=float(functional.magnetisation[-1]),
                density=functional.density,
            )
            results.append(regime)
    return results


def last_frame(context: RunContext, params: LatticeParams, seed: int) -> Frame:
    """The end of the first run that a parameter sweep makes with these parameters."""
    run = LiveRun(params, seed)
    run.advance(params.burn_in + params.sweeps, context.stop)
    return run.frame()


def magnetisation_series(context: RunContext, params: LatticeParams, seed: int) -> Floats:
    """Two rows, magnetisation and energy, over the measured sweeps of the first run."""
    from engine.lattice.measure import advance_in_chunks, burnt_in

    if params.sweeps > MAX_SERIES:
        raise InputError(
            f"{params.sweeps:,} Monte Carlo sweeps are too many to keep as a series: the limit is "
            f"{MAX_SERIES:,}"
        )
    lattice = burnt_in(params, unit_key(seed, params, 0), context.stop)
    chunks = list(advance_in_chunks(lattice, params.sweeps, context.stop))
    return np.hstack(chunks)

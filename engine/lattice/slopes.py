"""Slopes against degree for the lattice's functional networks."""

from __future__ import annotations

from collections.abc import Mapping

from engine.analysis.measures import (
    measure_network,
)
from engine.analysis.slopes import SlopeRow, fit_slopes
from engine.lattice.analyses import REGIMES, critical_temperatures
from engine.lattice.functional import EnsembleParams, functional_network
from engine.lattice.params import LatticeParams
from engine.runtime.context import RunContext, cache_last_result


@cache_last_result
def rows_at_measured_t_c(
    context: RunContext, params: LatticeParams, how: EnsembleParams
) -> list[SlopeRow]:
    """The rows below and near the measured T_c of each exponent."""
    found = critical_temperatures(context, params, how.seed)
    temperatures = {
        name: {n: t_c * REGIMES[name] for n, t_c in found.items()} for name in ("below", "near")
    }
    return model_rows(context, params, how, temperatures)


def model_rows(
    context: RunContext,
    params: LatticeParams,
    how: EnsembleParams,
    temperatures: Mapping[str, Mapping[int, float]],
) -> list[SlopeRow]:
    """One network for each regime and exponent; errors are those of the fits."""
    rows: list[SlopeRow] = []
    for regime, held in temperatures.items():
        for exponent, exact in held.items():
            temperature = max(float(f"{exact:.3g}"), 0.001)
            network = functional_network(
                context, params.replace(exponent=exponent, temperature=temperature), how
            ).network
            context.report("lattice networks", len(rows), len(temperatures) * len(held))
            measures = measure_network(network, how.seed, context.stop)
            slopes = fit_slopes([measures], context.stop)
            label = f"n={exponent} {regime} T={temperature:g}"
            rows.append(SlopeRow(label, 1, network.edges, slopes, measures.note))
    return rows

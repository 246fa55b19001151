"""The lattice's rows of Table I: slopes against degree in its functional networks."""

from __future__ import annotations

from collections.abc import Mapping

from engine.analysis.measures import degree_curves, measure_network
from engine.analysis.slopes import SlopeRow, fit_slopes
from engine.lattice.analyses import REGIMES, critical_temperatures
from engine.lattice.functional import EnsembleParams, functional_network
from engine.lattice.params import LatticeParams, round_temperature
from engine.runtime.context import RunContext, cache_last_result


@cache_last_result
def rows_at_measured_t_c(
    context: RunContext, params: LatticeParams, sampling: EnsembleParams
) -> list[SlopeRow]:
    """The rows below and near the measured T_c of each exponent."""
    measured = critical_temperatures(context, params, sampling.seed)
    temperatures = {}
    for regime in ("below", "near"):
        multiple = REGIMES[regime]
        temperatures[regime] = {exponent: t_c * multiple for exponent, t_c in measured.items()}
    return model_rows(context, params, sampling, temperatures)


def model_rows(
    context: RunContext,
    params: LatticeParams,
    sampling: EnsembleParams,
    temperatures: Mapping[str, Mapping[int, float]],
) -> list[SlopeRow]:
    """One row for each temperature, given by regime and exponent.

    A row comes from a single network, so its errors are only those of the fits.
    """
    row_count = sum(len(by_exponent) for by_exponent in temperatures.values())
    rows: list[SlopeRow] = []
    for regime, by_exponent in temperatures.items():
        for exponent, exact_temperature in by_exponent.items():
            temperature = round_temperature(exact_temperature)
            row_params = params.replace(exponent=exponent, temperature=temperature)
            network = functional_network(context, row_params, sampling).network
            context.report("lattice networks", len(rows), row_count)
            measures = measure_network(network, sampling.seed, context.stop)
            row = SlopeRow(
                label=f"n={exponent} {regime} T={temperature:g}",
                networks=1,
                edges=network.edges,
                slopes=fit_slopes([measures], context.stop),
                note=measures.note,
                curves=degree_curves([measures]),
            )
            rows.append(row)
    return rows

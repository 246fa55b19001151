"""Slopes against degree for the lattice's functional networks."""

from __future__ import annotations

from collections.abc import Mapping

from engine.analysis.measures import (
    measure_network,
)
from engine.analysis.slopes import Row, fit_slopes
from engine.lattice.analyses import REGIMES, critical_temperatures
from engine.lattice.functional import Protocol, functional_network
from engine.lattice.params import LatticeParams
from engine.runtime.context import Work, remembered


@remembered
def rows_at_measured_t_c(work: Work, params: LatticeParams, how: Protocol) -> list[Row]:
    """The rows below and near the measured T_c of each exponent."""
    found = critical_temperatures(work, params, how.seed)
    temperatures = {
        name: {n: t_c * REGIMES[name] for n, t_c in found.items()} for name in ("below", "near")
    }
    return model_rows(work, params, how, temperatures)


def model_rows(
    work: Work,
    params: LatticeParams,
    how: Protocol,
    temperatures: Mapping[str, Mapping[int, float]],
) -> list[Row]:
    """One network for each regime and exponent; errors are those of the fits."""
    rows: list[Row] = []
    for regime, held in temperatures.items():
        for exponent, exact in held.items():
            temperature = max(float(f"{exact:.3g}"), 0.001)
            network = functional_network(
                work, params.replace(exponent=exponent, temperature=temperature), how
            ).network
            work.report("lattice networks", len(rows), len(temperatures) * len(held))
            measures = measure_network(network, how.seed, work.stop)
            slopes = fit_slopes([measures], work.stop)
            label = f"n={exponent} {regime} T={temperature:g}"
            rows.append(Row(label, 1, network.edges, slopes, measures.note))
    return rows

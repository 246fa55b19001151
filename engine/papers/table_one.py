"""Table I of Gund and Singh: slopes against degree, for the lattice and for recorded series."""

from __future__ import annotations

from engine.analysis.slopes import SlopeRow
from engine.lattice.functional import EnsembleParams
from engine.lattice.params import LatticeParams
from engine.lattice.slopes import rows_at_measured_t_c
from engine.runtime.context import RunContext
from engine.signal.analyses import SeriesRequest
from engine.signal.slopes import data_rows


def table_one(
    context: RunContext,
    params: LatticeParams,
    ensemble: EnsembleParams,
    request: SeriesRequest | None,
) -> list[SlopeRow]:
    """The lattice below and near its measured T_c, then the series by condition."""
    # The series come first, so that a bad file is refused before the slow part.
    series_rows = []
    if request:
        series_rows = data_rows(context, request)
    return [*rows_at_measured_t_c(context, params, ensemble), *series_rows]

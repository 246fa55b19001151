"""Table I of Gund and Singh: slopes against degree, for the lattice and for recorded series."""

from __future__ import annotations

from engine.analysis.slopes import Row
from engine.lattice.functional import Protocol
from engine.lattice.params import LatticeParams
from engine.lattice.slopes import rows_at_measured_t_c
from engine.runtime.context import Work
from engine.signal.analyses import Study
from engine.signal.slopes import data_rows


def table_one(work: Work, params: LatticeParams, how: Protocol, study: Study | None) -> list[Row]:
    """The lattice below and near its measured T_c, then the series by condition."""
    data = data_rows(work, study) if study else []
    return [*rows_at_measured_t_c(work, params, how), *data]

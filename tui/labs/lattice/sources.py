"""The analyses behind the views."""

from __future__ import annotations

from typing import Any

from engine.lattice.analyses import last_frame, magnetisation_series, network, regimes, summary
from engine.lattice.functional import EnsembleParams
from engine.lattice.model import LatticeSampling
from engine.lattice.params import LatticeParams
from engine.runtime.context import Task


def analysis(kind: str, params: LatticeParams, sampling: LatticeSampling) -> Task[Any]:
    """The call behind a kind of view."""
    from engine.papers.table_one import table_one

    how = sampling.part(EnsembleParams)
    general = params.replace(temperature=LatticeParams.temperature, exponent=LatticeParams.exponent)
    calls: dict[str, tuple[Any, ...]] = {
        "frame": (last_frame, params, how.seed),
        "network": (network, params, how),
        "summary": (summary, params, how),
        "regimes": (regimes, general, how),
        "table-one": (table_one, general, how, None),
        "series": (magnetisation_series, params, how.seed),
    }
    return Task(calls[kind][0], calls[kind][1:])

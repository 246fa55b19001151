"""The analyses behind the views."""

from __future__ import annotations

from typing import Any

from engine.runtime.context import Task
from engine.signal.analyses import SeriesRequest, choose, everything, graph_profile, one
from engine.signal.params import FluctuationParams, Selection, SignalParams


def analysis(kind: str, files: tuple[str, ...], params: SignalParams) -> Task[Any]:
    """The call behind a kind of view."""
    from engine.lattice.functional import EnsembleParams
    from engine.lattice.params import LatticeParams
    from engine.papers.table_one import table_one
    from engine.signal.slopes import data_rows

    request = SeriesRequest(files, params.part(Selection), params.example, params.seed)
    how = params.part(FluctuationParams)
    calls: dict[str, tuple[Any, ...]] = {
        "chosen": (choose, request),
        "one": (one, request, params.shown, how),
        "all": (everything, request, how),
        "measures": (graph_profile, request, params.shown),
        "conditions": (data_rows, request),
        "table-one": (
            table_one,
            LatticeParams(side=params.side),
            EnsembleParams(params.seed),
            request,
        ),
    }
    return Task(calls[kind][0], calls[kind][1:])

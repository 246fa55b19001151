"""The analyses behind the views."""

from __future__ import annotations

from typing import Any

from engine.runtime.context import Call
from engine.signal.analyses import Study, choose, everything, graph_profile, one
from engine.signal.params import FluctuationParams, Selection, SignalParams


def analysis(kind: str, files: tuple[str, ...], params: SignalParams) -> Call:
    """The call behind a kind of view."""
    from engine.lattice.functional import Protocol
    from engine.lattice.params import LatticeParams
    from engine.papers.table_one import table_one
    from engine.signal.slopes import data_rows

    study = Study(files, params.part(Selection), params.example, params.seed)
    how = params.part(FluctuationParams)
    calls: dict[str, tuple[Any, ...]] = {
        "chosen": (choose, study),
        "one": (one, study, params.shown, how),
        "all": (everything, study, how),
        "measures": (graph_profile, study, params.shown),
        "conditions": (data_rows, study),
        "table-one": (table_one, LatticeParams(side=params.side), Protocol(params.seed), study),
    }
    return Call(calls[kind][0], calls[kind][1:])

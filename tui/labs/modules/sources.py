"""The analyses behind the views."""

from __future__ import annotations

from typing import Any

from engine.modules import checks
from engine.modules.analyses import (
    Study,
    edge_check,
    group,
    matrices,
    null_check,
    order_check,
    profile,
)
from engine.modules.params import ModulesParams
from engine.runtime.context import Call


def analysis(kind: str, files: tuple[str, ...], params: ModulesParams) -> Call:
    """The call behind a kind of view."""
    study, subject, samples = Study.of(files, params), params.subject, params.samples
    calls: dict[str, tuple[Any, ...]] = {
        "group": (group, study, params.full_n),
        "matrices": (matrices, study, subject, params.level, params.module),
        "measures": (profile, study, subject, params.level),
        "nulls": (null_check, study, subject, samples),
        "order": (order_check, study, subject, samples),
        "edges": (edge_check, study, subject),
        "benchmark": (checks.benchmark, params.seed, samples),
    }
    return Call(calls[kind][0], calls[kind][1:])

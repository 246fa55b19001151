"""The analyses behind the views."""

from __future__ import annotations

from typing import Any

from engine.modules import checks
from engine.modules.analyses import (
    ModulesRequest,
    edge_check,
    group,
    matrices,
    null_check,
    order_check,
    profile,
)
from engine.modules.params import ModulesParams
from engine.runtime.context import Task


def analysis(kind: str, files: tuple[str, ...], params: ModulesParams) -> Task[Any]:
    """The call behind a kind of view."""
    request, subject, samples = ModulesRequest.of(files, params), params.subject, params.samples
    calls: dict[str, tuple[Any, ...]] = {
        "group": (group, request, params.full_n),
        "matrices": (matrices, request, subject, params.level, params.module),
        "measures": (profile, request, subject, params.level),
        "nulls": (null_check, request, subject, samples),
        "order": (order_check, request, subject, samples),
        "edges": (edge_check, request, subject),
        "benchmark": (checks.benchmark, params.seed, samples),
    }
    return Task(calls[kind][0], calls[kind][1:])

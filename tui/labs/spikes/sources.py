"""The analyses behind the views."""

from __future__ import annotations

from typing import Any

from engine.runtime.context import Task
from engine.spikes.analyses import (
    case_of,
    comparison,
    load_setup,
    principal_components,
    spectrum,
    whole_trace,
)
from engine.spikes.model import SpikeSampling
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import Case


def analysis(kind: str, params: SpikeParams, sampling: SpikeSampling) -> Task[Any]:
    """The call behind a kind of view."""
    case = case_of(params, sampling)
    calls: dict[str, tuple[Any, ...]] = {
        "scene": (load_setup, case),
        "trace": (whole_trace, case),
        "comparison": (comparison, case, sampling.self_loops),
        "spectrum": (spectrum, case),
        "finding": (principal_components, Case(params, case.seed, case.network)),
    }
    return Task(calls[kind][0], calls[kind][1:])

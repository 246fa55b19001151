"""Slopes of network measures against degree: a row of Table I of Gund and Singh."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.analysis.measures import (
    Measures,
    degree_curves,
    fit_power_law,
)
from engine.base.statistics import Estimate
from engine.runtime.cancel import Stop


@dataclass(frozen=True, eq=False)
class SlopeRow:
    """The slopes of one lattice network, or of the graphs of one condition pooled."""

    label: str
    networks: int
    edges: float
    """Of one network, on average."""
    slopes: Mapping[str, Estimate]
    note: str = ""


def fit_slopes(graphs: Sequence[Measures], stop: Stop) -> dict[str, Estimate]:
    """The last is the exponent of a power law fitted to the tail of P(k)."""
    fit = fit_power_law(np.concatenate([graph.degrees for graph in graphs]), stop)
    tail = Estimate(fit.exponent, fit.error) if fit else Estimate(math.nan, math.nan)
    return {**{key: curve.slope for key, curve in degree_curves(graphs).items()}, "power_law": tail}

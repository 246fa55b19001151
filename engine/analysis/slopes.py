"""Slopes of network measures against degree: a row of Table I of Gund and Singh."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.analysis.measures import Curve, Measures, degree_curves, fit_power_law
from engine.base.statistics import Estimate
from engine.runtime.cancel import Stop


@dataclass(frozen=True, eq=False)
class SlopeRow:
    """The slopes of one lattice network, or of the pooled graphs of one condition."""

    label: str
    networks: int
    edges: float
    """The mean number of edges of a network."""
    slopes: Mapping[str, Estimate]
    note: str = ""
    curves: Mapping[str, Curve] = field(default_factory=dict)
    """The points to which each slope was fitted."""
    trials: int = 1
    """The number of recordings that were pooled. Each may have many channels."""
    repeats: int = 1
    """The number of independent groups behind the errors. With 1, they are those of the fits."""


def fit_slopes(graphs: Sequence[Measures], stop: Stop) -> dict[str, Estimate]:
    """The log-log slope of each measure against degree, with the nodes of all graphs pooled.

    The extra key "power_law" holds the exponent of a power law fitted to the tail of P(k).
    """
    slopes = {measure: curve.slope for measure, curve in degree_curves(graphs).items()}
    fit = fit_power_law(np.concatenate([graph.degrees for graph in graphs]), stop)
    if fit is None:
        slopes["power_law"] = Estimate(math.nan, math.nan)
    else:
        slopes["power_law"] = Estimate(fit.exponent, fit.error)
    return slopes

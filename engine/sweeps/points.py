"""Measured grid points, with standard errors across independent repeats."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.base.arrays import Floats
from engine.base.parameters import Params
from engine.base.peaks import Peak, find_peak
from engine.base.statistics import Estimate, fraction
from engine.sweeps.model import Model


@dataclass(frozen=True, eq=False)
class Point:
    """What is known about one grid point."""

    params: Params
    repeats: int
    estimates: Mapping[str, Estimate]
    extras: Mapping[str, Any]


def summarise(model: Model, params: Params, records: Sequence[Floats]) -> Point:
    """Pool records, with jackknife errors: each repeat is left out in turn.

    For a plain mean this is the usual standard error; it also serves ratios and differences.
    """
    table = np.array(records)
    repeats = len(table)
    total = table.sum(axis=0)
    # Row 0 is the total of all repeats. Each later row lacks one of them.
    totals = np.vstack((total, total - table))
    with np.errstate(divide="ignore", invalid="ignore"):
        measures = model.estimate(params, model.split(totals))
        values = np.array(list(measures.values()))
        # Shifting by one of the values keeps a constant's error at exactly zero.
        errors = (values[:, 1:] - values[:, 1:2]).std(axis=1) * math.sqrt(repeats - 1)
    if repeats == 1:
        errors[:] = math.nan

    trials = model.trial_counts(params, model.split(total))
    estimates = {}
    for key, value, error in zip(measures, values[:, 0].tolist(), errors.tolist(), strict=True):
        if model.measures[key].is_fraction:
            estimates[key] = fraction(value, error, trials=trials.get(key, repeats))
        else:
            estimates[key] = Estimate(value, error)
    return Point(params, repeats, estimates, model.extras(params, model.split(table)))


def peak_of(curve: Sequence[Point], x: str, measure: str) -> Peak | None:
    """The significant peak of a measure along the parameter `x`, if there is one."""
    return find_peak(
        x=[getattr(point.params, x) for point in curve],
        y=[point.estimates[measure].value for point in curve],
        errors=[point.estimates[measure].error for point in curve],
        repeats=[point.repeats for point in curve],
    )

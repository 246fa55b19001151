"""Slopes against degree for the visibility graphs of recorded series."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from engine.analysis.measures import (
    MEASURES,
    Measures,
    degree_curves,
    measure_network,
)
from engine.analysis.slopes import SlopeRow, fit_slopes
from engine.base.errors import pluralize
from engine.base.statistics import Estimate
from engine.runtime.cancel import Stop
from engine.runtime.context import RunContext, cache_last_result
from engine.signal.analyses import SelectedSeries, SeriesRequest, analyse_item, choose

_MOST_GROUPS = 20


@cache_last_result
def data_rows(context: RunContext, request: SeriesRequest) -> list[SlopeRow]:
    """The visibility graphs of each condition, pooled. Errors are a jackknife over trials."""
    chosen: dict[object, SelectedSeries] = {}
    items = choose(context, request).items
    for item in items:  # a trial may be there twice, in two formats
        held = item.channel
        known = held.subject and held.trial is not None
        chosen.setdefault((held.subject, held.trial, held.name) if known else item, item)

    def measure(inner: RunContext, item: SelectedSeries) -> Measures | None:
        analysed = analyse_item(item, None, inner.stop, keep=True)
        return analysed.links and measure_network(analysed.network(), request.seed, inner.stop)

    groups: dict[str, dict[object, list[Measures]]] = {}
    for item, found in zip(
        chosen.values(), context.map("graphs", measure, list(chosen.values())), strict=True
    ):
        if found:
            trial = (item.file, item.channel.subject, item.channel.trial)
            name = item.channel.condition or ("series" if request.files else "synthetic")
            groups.setdefault(name, {}).setdefault(trial, []).append(found)
    left_out = len(items) - sum(len(held) for trials in groups.values() for held in trials.values())
    note = f"left out {pluralize(left_out, 'channels')}: repeated, flat or with gaps" * bool(
        left_out
    )
    return [
        _pooled(name, list(groups[name].values()), note, context.stop) for name in sorted(groups)
    ]


def _pooled(label: str, trials: Sequence[list[Measures]], note: str, stop: Stop) -> SlopeRow:
    count = min(len(trials), _MOST_GROUPS)
    graphs = [graph for trial in trials for graph in trial]
    slopes = fit_slopes(graphs, stop)
    if count > 2:
        others = [
            degree_curves(
                [g for at, trial in enumerate(trials) if at % count != out for g in trial]
            )
            for out in range(count)
        ]
        for key in MEASURES:
            spread = float(np.std([curves[key].slope.value for curves in others]))
            slopes[key] = Estimate(slopes[key].value, spread * math.sqrt(count - 1))
    edges = float(np.mean([graph.degrees.sum() / 2 for graph in graphs]))
    return SlopeRow(
        label, len(graphs), edges, slopes, "; ".join(filter(None, (graphs[0].note, note)))
    )

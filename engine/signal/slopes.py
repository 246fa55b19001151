"""The recorded series' rows of Table I: slopes against degree in their visibility graphs."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from itertools import chain

import numpy as np

from engine.analysis.measures import MEASURES, Measures, degree_curves, measure_network
from engine.analysis.slopes import SlopeRow, fit_slopes
from engine.base.errors import pluralize
from engine.base.statistics import Estimate
from engine.runtime.cancel import Stop
from engine.runtime.context import RunContext, cache_last_result
from engine.signal.analyses import SelectedSeries, SeriesRequest, analyse_item, choose

_MIN_JACKKNIFE_TRIALS = 3
_MAX_JACKKNIFE_GROUPS = 20

Trial = list[Measures]
"""The measures of the graph of each channel in one trial."""


@cache_last_result
def data_rows(context: RunContext, request: SeriesRequest) -> list[SlopeRow]:
    """One row for each condition, from the visibility graphs of all its series together."""
    selected = choose(context, request).items
    distinct = _without_duplicates(selected)

    def measure_graph(task: RunContext, item: SelectedSeries) -> Measures | None:
        analysis = analyse_item(item, None, task.stop, keep_links=True)
        if analysis.links is None:
            return None
        return measure_network(analysis.network(), request.seed, task.stop)

    graphs = context.map("graphs", measure_graph, distinct)

    default_condition = "series" if request.files else "synthetic"
    conditions: dict[str, dict[Hashable, Trial]] = {}
    used_count = 0
    for item, graph in zip(distinct, graphs, strict=True):
        if graph is None:
            continue
        trials = conditions.setdefault(item.channel.condition or default_condition, {})
        trial_key = (item.file, item.channel.subject, item.channel.trial)
        trials.setdefault(trial_key, []).append(graph)
        used_count += 1

    note = ""
    left_out = len(selected) - used_count
    if left_out:
        note = f"left out {pluralize(left_out, 'channels')}: repeated, flat or with gaps"
    return [
        _pooled_row(name, list(conditions[name].values()), note, context.stop)
        for name in sorted(conditions)
    ]


def _without_duplicates(items: Sequence[SelectedSeries]) -> list[SelectedSeries]:
    """Keep the first copy of each series. A folder may hold the same trial in two formats."""
    distinct: dict[Hashable, SelectedSeries] = {}
    for item in items:
        channel = item.channel
        if channel.subject and channel.trial is not None:
            distinct.setdefault((channel.subject, channel.trial, channel.name), item)
        else:  # nothing identifies it, so it counts as new
            distinct[item] = item
    return list(distinct.values())


def _pooled_row(label: str, trials: Sequence[Trial], note: str, stop: Stop) -> SlopeRow:
    graphs = list(chain.from_iterable(trials))
    slopes = fit_slopes(graphs, stop)
    group_count = 1
    if len(trials) >= _MIN_JACKKNIFE_TRIALS:
        group_count = min(len(trials), _MAX_JACKKNIFE_GROUPS)
        for key, error in _jackknife_errors(trials, group_count).items():
            slopes[key] = Estimate(slopes[key].value, error)
    return SlopeRow(
        label=label,
        networks=len(graphs),
        edges=float(np.mean([graph.degrees.sum() / 2 for graph in graphs])),
        slopes=slopes,
        note="; ".join(text for text in (graphs[0].note, note) if text),
        curves=degree_curves(graphs),
        trials=len(trials),
        repeats=group_count,
    )


def _jackknife_errors(trials: Sequence[Trial], group_count: int) -> dict[str, float]:
    """The error of each slope, from fitting again with each group of trials left out in turn.

    Whole trials are left out because the channels of one trial are not independent.
    """
    refits = []
    for omitted_group in range(group_count):
        graphs = []
        for index, trial in enumerate(trials):
            if index % group_count != omitted_group:
                graphs += trial
        refits.append(degree_curves(graphs))

    errors = {}
    for key in MEASURES:
        spread = float(np.std([curves[key].slope.value for curves in refits]))
        errors[key] = spread * math.sqrt(group_count - 1)
    return errors

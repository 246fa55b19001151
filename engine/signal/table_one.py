"""Table I of Gund and Singh: slopes against degree, for the lattice and for recorded series."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.errors import counted
from engine.lattice.functional import Protocol, functional_network
from engine.lattice.params import LatticeParams
from engine.lattice.study import REGIMES, critical_temperatures
from engine.modules.measures import (
    MEASURES,
    Measures,
    degree_curves,
    fit_power_law,
    measure_network,
)
from engine.signal.study import Item, Study, analyse_item, choose
from engine.stop import Stop
from engine.sweeps.results import Estimate
from engine.work import Work, remembered

_MOST_GROUPS = 20


@dataclass(frozen=True, eq=False)
class Row:
    """The slopes of one lattice network, or of the graphs of one condition pooled."""

    label: str
    networks: int
    edges: float
    """Of one network, on average."""
    slopes: Mapping[str, Estimate]
    note: str = ""


def table_one(work: Work, params: LatticeParams, how: Protocol, study: Study | None) -> list[Row]:
    """The lattice below and near its measured T_c, then the series by condition."""
    data = data_rows(work, study) if study else []
    return [*_measured_rows(work, params, how), *data]


@remembered
def _measured_rows(work: Work, params: LatticeParams, how: Protocol) -> list[Row]:
    found = critical_temperatures(work, params, how.seed)
    temperatures = {
        name: {n: t_c * REGIMES[name] for n, t_c in found.items()} for name in ("below", "near")
    }
    return model_rows(work, params, how, temperatures)


def model_rows(
    work: Work,
    params: LatticeParams,
    how: Protocol,
    temperatures: Mapping[str, Mapping[int, float]],
) -> list[Row]:
    """One network for each regime and exponent; errors are those of the fits."""
    rows: list[Row] = []
    for regime, held in temperatures.items():
        for exponent, exact in held.items():
            temperature = max(float(f"{exact:.3g}"), 0.001)
            network = functional_network(
                work, params.replace(exponent=exponent, temperature=temperature), how
            ).network
            work.report("lattice networks", len(rows), len(temperatures) * len(held))
            measures = measure_network(network, how.seed, work.stop)
            slopes = _slopes([measures], work.stop)
            label = f"n={exponent} {regime} T={temperature:g}"
            rows.append(Row(label, 1, network.edges, slopes, measures.note))
    return rows


@remembered
def data_rows(work: Work, study: Study) -> list[Row]:
    """The visibility graphs of each condition, pooled. Errors are a jackknife over trials."""
    chosen: dict[object, Item] = {}
    items = choose(work, study).items
    for item in items:  # a trial may be there twice, in two formats
        held = item.channel
        known = held.subject and held.trial is not None
        chosen.setdefault((held.subject, held.trial, held.name) if known else item, item)

    def measure(inner: Work, item: Item) -> Measures | None:
        analysed = analyse_item(item, None, inner.stop, keep=True)
        return analysed.links and measure_network(analysed.network(), study.seed, inner.stop)

    groups: dict[str, dict[object, list[Measures]]] = {}
    for item, found in zip(
        chosen.values(), work.map("graphs", measure, list(chosen.values())), strict=True
    ):
        if found:
            trial = (item.file, item.channel.subject, item.channel.trial)
            name = item.channel.condition or ("series" if study.files else "synthetic")
            groups.setdefault(name, {}).setdefault(trial, []).append(found)
    left_out = len(items) - sum(len(held) for trials in groups.values() for held in trials.values())
    note = f"left out {counted(left_out, 'channels')}: repeated, flat or with gaps" * bool(left_out)
    return [_pooled(name, list(groups[name].values()), note, work.stop) for name in sorted(groups)]


def _slopes(graphs: Sequence[Measures], stop: Stop) -> dict[str, Estimate]:
    """The last is the exponent of a power law fitted to the tail of P(k)."""
    fit = fit_power_law(np.concatenate([graph.degrees for graph in graphs]), stop)
    tail = Estimate(fit.exponent, fit.error) if fit else Estimate(math.nan, math.nan)
    return {**{key: curve.slope for key, curve in degree_curves(graphs).items()}, "power_law": tail}


def _pooled(label: str, trials: Sequence[list[Measures]], note: str, stop: Stop) -> Row:
    count = min(len(trials), _MOST_GROUPS)
    graphs = [graph for trial in trials for graph in trial]
    slopes = _slopes(graphs, stop)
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
    return Row(label, len(graphs), edges, slopes, "; ".join(filter(None, (graphs[0].note, note))))

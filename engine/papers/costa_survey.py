"""Runs many of Costa's hybrid networks, and measures what his claims are about."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.seeds import unit_key
from engine.base.statistics import Estimate, mean_of
from engine.runtime.context import RunContext
from engine.spikes.analyses import (
    MIN_WAVE_PERIOD,
    Comparison,
    Course,
    compare_setup,
    principal_components,
    spectrum,
)
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import Case, make_setup
from engine.spikes.trace import smoothed

Survey = dict[str, Floats]
"""The values of each quantity, with a row for each network and a column for each source."""

_SMOOTHING = 8
"""In steps, as in the paper."""
_BOOTSTRAP_SAMPLES = 200


def survey(context: RunContext, seed: int, inter_degree: float, networks: int) -> Survey:
    """Feed each network once in every community. See `_onset_quantities` for the quantities."""
    params = SpikeParams(inter_degree=inter_degree)

    def measure_network(inner: RunContext, index: int) -> list[dict[str, float]]:
        return _runs_of_network(inner, Case(params, seed, index))

    runs_by_network = context.map("networks", measure_network, range(networks))
    quantities = {}
    for key in runs_by_network[0][0]:
        rows = []
        for runs in runs_by_network:
            rows.append([run[key] for run in runs])
        quantities[key] = np.array(rows, float)
    return quantities


def typical(values: Floats) -> Estimate:
    """The median of all runs. Its error comes from a bootstrap over the networks."""
    networks = len(values)
    draws = np.random.default_rng(1).integers(networks, size=(_BOOTSTRAP_SAMPLES, networks))
    resampled_medians = np.nanmedian(values[draws], axis=(1, 2))
    return Estimate(float(np.nanmedian(values)), float(resampled_medians.std()))


def average(values: Floats) -> Estimate:
    """The mean of all runs. Its error is taken across networks, whose runs are not independent."""
    return mean_of(np.nanmean(values, axis=1))


def _runs_of_network(context: RunContext, case: Case) -> list[dict[str, float]]:
    from engine.spikes.measure import draw_sources  # numba loads only when there is work

    setup = make_setup(case, stop=context.stop)
    components = principal_components(context, case)
    limited_params = case.params.replace(transfer="limited")
    runs = []
    for source in draw_sources(setup.network, unit_key(case.seed, case.params, case.network)):
        fed_setup = replace(setup, sources=np.array([source]))
        run = _onset_quantities(compare_setup(context, fed_setup, self_loops=True))
        # A case names its source as a user would, counting from 1.
        limited_case = replace(case, params=limited_params, source=str(source + 1))
        period, power = spectrum(context, limited_case).peak(shortest=MIN_WAVE_PERIOD)
        run["period"] = period
        run["wave_power"] = power
        run["pca"] = components.first_spike.nmi
        run["louvain"] = components.louvain_nmi
        runs.append(run)
    return runs


def _onset_quantities(comparison: Comparison) -> dict[str, float]:
    """The onsets of one run, and the relative errors of their predictions."""
    from scipy.stats import kendalltau  # a slow import

    onsets = comparison.full.onsets
    own = comparison.setup.source_community
    other_onsets = np.delete(onsets, own)
    model_errors = np.abs(comparison.errors(comparison.modular.onsets))
    with_largest, without_largest = (comparison.errors(sums) for sums in comparison.sums)
    open_changes = np.abs(comparison.errors(comparison.opened.onsets))
    return {
        # When the source's community starts, and when the others do.
        "own": onsets[own],
        "others": other_onsets.mean(),
        "lead": other_onsets.mean() - onsets[own],
        "first": onsets[own] < other_onsets.min(),
        # The equivalent model.
        "own_error": model_errors[own],
        "others_error": float(np.median(np.delete(model_errors, own))),
        "all_error": float(np.median(model_errors)),
        "order": kendalltau(onsets, comparison.modular.onsets).statistic,
        # Sums of level sizes, with and without the largest level. A negative error is early.
        "with": float(np.median(with_largest)),
        "without": float(np.median(without_largest)),
        # The open network, which lacks the links inside a level.
        "open_change": float(np.median(open_changes)),
        "open_loss": 1 - comparison.opened.spikes.sum() / comparison.full.spikes.sum(),
        "open_steepness": _steepest_rise(comparison.opened) / _steepest_rise(comparison.full),
    }


def _steepest_rise(course: Course) -> float:
    _, spikes = smoothed(course.spikes.sum(axis=1), _SMOOTHING)
    return float(np.diff(spikes).max())

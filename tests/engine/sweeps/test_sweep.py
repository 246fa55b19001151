import random

import numpy as np
import pytest

from engine import InputError, basin_sweep, find_peak
from engine.hebbian.instance import Instance
from engine.hebbian.kinds import Kind
from engine.recall.measure import starts_of_kind
from engine.recall.model import RECALL
from engine.runtime.context import RunContext
from engine.sweeps import pools, runner
from engine.sweeps.plan import make_plan
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.scheduler import Sweep

SMALL = {"nodes": 256, "modules": 4, "degree": 50}


def test_numbers_depend_on_neither_threads_nor_other_points():
    alone = basin_sweep(**SMALL, r=0.2, networks=9, threads=1)
    among = basin_sweep(**SMALL, r="0:1:6", patterns=[3, 4], networks=9, threads=3)
    assert alone == [point for point in among if (point["r"], point["patterns"]) == (0.2, 4)]
    assert alone != basin_sweep(**SMALL, r=0.2, networks=9, seed=2)


def test_errors_are_taken_across_networks():
    plan = make_plan(RECALL, {**SMALL, "r": 0.2, "networks": 7, "trials": 100})
    batches = [Instance(plan.base, 1, index).run_batch(0) for index in range(7)]
    shares = [np.mean(batch.endings.kind == Kind.RECALLED) for batch in batches]
    (point,) = runner.complete(RunContext(), plan).rows()
    assert point["v_g"] == pytest.approx(np.mean(shares))
    assert point["v_g_se"] == pytest.approx(np.std(shares, ddof=1) / np.sqrt(7))
    assert point["tau_g"] == pytest.approx(np.mean([batch.tau_m.max(axis=0) for batch in batches]))
    assert sum(point["p_m"][-2:]) == pytest.approx(point["v_g"])
    assert sum(point["p_m_module"][-2:]) == pytest.approx(point["v_m"])
    mixtures = list(starts_of_kind(plan.base, 1, range(7), Kind.MIXED_DIFF))
    assert len(mixtures) == round(point["mixed_diff"] * 700) > 0


def test_what_is_undefined_is_none():
    (point,) = basin_sweep(**SMALL, r=1, patterns=1, networks=1)
    assert point["v_g"] == 1
    assert point["v_g_se"] is point["delta_tau"] is point["f_mix"] is point["v_cue"] is None


def test_runs_that_reach_the_limit_are_counted_and_not_timed():
    (point,) = basin_sweep(r=0.1, max_steps=2, networks=2)
    assert (point["unconverged"], point["tau_g"]) == (1024, None)


def test_precision_is_reached_whatever_the_order_of_results():
    plan = make_plan(RECALL, {**SMALL, "r": "0,0.15,1", "precision": 0.006, "networks": 2})
    expected = runner.complete(RunContext(1), plan).rows()
    assert all(point["v_g_se"] <= 0.006 >= point["v_m_se"] for point in expected)
    assert len({point["networks"] for point in expected}) > 1
    sweep = Sweep(plan)
    waiting = []
    shuffler = random.Random(1)
    while waiting := [*waiting, *iter(sweep.take, None)]:
        unit = waiting.pop(shuffler.randrange(len(waiting)))
        sweep.add(unit, RECALL.run(unit.params, 1, unit.repeat))
    assert sweep.results().rows() == expected


def test_a_rough_curve_comes_first():
    sweep = Sweep(make_plan(RECALL, {}))
    units = [sweep.take() for _ in range(20)]
    assert {unit.repeat for unit in units} == {0}
    assert [unit.params.r for unit in units[:2]] == [0, 1]


def test_the_cache_forgets_the_oldest_but_not_what_is_needed():
    cache = ResultCache()
    sweeps = [
        Sweep(make_plan(RECALL, {**SMALL, "r": r, "networks": 6}), cache) for r in (0, 0.5, 1)
    ]
    for sweep in sweeps:
        list(runner.SweepRunner(sweep, pools.InlinePool()).steps())
    cache.trim(20, sweeps[0].point_records)
    assert [Sweep(sweep.plan, cache).progress()[0] for sweep in sweeps] == [6, 0, 6]


def test_threads_are_capped_by_memory(monkeypatch):
    monkeypatch.setenv("MODTUI_MEMORY", "1G")
    assert pools.thread_count(make_plan(RECALL, {"nodes": 409600}), 64) == 1


def test_unknown_options_name_the_nearest():
    with pytest.raises(InputError, match="did you mean patterns"):
        basin_sweep(pattern=3)


def noisy_peaks(curve, count=300):
    rng = np.random.default_rng(0)
    x = np.linspace(0, 1, 20)
    for _ in range(count):
        samples = curve(x)[:, None] + rng.normal(0, 0.05, (20, 10))
        yield find_peak(
            x, samples.mean(axis=1), samples.std(axis=1, ddof=1) / np.sqrt(10), [10] * 20
        )


@pytest.mark.parametrize("curve", [np.zeros_like, lambda x: np.minimum(x, 0.3), lambda x: -x])
def test_a_curve_without_a_peak_rarely_shows_one(curve):
    assert np.mean([peak is not None for peak in noisy_peaks(curve)]) <= 0.05


def test_the_interval_covers_a_lopsided_peak():
    peaks = list(noisy_peaks(lambda x: 3 * x * np.exp(-x / 0.23)))
    assert all(peaks)
    assert np.mean([peak.low <= 0.23 <= peak.high for peak in peaks]) >= 0.95
    assert np.median([peak.high - peak.low for peak in peaks]) < 0.5
    assert np.median([peak.x for peak in peaks]) == pytest.approx(0.23, abs=0.03)

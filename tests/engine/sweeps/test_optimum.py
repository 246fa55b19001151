"""The search for optima, on synthetic curves whose maximum is known, and on Recall."""

import math
import random
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import networkx as nx
import numpy as np
import pytest

from engine import basin_sweep, find_peak, load_run
from engine.base.parameters import Params, param
from engine.base.seeds import unit_key
from engine.recall.model import RECALL
from engine.sweeps.model import (
    Measure,
    Model,
    Sampling,
    measure_param,
    precision_param,
    repeats_limit_param,
    repeats_param,
)
from engine.sweeps.optimum import Status
from engine.sweeps.plan import make_plan
from engine.sweeps.scheduler import Sweep
from tests.support import SMALL, stage

MEASURE = Measure("y", "y", "the curve plus noise")
PEAKED = ("sweep", "--r=0.1,0.12,0.14,0.18,0.3", "--networks=8", "--optimum=0.03")


@dataclass(frozen=True)
class CurveParams(Params):
    r: float = param(0.5, "r", "", low=0, high=1)
    steps: int = param(0, "steps", "Each adds 0.05 to r.", low=0, high=20)


@dataclass(frozen=True)
class CurveSampling(Sampling):
    networks: int = repeats_param(10, "networks", "")
    precision: float = precision_param("y")
    max_networks: int = repeats_limit_param("max networks")
    measure: str = measure_param([MEASURE])


class NoisyCurve(Model):
    name = "curve"
    params = CurveParams
    sampling = CurveSampling
    x = "r"
    measures: ClassVar = {"y": MEASURE}
    fields: ClassVar = {"count": 1, "y": 1}

    def __init__(self, curve, noise=0.02):
        self.curve = curve
        self.noise = noise

    def run(self, params, seed, index, stop=None):
        noise = random.Random(unit_key(seed, params, index)).gauss(0, self.noise)
        return np.array([1, self.curve(params.r + params.steps / 20) + noise])

    def estimate(self, params, sums):
        return {"y": sums["y"] / sums["count"]}

    def memory(self, params):
        return 1


def lopsided(x):
    """Highest at x = 0.23."""
    return 3 * x * math.exp(-x / 0.23)


def finish(model, shuffle=None, refine=False, x=None, **values):
    sweep = Sweep(make_plan(model, {"r": "0:1:21", **values}, x), refine=refine)
    waiting = []
    while waiting := [*waiting, *iter(sweep.take, None)]:
        count = len(waiting)
        if shuffle:
            shuffle(waiting)
            count = len(waiting) // 2 + 1
        for unit in waiting[:count]:
            sweep.add(unit, model.run(unit.params, sweep.plan.sampling.seed, unit.repeat))
        del waiting[:count]
    return sweep.results()


def test_intervals_cover_a_lopsided_peak_and_its_gain():
    optima = [finish(NoisyCurve(lopsided), optimum=0.04, seed=s).optima[()] for s in range(40)]
    assert {optimum.status for optimum in optima} == {Status.REACHED}
    assert max(optimum.peak.high - optimum.peak.low for optimum in optima) <= 0.04
    # If 95% cover, fewer than 34 of 40 do so with a probability of 0.3%.
    assert sum(optimum.peak.low <= 0.23 <= optimum.peak.high for optimum in optima) >= 34
    true_gain = lopsided(0.23) - lopsided(1)
    assert sum(abs(o.gain.value - true_gain) <= 2 * o.gain.error for o in optima) >= 34


def test_the_order_of_results_changes_nothing():
    model = NoisyCurve(lopsided)
    expected = finish(model, optimum=0.03, precision=0.005)
    shuffled = finish(model, random.Random(1).shuffle, optimum=0.03, precision=0.005)
    assert len(expected.without_added_points().points) == 21 < len(expected.points)
    assert (shuffled.rows(), shuffled.optima) == (expected.rows(), expected.optima)


def test_a_curve_without_a_peak_gets_no_more_work():
    results = finish(NoisyCurve(lambda x: x), optimum=0.01)
    assert (results.optima[()].status, results.optima[()].peak) == (Status.NO_PEAK, None)
    assert results.total == 21 * 10


def test_the_limit_on_repeats_ends_the_search():
    results = finish(NoisyCurve(lopsided), optimum=1e-9, max_networks=60)
    optimum = results.optima[()]
    assert optimum.status is Status.BUDGET
    assert optimum.peak.low < 0.23 < optimum.peak.high
    assert max(point.repeats for point in results.points) == 60


def test_an_integer_is_located_between_its_neighbours():
    model = NoisyCurve(lambda x: -30 * (x - 0.35) ** 2)
    optimum = finish(model, x="steps", r=0, steps="0:20:6", optimum=1e-9, max_networks=30)
    assert optimum.optima[()].peak.x == pytest.approx(7, abs=0.1)
    optimum = finish(model, x="steps", r=0, steps="5:9:5", optimum=0.5).optima[()]
    assert (optimum.status, optimum.peak.low, optimum.peak.high) == (Status.DISCRETE, 6, 8)


def test_a_curve_without_noise_is_narrowed_or_given_up():
    optimum = finish(NoisyCurve(lopsided, noise=0), optimum=0.001, max_networks=30).optima[()]
    assert optimum.status is not Status.REFINING
    assert optimum.peak.low <= 0.23 <= optimum.peak.high


def test_refining_unasked_leaves_the_curve_as_it_is():
    plain = finish(NoisyCurve(lopsided))
    refined = finish(NoisyCurve(lopsided), refine=True)
    assert (refined.rows(), refined.total) == (plain.rows(), plain.total)
    assert plain.optima == {}
    coarse = plain.best_peak(())
    fine = refined.best_peak(())
    assert fine.high - fine.low < (coarse.high - coarse.low) / 2


def test_the_command_the_api_and_a_resumed_run_agree(cli):
    document = cli.json(*PEAKED, "--out=run", "--threads=1")
    (optimum,) = document["optima"]
    assert (optimum["status"], optimum["baseline"]) == ("reached", 1)
    assert optimum["low"] < 0.13 < optimum["high"] <= optimum["low"] + 0.03
    # The reference table has 0.897 ± 0.003 at r = 1.
    assert optimum["height"] - optimum["gain"] == pytest.approx(0.897, abs=4 * optimum["gain_se"])
    columns = [[p[key] for p in document["points"]] for key in ("r", "v_g", "v_g_se", "networks")]
    assert document["peaks"][0]["x"] == find_peak(*columns).x

    part = Path("run/part-0001.jsonl")
    lines = part.read_bytes().splitlines(keepends=True)
    part.write_bytes(b"".join(lines[:-25]))
    points = basin_sweep(r="0.1,0.12,0.14,0.18,0.3", networks=8, optimum=0.03, out="run", threads=3)
    for same in (points, load_run("run")):
        assert (same, same.optima) == (document["points"], document["optima"])
    assert Path("run/part-0002.jsonl").read_bytes().count(b"\n") == 1 + 25
    assert "optimum at r=0.1" in cli.ok("show", "run")


@pytest.mark.parametrize(
    ("words", "note"),
    [
        (["--patterns=1", "--r=0.5:1:3"], "no significant peak"),
        (["--r=0.5"], "at least 3 values"),
        (["--x=order"], "no order"),
    ],
)
def test_the_command_says_why_there_is_no_optimum(cli, words, note):
    assert note in cli("sweep", *SMALL, *words, "--networks=4", "--optimum=0.01").err


def test_the_command_says_when_the_budget_ends(cli):
    outcome = cli(*PEAKED, "--optimum=0.0001", "--max-networks=8")
    assert outcome.status == 0
    assert "raise --max-networks" in outcome.err


def test_a_file_is_compared_with_its_rewired_copies(cli):
    nx.write_gml(nx.karate_club_graph(), "club.gml")
    words = ("sweep", "--network=club.gml", "--patterns=1,2", "--rewire=0,0.5,1", "--networks=6")
    document = cli.json(*words)
    point_at = {(point["patterns"], point["rewire"]): point for point in document["points"]}
    assert [row["curve"] for row in document["null_comparisons"]] == [
        {"patterns": 1},
        {"patterns": 2},
    ]
    for row in document["null_comparisons"]:
        yours = point_at[row["curve"]["patterns"], 0]
        rewired = point_at[row["curve"]["patterns"], 1]
        assert (row["yours"], row["rewired"]) == (yours["v_g"], rewired["v_g"])
        assert row["difference"] == yours["v_g"] - rewired["v_g"]
        assert row["difference_se"] == math.hypot(yours["v_g_se"], rewired["v_g_se"])
    assert cli.json(*words, "--x=patterns")["null_comparisons"] == document["null_comparisons"]
    assert cli.json("sweep", *SMALL, "--r=0,1", "--networks=2")["null_comparisons"] == []


async def test_the_app_refines_a_finished_curve_by_itself():
    async with stage(
        nodes=1024, modules=8, degree=120, r="0.1,0.12,0.14,0.18,0.3", networks=16
    ) as s:
        s.finish()
        results = s.lab.state.curves().results
        coarse = results.peaks[()]
        fine = results.optima[()].peak
        assert len(results.points) == 5
        assert fine.high - fine.low < coarse.high - coarse.low


def test_a_fraction_that_was_never_seen_is_printed_as_a_bound():
    (point,) = finish(RECALL, r=1, patterns=1, nodes=256, degree=50, networks=4).points
    # The rule of three: 3 / 2,048 starts is 0.00146.
    assert str(point.estimates["chimera"]) == "< 0.0015"
    assert str(point.estimates["v_g"]) == "> 0.9985"
    assert (point.estimates["chimera"].value, point.estimates["chimera"].error) == (0, 0)

from dataclasses import replace

import numpy as np
import pytest

from engine.base.peaks import Peak
from engine.base.statistics import Estimate
from engine.lattice.functional import EnsembleParams, functional_network
from engine.lattice.model import LATTICE
from engine.lattice.params import LatticeParams
from engine.runtime.context import RunContext
from engine.sweeps.optimum import Optimum, Status
from engine.sweeps.plan import make_plan
from engine.sweeps.results import Point, Results
from tui.labkit.curves import Curves
from tui.labs.lattice.network_views import threshold_warning
from tui.labs.lattice.transition import answer, critical_temperatures, findings


def curves_of(susceptibilities, relative_error):
    """A finished sweep over T = 5 to 9 with made-up values of χ."""
    plan = make_plan(LATTICE, {"temperature": "5:9:5"})
    points = []
    for params, value in zip(plan.points, susceptibilities, strict=True):
        estimates = {"susceptibility": Estimate(value, value * relative_error)}
        points.append(Point(params, repeats=8, estimates=estimates, extras={}))
    return Curves(plan, Results(plan, tuple(points), done=40, total=40))


def test_a_significant_peak_is_stated_with_its_interval():
    curves = curves_of([1, 3, 10, 3, 1], relative_error=0.05)
    assert "order below the temperature T_c = 7 (95%: 6–8)" in answer(curves)
    assert answer(curves).endswith("The paper has 2.9.")


def test_a_refined_peak_takes_the_place_of_the_grids():
    curves = curves_of([1, 3, 10, 3, 1], relative_error=0.05)
    optimum = Optimum(curves.plan.points[0], Status.REACHED, 0.2, Peak(7.213, 7.181, 7.244, 11))
    refined = Curves(curves.plan, replace(curves.results, searches=(optimum,)))
    assert "T_c = 7.21 (95%: 7.18–7.24)" in answer(refined)


def test_a_sharp_peak_with_large_errors_is_named_but_hedged():
    curves = curves_of([1, 3, 10, 3, 1], relative_error=0.4)
    assert critical_temperatures(curves.results)[0]["measured"] is None
    assert "seem to order below a temperature T_c of about 7" in answer(curves)
    assert findings(curves).startswith("T_c about 7")


@pytest.mark.parametrize(
    ("values", "advice"),
    [
        ([1, 2, 3, 4, 5], "sweep higher temperatures"),
        ([5, 4, 3, 2, 1], "sweep lower temperatures"),
        ([5, 5, 5.2, 5, 5], "flat within its errors"),
    ],
)
def test_without_a_peak_the_headline_says_what_to_do(values, advice):
    assert advice in answer(curves_of(values, relative_error=0.1))


def test_the_density_by_chance_is_that_of_independent_noise():
    sampling = EnsembleParams(length=30)
    functional = functional_network(RunContext(), LatticeParams(side=8, temperature=1e6), sampling)
    noise = np.random.default_rng(1).normal(size=(300, 30))
    linked = np.corrcoef(noise)[np.triu_indices(300, 1)] > sampling.threshold
    error = linked.std() / np.sqrt(len(linked))  # the pairs are pairwise independent
    assert functional.chance_density == pytest.approx(linked.mean(), abs=4 * error)
    assert threshold_warning(functional).startswith("chance alone")


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ("--view network --threshold 1", "no pair passes the threshold 1"),
        ("--temperature 5.7 --sweeps 40", "runs are too short at 1 point"),
    ],
)
def test_a_setting_that_decides_the_result_is_named_once(cli, words, warning):
    assert cli("lattice", "--side=8", *words.split(), "--json").err.count(warning) == 1

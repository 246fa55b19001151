import math

import numpy as np
import pytest

from engine.base.statistics import Estimate
from engine.papers.claims import (
    Claim,
    Verdict,
    above,
    all_of,
    any_of,
    below,
    crossing,
    interval_within,
    judge,
    tally,
    within,
)
from engine.papers.meunier_scans import correlation_over_pairs, mean_over_pairs


def claim_with(verdict):
    return Claim(paper="", claim="", expected="", measured="", test="", verdict=verdict)


@pytest.mark.parametrize(
    ("value", "is_above", "is_below"), [(0.4, True, False), (0.1, None, None), (-0.4, False, True)]
)
def test_a_comparison_needs_a_value_that_is_clear_of_its_error(value, is_above, is_below):
    assert above(Estimate(value, 0.1), 0, repeats=100) is is_above
    assert below(Estimate(value, 0.1), 0, repeats=100) is is_below


@pytest.mark.parametrize("repeats", [0, 1, 3])
def test_an_error_from_few_repeats_decides_nothing(repeats):
    assert above(Estimate(0.4, 0.1), 0, repeats) is None


def test_an_undefined_value_decides_nothing():
    assert within(Estimate(math.nan, math.nan), 0, 1, repeats=9) is None


def test_answers_combine_without_losing_the_doubt():
    assert all_of([True, None]) is None
    assert all_of([None, False]) is False
    assert any_of([None, True]) is True
    assert any_of([None, False]) is None


@pytest.mark.parametrize(("interval", "answer"), [((1, 2), True), ((2, 4), None), ((4, 5), False)])
def test_an_interval_must_lie_wholly_inside_or_outside(interval, answer):
    assert interval_within(interval, 0, 3) is answer


@pytest.mark.parametrize(
    ("cases", "weaker", "verdict"),
    [
        ([True, True], False, Verdict.HOLDS),
        ([True, None], True, Verdict.UNDECIDED),
        ([], False, Verdict.UNDECIDED),
        ([True, False], False, Verdict.PARTLY),
        ([False], True, Verdict.PARTLY),
        ([False, None], None, Verdict.FAILS),
    ],
)
def test_a_claim_holds_only_if_all_its_cases_do(cases, weaker, verdict):
    assert judge(cases, weaker=weaker) is verdict


def test_partly_does_not_count_as_holding_in_json():
    rows = [claim_with(verdict).row() for verdict in Verdict]
    assert {row["verdict"]: row["holds"] for row in rows} == {
        "holds": True,
        "partly": False,
        "does not hold": False,
        "undecided": None,
    }


def test_the_tally_names_every_verdict():
    claims = [claim_with(Verdict.PARTLY), claim_with(Verdict.PARTLY), claim_with(Verdict.HOLDS)]
    assert tally(claims) == {"holds": 1, "partly": 2, "does not hold": 0, "undecided": 0}


def test_a_crossing_is_interpolated_and_its_error_follows_the_slope():
    curve = [Estimate(1, 0.1), Estimate(0.8, 0.1), Estimate(0.4, 0.1)]
    half_way = crossing([0, 2, 4], curve, level=0.5)
    assert half_way.value == pytest.approx(3.5)
    assert half_way.error == pytest.approx(0.5)
    assert math.isnan(crossing([0, 2, 4], curve, level=0.1).value)


def test_the_errors_over_pairs_are_those_of_a_jackknife_over_subjects():
    subjects = 7
    noise = np.random.default_rng(1).random((2, subjects, subjects))
    first, second = noise + noise.transpose(0, 2, 1)

    def pairs(matrix, without):
        kept = np.delete(np.delete(matrix, without, axis=0), without, axis=1)
        return kept[np.triu_indices(len(kept), 1)]

    def jackknife_error(values):
        return math.sqrt((subjects - 1) / subjects * np.sum((values - np.mean(values)) ** 2))

    means = [pairs(first, subject).mean() for subject in range(subjects)]
    means_by_subject = (first.sum(axis=1) - first.diagonal()) / (subjects - 1)
    assert mean_over_pairs(means_by_subject).error == pytest.approx(jackknife_error(means))

    correlations = []
    for subject in range(subjects):
        correlations.append(np.corrcoef(pairs(first, subject), pairs(second, subject))[0, 1])
    error = correlation_over_pairs(first, second).error
    assert error == pytest.approx(jackknife_error(correlations))

"""The rules of single claims, on made-up measurements."""

import math

import pytest

from engine.analysis.measures import MEASURES
from engine.analysis.slopes import SlopeRow
from engine.base.peaks import Peak
from engine.base.statistics import Estimate
from engine.papers.claims import Verdict
from engine.papers.gund import eeg_slope_claims
from engine.papers.pradhan import PatternRange, find_p_max, peak_words, same_onset
from engine.papers.pradhan_sweeps import is_raised


@pytest.mark.parametrize(
    ("other_onset", "verdict"),
    [
        (Estimate(0.041, 0.001), Verdict.PARTLY),
        (Estimate(0.020, 0.001), Verdict.FAILS),
        (Estimate(0.064, 0.0002), Verdict.HOLDS),
        (Estimate(0.064, 0.01), Verdict.UNDECIDED),
        (Estimate(math.nan, math.nan), Verdict.UNDECIDED),
    ],
)
def test_onsets_that_differ_are_not_called_the_same(other_onset, verdict):
    onsets = {2: Estimate(0.065, 0.0005), 9: other_onset}
    assert same_onset(onsets, networks=100).verdict is verdict


def test_a_peak_is_reported_with_its_distance_from_r_c():
    # r_c is 127 / 896, or 0.1417.
    assert peak_words(Peak(0.124, 0.12, 0.13, 0.95)).endswith("13% below r_c")
    assert peak_words(Peak(0.135, 0.12, 0.15, 0.95)).endswith("consistent with r_c")


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ({8: True, 9: False}, PatternRange(9, 9)),
        ({8: True, 9: True, 10: False}, PatternRange(10, 10)),
        ({7: True, 8: False}, PatternRange(8, 8)),
        ({7: True, 8: None, 9: False}, PatternRange(8, 9)),
        ({8: True, 9: None, 10: None}, PatternRange(9, math.inf)),
    ],
)
def test_p_max_is_the_first_p_without_a_peak(answers, expected):
    assert find_p_max(answers.__getitem__, guess=9, reach=2) == expected


@pytest.mark.parametrize(
    ("height", "answer"),
    [(Estimate(0.008, 0.0006), True), (Estimate(0.001, 0.001), False), (Estimate(0, 0.01), None)],
)
def test_a_low_peak_is_not_called_lost(height, answer):
    assert is_raised(height, networks=100) is answer


def test_ranges_of_p_max_that_touch_have_no_order():
    assert PatternRange(9, 10).exceeds(PatternRange(5, 6)) is True
    assert PatternRange(6, 7).exceeds(PatternRange(5, 6)) is None
    assert PatternRange(6, 6).exceeds(PatternRange(6, 6)) is False


@pytest.mark.parametrize(
    ("trials", "verdict"), [(1, Verdict.UNDECIDED), (3, Verdict.UNDECIDED), (20, Verdict.HOLDS)]
)
def test_a_verdict_on_eeg_depends_on_the_number_of_trials(trials, verdict):
    slopes = dict.fromkeys(MEASURES, Estimate(-0.76, 0.02))
    row = SlopeRow("S1", networks=61, edges=1400, slopes=slopes, trials=trials, repeats=trials)
    [claim] = [claim for claim in eeg_slope_claims([row]) if claim.claim.endswith("C(k)")]
    assert claim.verdict is verdict
    assert f"of {trials} trial" in claim.measured

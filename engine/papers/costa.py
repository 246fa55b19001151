"""Measures the claims of Costa afresh.

A community's onset is the first step by which half its nodes have fired. The paper shows two
networks, with inter-community degrees 1 and 2, and each of these is a case of a claim.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.base.statistics import Estimate, difference
from engine.papers.claims import (
    Claim,
    above,
    all_of,
    any_of,
    below,
    correlated_difference,
    judge,
    near,
    within,
)
from engine.papers.costa_survey import Survey, average, survey, typical
from engine.runtime.context import RunContext
from engine.spikes.analyses import MIN_WAVE_PERIOD

INTER_DEGREES = (1, 2)

_PAPER = "costa"
_BOTH = "at inter-community degree 1 / 2,"
_PRECISE = 0.1
"""A relative error below this counts as precise, or as little."""
_PAPER_PERIOD = 68


@dataclass(frozen=True)
class _Surveys:
    """A survey for each inter-community degree."""

    surveys: list[Survey]
    networks: int

    def means(self, key: str) -> list[Estimate]:
        return [average(quantities[key]) for quantities in self.surveys]

    def medians(self, key: str) -> list[Estimate]:
        return [typical(quantities[key]) for quantities in self.surveys]


def claims(context: RunContext, seed: int, quick: bool) -> Iterator[Claim]:
    """Each claim of the paper, with its measurement and verdict."""
    networks = 12 if quick else 100
    surveys = [survey(context, seed, degree, networks) for degree in INTER_DEGREES]
    runs = _Surveys(surveys, networks)
    yield _source_first(runs)
    yield _confinement_weakens(runs)
    yield _precise_times(runs)
    yield _best_for_source(runs)
    yield _better_with_more_links(runs)
    yield _right_order(runs)
    yield _level_sums(runs)
    yield _open_network_alike(runs)
    yield _open_network_spikes(runs)
    yield _open_network_steeper(runs)
    yield _pca_finds_communities(runs)
    yield _waves(runs)


def _source_first(runs: _Surveys) -> Claim:
    fractions = runs.means("first")
    return Claim(
        paper=_PAPER,
        claim="The source's community tends to be active first",
        expected="it usually starts before the others",
        measured=f"{_BOTH} it is first in {_pair(fractions)} of the runs. Its median onset is "
        f"step {_pair(runs.medians('own'))}, against {_pair(runs.medians('others'))}",
        test="it is first in over two runs of three; chance would give one of four",
        verdict=judge(above(fraction, 2 / 3, runs.networks) for fraction in fractions),
        value=fractions[0].value,
        error=fractions[0].error,
    )


def _confinement_weakens(runs: _Surveys) -> Claim:
    leads = runs.means("lead")
    loss = difference(*leads)
    return Claim(
        paper=_PAPER,
        claim="More links between communities weaken the confinement",
        expected="a smaller lead of the source's community",
        measured=f"{_BOTH} it starts {_pair(leads)} steps before the others",
        test="the lead is smaller at degree 2",
        verdict=judge([above(loss, 0, runs.networks)]),
        value=loss.value,
        error=loss.error,
    )


def _precise_times(runs: _Surveys) -> Claim:
    own = runs.medians("own_error")
    others = runs.medians("others_error")
    return Claim(
        paper=_PAPER,
        claim="The equivalent model gives precise times",
        expected="the same onsets as the network",
        measured=f"{_BOTH} the median relative error is {_pair(own)} for the source's community, "
        f"and {_pair(others)} for the others",
        test=f"each error is under {_PRECISE}",
        verdict=judge(below(error, _PRECISE, runs.networks) for error in (*own, *others)),
        value=others[0].value,
        error=others[0].error,
    )


def _best_for_source(runs: _Surveys) -> Claim:
    own = runs.medians("own_error")
    others = runs.medians("others_error")
    gaps = [correlated_difference(*errors) for errors in zip(others, own, strict=True)]
    return Claim(
        paper=_PAPER,
        claim="The equivalent model is most precise for the source's community",
        expected="a smaller error there than for the others",
        measured=f"{_BOTH} the median relative error of the others is larger by {_pair(gaps)}",
        test="that difference is above 0",
        verdict=judge(above(gap, 0, runs.networks) for gap in gaps),
        value=gaps[0].value,
        error=gaps[0].error,
    )


def _better_with_more_links(runs: _Surveys) -> Claim:
    errors = runs.medians("all_error")
    gain = difference(*errors)
    return Claim(
        paper=_PAPER,
        claim="The equivalent model improves with more links between communities",
        expected="a smaller error at degree 2",
        measured=f"{_BOTH} the median relative error of all onsets is {_pair(errors)}",
        test="it is smaller at degree 2",
        verdict=judge([above(gain, 0, runs.networks)]),
        value=gain.value,
        error=gain.error,
    )


def _right_order(runs: _Surveys) -> Claim:
    correlations = runs.means("order")
    return Claim(
        paper=_PAPER,
        claim="The equivalent model gives the order of the communities",
        expected="the same order of onsets as the network, which is a rank correlation of 1",
        measured=f"{_BOTH} the mean rank correlation (Kendall's τ) is {_pair(correlations)}",
        test="it is over 0.9; partly if it is over 0.5",
        verdict=judge(
            [above(correlation, 0.9, runs.networks) for correlation in correlations],
            weaker=all_of(above(correlation, 0.5, runs.networks) for correlation in correlations),
        ),
        value=correlations[0].value,
        error=correlations[0].error,
    )


def _level_sums(runs: _Surveys) -> Claim:
    with_largest = runs.medians("with")
    without_largest = runs.medians("without")
    # The paper's text and its worked example count differently, so either way may be right.
    cases = []
    for errors in zip(with_largest, without_largest, strict=True):
        cases.append(any_of(near(error, 0, _PRECISE, runs.networks) for error in errors))
    return Claim(
        paper=_PAPER,
        claim="Sums of level sizes give the times",
        expected="an onset equals the number of nodes up to the community's largest level",
        measured=f"{_BOTH} the median relative error is {_pair(with_largest)} if the largest "
        f"level is counted, and {_pair(without_largest)} if it is not",
        test=f"one of the two errors is within {_PRECISE} of 0",
        verdict=judge(cases),
        value=with_largest[0].value,
        error=with_largest[0].error,
    )


def _open_network_alike(runs: _Surveys) -> Claim:
    changes = runs.medians("open_change")
    return Claim(
        paper=_PAPER,
        claim="Removing the links inside levels changes little in the onsets",
        expected="much the same onsets",
        measured=f"{_BOTH} the median relative change of the onsets is {_pair(changes)}",
        test=f"it is under {_PRECISE}",
        verdict=judge(below(change, _PRECISE, runs.networks) for change in changes),
        value=changes[0].value,
        error=changes[0].error,
    )


def _open_network_spikes(runs: _Surveys) -> Claim:
    losses = runs.medians("open_loss")
    return Claim(
        paper=_PAPER,
        claim="Removing those links lowers the number of spikes only slightly",
        expected="a small reduction",
        measured=f"{_BOTH} a run loses a median fraction of {_pair(losses)} of its spikes",
        test=f"the fraction is from 0 to {_PRECISE}",
        verdict=judge(within(loss, 0, _PRECISE, runs.networks) for loss in losses),
        value=losses[0].value,
        error=losses[0].error,
    )


def _open_network_steeper(runs: _Surveys) -> Claim:
    ratios = runs.medians("open_steepness")
    return Claim(
        paper=_PAPER,
        claim="Removing those links makes the avalanche steeper",
        expected="slightly steeper",
        measured=f"{_BOTH} the steepest rise of the spike count grows by a median factor of "
        f"{_pair(ratios)}",
        test="the factor is above 1",
        verdict=judge(above(ratio, 1, runs.networks) for ratio in ratios),
        value=ratios[0].value,
        error=ratios[0].error,
    )


def _pca_finds_communities(runs: _Surveys) -> Claim:
    scores = runs.means("pca")
    return Claim(
        paper=_PAPER,
        claim="PCA of first-spike times finds the communities",
        expected="clusters that match them, which is a normalised mutual information (NMI) of 1",
        measured=f"{_BOTH} the NMI is {_pair(scores)}. The Louvain method, which sees the links, "
        f"reaches {_pair(runs.means('louvain'))}",
        test="the NMI is over 0.9; partly if it is over 0.5",
        verdict=judge(
            [above(score, 0.9, runs.networks) for score in scores],
            weaker=all_of(above(score, 0.5, runs.networks) for score in scores),
        ),
        value=scores[0].value,
        error=scores[0].error,
    )


def _waves(runs: _Surveys) -> Claim:
    periods = runs.medians("period")
    tolerance = _PRECISE * _PAPER_PERIOD
    return Claim(
        paper=_PAPER,
        claim=f"Limited transfer gives waves of period {_PAPER_PERIOD}",
        expected=f"{_PAPER_PERIOD} steps, on one network of inter-community degree 1",
        measured=f"{_BOTH} the strongest period of {MIN_WAVE_PERIOD} steps or more has a median "
        f"of {_pair(periods)}. It holds {_pair(runs.medians('wave_power'))} of the power",
        test=f"at degree 1, the median is within {_PRECISE:.0%} of {_PAPER_PERIOD}",
        verdict=judge([near(periods[0], _PAPER_PERIOD, tolerance, runs.networks)]),
        value=periods[0].value,
        error=periods[0].error,
    )


def _pair(estimates: list[Estimate]) -> str:
    return " / ".join(map(str, estimates))

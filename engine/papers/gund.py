"""Measures the claims of Gund and Singh afresh."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from engine.analysis.measures import MEASURES
from engine.analysis.slopes import SlopeRow
from engine.base.errors import pluralize
from engine.base.peaks import Peak
from engine.base.seeds import derive
from engine.base.statistics import Estimate, difference, mean_of
from engine.lattice.functional import EnsembleParams, functional_network
from engine.lattice.params import PAPER_T_C, LatticeParams
from engine.papers.claims import (
    Answer,
    Claim,
    above,
    all_of,
    below,
    interval_within,
    judge,
    near,
    within,
)
from engine.runtime.context import RunContext
from engine.signal.analyses import SeriesAnalysis
from engine.signal.params import FluctuationParams
from engine.signal.surrogates import chance_widths

PAPER_TEMPERATURES = {"below": dict.fromkeys(PAPER_T_C, 1.0), "near": PAPER_T_C}
PAPER_SIDE = 64

_PAPER = "gund"
# The paper's Table I. For the lattice: n = 3, 4 and 6 at T = 1, and then at the paper's T_c.
_LATTICE_SLOPES = {
    "clustering": (-0.32, -0.15, -0.34, -0.58, -0.4, -0.35),
    "neighbour_degree": (-0.03, -0.01, -0.07, -0.34, -0.07, 0.0),
    "distribution": (0.1, 0.42, 0.14, -1.04, -0.6, -0.6),
    "closeness": (0.1, 0.2, 0.26, 0.0, 0.08, 0.01),
    "eigenvector": (1.04, 0.99, 0.96, 0.98, 0.88, 0.98),
    "betweenness": (1.99, 1.98, 2.0, 2.16, 1.97, 1.93),
    "rich_club_size": (-0.15, -0.08, -0.1, -1.11, -0.72, -0.78),
}
# For the EEG: the lowest and the highest slope of its three conditions.
_EEG_SLOPES = {
    "clustering": (-0.8, -0.73),
    "neighbour_degree": (0.21, 0.23),
    "distribution": (-2.31, -2.1),
    "closeness": (0.1, 0.11),
    "eigenvector": (1.56, 1.8),
    "betweenness": (2.15, 2.92),
    "rich_club_size": (-0.87, -0.7),
}
_SLOPE_RULE = "within 0.1 of the paper's, or within 10% if that is more"
_T_C_TOLERANCE = 0.15
_SURROGATES_PER_SERIES = 2
"""Few are enough, since the widths of all series are averaged."""
_SEED_LIMIT = 2**50
_NO_EEG = "no EEG was given; name a folder of trials"


def temperature_claims(peaks: Mapping[int, Peak | None], params: LatticeParams) -> Iterator[Claim]:
    """The claims about T_c. ``peaks`` has the peak of the susceptibility for each exponent."""
    by_equation = {exponent: params.replace(exponent=exponent).equation_5 for exponent in peaks}
    statements = {
        "The critical temperature T_c is 2.9, 1.9 and 1.4 for n = 3, 4 and 6": PAPER_T_C,
        "T_c follows the paper's eq. 5": by_equation,
    }
    findings = [f"{_peak_words(peak)} for n = {exponent}" for exponent, peak in peaks.items()]
    for statement, claimed in statements.items():
        yield Claim(
            paper=_PAPER,
            claim=statement,
            expected=", ".join(f"{t_c:.3g}" for t_c in claimed.values()),
            measured=f"the peak of the susceptibility, on {params.side} × {params.side} spins: "
            + "; ".join(findings),
            test=f"for each n, the 95% interval lies within {_T_C_TOLERANCE:.0%} of that value",
            verdict=judge(_is_at(peaks[exponent], claimed[exponent]) for exponent in peaks),
        )


def _peak_words(peak: Peak | None) -> str:
    if peak is None:
        return "no significant peak"
    return f"T = {peak.x:.2f} ({peak.low:g}–{peak.high:g})"


def _is_at(peak: Peak | None, t_c: float) -> Answer:
    if peak is None:
        return None
    margin = _T_C_TOLERANCE * t_c
    return interval_within((peak.low, peak.high), t_c - margin, t_c + margin)


def transient_claim(context: RunContext, params: LatticeParams, seed: int, count: int) -> Claim:
    """Whether the functional network is a property of the state, or of the way there."""
    at_t_c = params.replace(exponent=4, temperature=PAPER_T_C[4])

    def mean_density(protocol: str) -> Estimate:
        densities = []
        for index in range(count):
            ensemble = EnsembleParams(seed=derive(seed, index) % _SEED_LIMIT, protocol=protocol)
            densities.append(functional_network(context, at_t_c, ensemble).density)
        return mean_of(densities)

    quench = mean_density("quench")
    equilibrium = mean_density("equilibrium")
    half_of_quench = Estimate(quench.value / 2, quench.error / 2)
    return Claim(
        paper=_PAPER,
        claim="The functional network belongs to the state at the paper's T_c",
        expected="much the same network once the lattice has settled",
        measured=f"for n = 4, its density is {quench} while the lattice settles from a random "
        f"start, and {equilibrium} afterwards",
        test="afterwards it is over half as dense",
        verdict=judge([above(difference(equilibrium, half_of_quench), 0, count)]),
        value=equilibrium.value,
        error=equilibrium.error,
    )


def lattice_slope_claims(rows: Sequence[SlopeRow], side: int) -> Iterator[Claim]:
    """A claim for each column of Table I. ``rows`` are those of `PAPER_TEMPERATURES`."""
    for key, claimed_slopes in _LATTICE_SLOPES.items():
        test = f"each slope is {_SLOPE_RULE}. The errors are those of the fit to one network"
        cases = []
        if side == PAPER_SIDE:
            for row, claimed in zip(rows, claimed_slopes, strict=True):
                repeats = _repeats_of_fit(row, key)
                cases.append(near(row.slopes[key], claimed, _slope_tolerance(claimed), repeats))
        else:
            test = (
                f"none: slopes depend on the lattice's side, which is {side} and not {PAPER_SIDE}"
            )
        yield Claim(
            paper=_PAPER,
            claim=f"The lattice's networks have the log-log slopes of Table I: {MEASURES[key]}",
            expected=_by_regime([f"{slope:g}" for slope in claimed_slopes]),
            measured=_by_regime([str(row.slopes[key]) for row in rows]),
            test=test,
            verdict=judge(cases),
        )


def likeness_claim(rows: Sequence[SlopeRow]) -> Claim:
    """The paper's main claim. ``rows`` are those of `PAPER_TEMPERATURES`."""
    rows_at_t_c = rows[len(PAPER_T_C) :]
    names_by_answer: dict[Answer, list[str]] = {True: [], False: [], None: []}
    for key, (eeg_slope, _) in _EEG_SLOPES.items():
        compare = above if eeg_slope > 0 else below
        same_signs = [compare(row.slopes[key], 0, _repeats_of_fit(row, key)) for row in rows_at_t_c]
        names_by_answer[all_of(same_signs)].append(MEASURES[key])

    headings = {True: "the same sign", False: "the opposite sign at some n", None: "no clear sign"}
    answers = []
    findings = []
    for answer, names in names_by_answer.items():
        if names:
            answers.append(answer)
            findings.append(f"{headings[answer]} for {', '.join(names)}")
    return Claim(
        paper=_PAPER,
        claim="At the paper's T_c, the lattice's networks follow the same trends as the EEG's",
        expected="each measure rises or falls with degree as it does for the EEG in Table I",
        measured=f"the slopes have {'; '.join(findings)}",
        test="for n = 3, 4 and 6, each slope has the sign of the paper's slope for the EEG",
        verdict=judge(answers),
    )


def _repeats_of_fit(row: SlopeRow, key: str) -> int:
    """A line through n points has the degrees of freedom of a mean of n - 1 values."""
    return len(row.curves[key].x) - 1


def _by_regime(slopes: list[str]) -> str:
    at_t_1 = ", ".join(slopes[: len(PAPER_T_C)])
    at_t_c = ", ".join(slopes[len(PAPER_T_C) :])
    return f"for n = 3, 4, 6: {at_t_1} at T = 1; {at_t_c} at the paper's T_c"


def _slope_tolerance(slope: float) -> float:
    return 0.1 * max(1, abs(slope))


def eeg_slope_claims(rows: Sequence[SlopeRow]) -> Iterator[Claim]:
    """A claim for each column of Table I. ``rows`` has one for each condition of the EEG."""
    for key, (lowest, highest) in _EEG_SLOPES.items():
        low = lowest - _slope_tolerance(lowest)
        high = highest + _slope_tolerance(highest)
        findings = []
        cases = []
        for row in rows:
            sample = f"{row.networks:,} series of {pluralize(row.trials, 'trials')}"
            finding = f"{row.label}: {row.slopes[key]} from {sample}"
            if row.repeats < 2:
                finding += ", too few for a verdict"
            findings.append(finding)
            cases.append(within(row.slopes[key], low, high, row.repeats))
        yield Claim(
            paper=_PAPER,
            claim=f"The EEG's visibility graphs have the log-log slope of Table I: {MEASURES[key]}",
            expected=f"from {lowest} to {highest}, depending on the condition",
            measured="; ".join(findings) or _NO_EEG,
            test=f"in each condition the slope is {_SLOPE_RULE}",
            verdict=judge(cases),
        )


def multifractal_claim(context: RunContext, series: Sequence[SeriesAnalysis], seed: int) -> Claim:
    """Whether the EEG's singularity spectra are wider than chance would make them."""
    widths = _widths_by_trial(context, series, seed)
    trials = len(widths)
    measured = _NO_EEG
    excess = None
    answer = None
    if series and trials < 2:
        measured = f"{pluralize(trials, 'trials')} could be analysed, and a verdict needs 2"
    elif series:
        real, surrogate = np.transpose(widths)
        excess = mean_of(real - surrogate)
        answer = above(excess, 0, trials)
        measured = (
            f"its singularity spectrum is {mean_of(real)} wide, against {mean_of(surrogate)} by "
            f"chance. Over {trials} trials the difference is {excess}"
        )
    return Claim(
        paper=_PAPER,
        claim="The EEG is multifractal",
        expected="a wide singularity spectrum",
        measured=measured,
        test="it is wider than that of surrogates: series with the same power spectrum, but "
        "random phases",
        verdict=judge([answer]),
        value=excess.value if excess else None,
        error=excess.error if excess else None,
    )


def _widths_by_trial(
    context: RunContext, series: Sequence[SeriesAnalysis], seed: int
) -> list[list[float]]:
    """For each trial, the mean width of its channels' spectra, and that of their surrogates."""
    # The channels of one trial are not independent, so a trial counts as one value.
    trials: dict[tuple[str, object], list[tuple[float, float]]] = {}
    for index, analysis in enumerate(series):
        context.report("surrogates", index, len(series))
        channel = analysis.item.channel
        if analysis.fluctuation is None or not np.isfinite(channel.values).all():
            continue
        chance = chance_widths(
            channel.values,
            FluctuationParams(),
            derive(seed, index),
            context.stop,
            count=_SURROGATES_PER_SERIES,
        )
        trial = (channel.subject or analysis.item.file, channel.trial)
        trials.setdefault(trial, []).append((analysis.fluctuation.width, chance.widths.mean()))
    return [np.mean(widths, axis=0).tolist() for widths in trials.values()]

"""Measures the claims of Costa afresh."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.seeds import unit_key
from engine.base.statistics import Estimate, mean_of
from engine.papers.claims import Answer, Claim, above, all_of, any_of, below, judge, within
from engine.runtime.context import RunContext
from engine.spikes.analyses import MIN_WAVE_PERIOD, compare_setup, principal_components, spectrum
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import Case, make_setup
from engine.spikes.trace import smoothed

INTER_DEGREES = (1, 2)


def _claim(
    claim: str,
    expected: str,
    measured: str,
    test: str,
    holds: Answer,
    value: float | None = None,
    error: float | None = None,
) -> Claim:
    return Claim(
        paper="costa",
        claim=claim,
        expected=expected,
        measured=measured,
        test=test,
        verdict=judge([holds]),
        value=value,
        error=error,
    )


Table = dict[str, Floats]


def survey(context: RunContext, seed: int, inter_degree: float, networks: int) -> Table:
    """For each quantity, its values by network and by source, one in each community."""
    from scipy.stats import kendalltau

    from engine.spikes.measure import draw_sources

    params = SpikeParams(inter_degree=inter_degree)

    def one(inner: RunContext, index: int) -> Table:
        case = Case(params, seed, index)
        setup, rows = make_setup(case, None, inner.stop), []
        found = principal_components(inner, case)
        for source in draw_sources(setup.network, unit_key(seed, params, index)):
            run = compare_setup(inner, replace(setup, sources=np.array([source])), True)
            away = np.arange(setup.network.modules) != run.setup.source_community
            full, missed = run.full.onsets, np.abs(run.errors(run.modular.onsets))
            limited = Case(params.replace(transfer="limited"), seed, index, str(source + 1))
            period, share = spectrum(inner, limited).peak(shortest=MIN_WAVE_PERIOD)
            slopes = [
                np.diff(smoothed(c.spikes.sum(axis=1), 8)[1]).max() for c in (run.opened, run.full)
            ]
            rows.append({
                "own": full[~away][0], "others": full[away].mean(),
                "first": full[~away][0] < full[away].min(),
                "own_error": missed[~away][0], "others_error": np.median(missed[away]),
                "tau": kendalltau(full, run.modular.onsets).statistic,
                "with": np.median(run.errors(run.sums[0])),
                "without": np.median(run.errors(run.sums[1])),
                "opened": np.median(np.abs(run.errors(run.opened.onsets))),
                "steeper": slopes[0] / slopes[1],
                "period": period, "share": share,
                "pca": found.first_spike.nmi, "louvain": found.louvain_nmi,
            })  # fmt: skip
        return {key: np.array([row[key] for row in rows], float) for key in rows[0]}

    tables = context.map("networks", one, range(networks))
    return {key: np.array([table[key] for table in tables]) for key in tables[0]}


def typical(values: Floats) -> Estimate:
    """The median of all runs, with a bootstrap error over networks."""
    draws = np.random.default_rng(1).integers(len(values), size=(200, len(values)))
    return Estimate(
        float(np.nanmedian(values)), float(np.nanmedian(values[draws], axis=(1, 2)).std())
    )


def average(values: Floats) -> Estimate:
    """The mean of all runs, with its error across networks."""
    return mean_of(np.nanmean(values, axis=1).tolist())


def claims(context: RunContext, seed: int, quick: bool) -> Iterator[Claim]:
    """Each figure is given for inter-degree 1, then 2."""
    count = 12 if quick else 100
    tables = [survey(context, seed, degree, count) for degree in INTER_DEGREES]
    means = {key: [average(table[key]) for table in tables] for key in tables[0]}
    medians = {key: [typical(table[key]) for table in tables] for key in tables[0]}

    sums = ("with", "without")

    def both(estimates: list[Estimate]) -> str:
        return " / ".join(map(str, estimates))

    def claim(
        text: str, paper: str, found: str, test: str, key: Estimate, *verdicts: bool | None
    ) -> Claim:
        found = f"at inter-degree 1 / 2: {found}"
        return _claim(text, paper, found, test, all_of(verdicts), key.value, key.error)

    yield claim(
        "The source's community is active first", "it starts before the others",
        f"its median onset is {both(medians['own'])} against {both(medians['others'])}; it is "
        f"first in a share of {both(means['first'])}",
        "mostly: it is first in over 2 runs of 3", means["first"][0],
        *(above(share, 2 / 3, count) for share in means["first"]),
    )  # fmt: skip
    yield claim(
        "The equivalent model gives precise times", "the same times as the network",
        f"the median error is {both(medians['own_error'])} for the source's community and "
        f"{both(medians['others_error'])} for the others",
        "all median errors are under 0.1", medians["others_error"][0],
        *(below(error, 0.1, count) for error in (*medians["own_error"], *medians["others_error"])),
    )  # fmt: skip
    yield claim(
        "The equivalent model gives the order of the communities", "the same order",
        f"Kendall's τ is {both(means['tau'])}", "τ is above 0.5", means["tau"][0],
        *(above(tau, 0.5, count) for tau in means["tau"]),
    )  # fmt: skip
    yield claim(
        "Sums of level sizes give the times", "the onsets",
        f"the median error is {both(medians['with'])} with the largest level and "
        f"{both(medians['without'])} without it",
        "one of the two sums is within 0.2 throughout", medians["with"][0],
        any_of(all_of(within(e, -0.2, 0.2, count) for e in medians[key]) for key in sums),
    )  # fmt: skip
    yield claim(
        "Removing the links inside levels changes little", "much the same onsets",
        f"onsets move by a median of {both(medians['opened'])}; the steepest rise is "
        f"{both(medians['steeper'])} times that of the whole network",
        "onsets move by under 0.2", medians["opened"][0],
        *(below(move, 0.2, count) for move in medians["opened"]),
    )  # fmt: skip
    yield claim(
        "PCA of first-spike times finds the communities", "well-defined clusters",
        f"NMI is {both(means['pca'])}; Louvain reaches {both(means['louvain'])}",
        "partly: NMI is above 0.5", means["pca"][0],
        *(above(nmi, 0.5, count) for nmi in means["pca"]),
    )  # fmt: skip
    yield claim(
        "Limited transfer gives waves of period 68", "68 steps",
        f"the strongest period from {MIN_WAVE_PERIOD} up is {both(medians['period'])}, "
        f"with a share of {both(medians['share'])} of the power",
        "the median period is within 10 steps of it", medians["period"][0],
        any_of(within(period, 58, 78, count) for period in medians["period"]),
    )  # fmt: skip

"""Measures the claims of Gund and Singh afresh."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from engine.analysis.measures import MEASURES
from engine.analysis.slopes import SlopeRow
from engine.base.peaks import Peak
from engine.base.seeds import derive
from engine.base.statistics import mean_of
from engine.lattice.functional import EnsembleParams, functional_network
from engine.lattice.params import PAPER_T_C, LatticeParams
from engine.papers.claims import Answer, Claim, above, all_of, judge, within
from engine.runtime.context import RunContext
from engine.signal.analyses import SeriesAnalysis
from engine.signal.fluctuation import analyse
from engine.signal.params import FluctuationParams

PAPER_TEMPERATURES = {"below": dict.fromkeys(PAPER_T_C, 1.0), "near": PAPER_T_C}
_NEAR_T_C = {
    "clustering": (-0.58, -0.4, -0.35),
    "distribution": (-1.04, -0.6, -0.6),
    "eigenvector": (0.98, 0.88, 0.98),
    "betweenness": (2.16, 1.97, 1.93),
}
"""The paper's slopes near T_c, for n = 3, 4 and 6."""
_EEG = {
    "clustering": (-0.8, -0.73),
    "distribution": (-2.31, -2.1),
    "neighbour_degree": (0.21, 0.23),
}
"""The range of the paper's slopes over its three conditions."""
_MARGIN = 0.25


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
        paper="gund",
        claim=claim,
        expected=expected,
        measured=measured,
        test=test,
        verdict=judge([holds]),
        value=value,
        error=error,
    )


def temperature_claims(peaks: Mapping[int, Peak | None], params: LatticeParams) -> Iterator[Claim]:
    """``peaks`` are those of the susceptibility, by exponent."""
    found = "; ".join(
        f"n={n}: {peak.x:.2f} ({peak.low:g}–{peak.high:g})" if peak else f"n={n}: no clear peak"
        for n, peak in peaks.items()
    )
    formula = {n: params.replace(exponent=n).equation_5 for n in peaks}
    for claim, values in (
        ("T_c is 2.9, 1.9 and 1.4 for n = 3, 4 and 6", PAPER_T_C),
        ("T_c follows the paper's eq. 5", formula),
    ):
        yield _claim(
            claim, ", ".join(f"{value:.3g}" for value in values.values()),
            f"χ peaks on the {params.side} by {params.side} lattice at {found}",
            "each 95% interval is within 15% of it",
            all_of(_agrees(peaks[n], values[n]) for n in peaks),
        )  # fmt: skip


def _agrees(peak: Peak | None, value: float) -> Answer:
    if peak and (peak.low > 1.15 * value or peak.high < 0.85 * value):
        return False
    return True if peak and peak.low >= 0.85 * value and peak.high <= 1.15 * value else None


def transient_claim(context: RunContext, params: LatticeParams, seed: int, count: int) -> Claim:
    """Whether the functional network is a property of the state, or of the way there."""
    at = params.replace(exponent=4, temperature=PAPER_T_C[4])
    densities = {
        protocol: mean_of(
            [
                functional_network(
                    context, at, EnsembleParams(derive(seed, n) % 2**50, protocol)
                ).density
                for n in range(count)
            ]
        )
        for protocol in ("quench", "equilibrium")
    }
    steady = densities["equilibrium"]
    return _claim(
        "The functional network belongs to the state at the paper's T_c", "a dense network",
        f"for n = 4 its density is {densities['quench']} in a quench, and {steady} in equilibrium",
        "the density in equilibrium is above 0.05", above(steady, 0.05, count), steady.value,
        steady.error,
    )  # fmt: skip


def slope_claims(rows: Sequence[SlopeRow], small: bool) -> Iterator[Claim]:
    """``rows`` are those at the paper's T_c, for n = 3, 4, 6. A small lattice decides nothing."""
    for key, values in _NEAR_T_C.items():
        slopes = [row.slopes[key] for row in rows]
        pairs = zip(slopes, values, strict=True)
        yield _claim(
            f"Near the paper's T_c, the lattice's {MEASURES[key]} has the slopes of Table I",
            ", ".join(map(str, values)), "for n = 3, 4, 6: " + "; ".join(map(str, slopes)),
            f"each is within {_MARGIN} of it, by the error of its fit",
            None if small else all_of(within(s, v - _MARGIN, v + _MARGIN, 100) for s, v in pairs),
        )  # fmt: skip


def eeg_claims(
    rows: Sequence[SlopeRow], series: Sequence[SeriesAnalysis], seed: int
) -> Iterator[Claim]:
    """``rows`` are those of the conditions; with no EEG, the claims stay undecided."""
    absent = "no EEG was given; name a folder of trials"
    for key, (low, high) in _EEG.items():
        verdicts = [within(row.slopes[key], low - _MARGIN, high + _MARGIN, 20) for row in rows]
        yield _claim(
            f"The EEG's visibility graphs have the {MEASURES[key]} slope of Table I",
            f"{low} to {high}",
            "; ".join(f"{row.label}: {row.slopes[key]}" for row in rows) or absent,
            f"each condition is within {_MARGIN} of that range",
            all_of(verdicts or [None]),
        )  # fmt: skip
    about = ("The EEG is multifractal", "H_q falls with q")
    test = "its spectrum is wider than that of surrogates with the same power spectrum"
    trials: dict[object, list[tuple[float, float]]] = {}
    random = np.random.default_rng(seed)
    for one in series:
        if one.fluctuation and np.isfinite(values := one.item.channel.values).all():
            spectrum = np.fft.rfft(values)
            spectrum[1:-1] *= np.exp(2j * np.pi * random.random(len(spectrum) - 2))
            linear = analyse(np.fft.irfft(spectrum, len(values)), FluctuationParams())
            key = str((one.item.channel.subject or one.item.file, one.item.channel.trial))
            trials.setdefault(key, []).append((one.fluctuation.width, linear.width))
    if len(trials) < 2:
        yield _claim(*about, absent if not trials else "one trial is too few", test, None)
        return
    real, surrogate = np.array([np.mean(widths, axis=0) for widths in trials.values()]).T
    excess = mean_of(real - surrogate)
    yield _claim(
        *about, f"its width is {mean_of(real)}, and that of the surrogates {mean_of(surrogate)}; "
        f"the difference is {excess} over {len(trials)} trials",
        test, above(excess, 0, len(trials)), excess.value, excess.error,
    )  # fmt: skip

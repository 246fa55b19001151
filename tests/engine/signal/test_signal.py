from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from MFDFA import MFDFA
from ts2vg import NaturalVG

from engine import InputError, mfdfa, read_series, visibility_graph
from engine.signal.examples import binomial_cascade

NOISE = np.random.default_rng(1).normal(size=6000)


def pairs(series):
    return set(zip(*(ends.tolist() for ends in visibility_graph(series).links()[:2]), strict=True))


@settings(max_examples=200)
@given(
    st.lists(st.integers(-4, 4), min_size=2, max_size=25),
    st.sampled_from([(1, 0), (0.488, 31.7), (0.1, -1e4), (1e-200, 0), (1e300, 0)]),
)
def test_a_sample_exactly_on_the_line_blocks_the_view_in_any_units(y, units):
    wanted = {
        (a, b)
        for a, b in combinations(range(len(y)), 2)
        if all((y[c] - y[a]) * (b - a) < (y[b] - y[a]) * (c - a) for c in range(a + 1, b))
    }
    assert pairs(np.array(y) * units[0] + units[1]) == wanted


def test_the_graph_equals_ts2vgs():
    assert pairs(NOISE.cumsum()) == {
        tuple(sorted(edge)) for edge in NaturalVG().build(NOISE.cumsum()).edges
    }


def test_a_graph_past_the_limit_is_refused():
    with pytest.raises(InputError, match="limit of 10,000,000 edges"):
        visibility_graph(np.arange(5000.0) ** 2)


def test_every_real_trial_has_its_expected_edges(cli, data, expected):
    result = cli.json("signal", data / "eeg", "--channel", "cz")["signals"]
    by_file = {signal["file"][len(str(data)) + 1 :]: signal for signal in result}
    trials = {name: trial for name, trial in expected["eeg"].items() if "CZ" in trial}
    assert len(trials) >= 60
    for name, wanted in trials.items():
        signal = by_file[name]
        assert (signal["visibility_edges"], signal["trial"]) == (
            wanted["CZ"]["edges_exact_strict"],
            wanted["trial"],
        )
        assert signal["condition"] == wanted["condition"]


@pytest.mark.parametrize("detrend", [1, 2, 3])
def test_fluctuations_equal_the_mfdfa_packages(detrend):
    result = mfdfa(NOISE, q=[-4, -1, 2, 5], detrend=detrend)
    assert pytest.approx(MFDFA(NOISE, result.scales, detrend, result.q)[1], rel=1e-7) == result.f.T


def test_q_0_is_the_limit_and_scales_stop_at_a_quarter():
    result = mfdfa(NOISE[:256], q=[-1e-4, 0, 1e-4])
    assert result.f[1] == pytest.approx(result.f[[0, 2]].mean(axis=0), rel=1e-7)
    assert result.scales.tolist() == [16, 20, 25, 32, 40, 51, 64]


def test_a_binomial_cascade_has_its_exact_exponents():
    q = np.array([-5, -3, -1, 1, 2, 3, 5])
    result = mfdfa(binomial_cascade(16), q=q, scales=2 ** np.arange(7, 14))
    # Detrending at finite scales shifts every H_q by the same small amount.
    missed = result.hurst - (1 / q - np.log2(0.75**q + 0.25**q) / q)
    assert np.abs(missed).max() < 0.02
    assert np.ptp(missed) < 1e-6
    fine = mfdfa(binomial_cascade(16), q=np.linspace(-1, 1, 21), scales=2 ** np.arange(7, 14))
    assert (fine.alpha[10], fine.spectrum[10]) == pytest.approx(
        (-np.log2(0.75 * 0.25) / 2, 1), abs=0.02
    )


def test_published_series_have_their_expected_exponents(data, expected):
    channels = {
        c.name: c.values for c in read_series(data / "series/fractaldata.derived.csv").channels
    }
    for key, wanted in expected["series"].items():
        result = mfdfa(channels[key.partition(":")[2]], q=wanted["q"])
        assert result.scales.tolist() == wanted["scales"]
        assert result.hurst == pytest.approx(wanted["h_both_ends"], abs=1e-6)


def test_a_flat_stretch_is_left_out_and_counted():
    result = mfdfa(np.concatenate((NOISE, np.zeros(64))))
    assert result.flat_segments > 0
    assert np.isfinite(result.hurst).all()

import json

import numpy as np
import pytest
import pywt

from engine import InputError, correlation_network, read_series
from engine.analysis.correlation import strongest_pairs, unit_rows
from engine.analysis.wavelet import modwt
from tests.support import SAMPLES

SERIES = np.random.default_rng(1).normal(size=(300, 128))


@pytest.mark.parametrize("scale", [1, 2, 3, 4])
def test_the_transform_is_pywavelets_up_to_a_shift(scale):
    theirs = pywt.swt(SERIES[0], "sym4", scale, trim_approx=True, norm=True)[1]
    ours = modwt(SERIES[0], scale)
    assert (
        min(
            np.abs(sign * np.roll(ours, shift) - theirs).max()
            for shift in range(128)
            for sign in (1, -1)
        )
        < 1e-10
    )


def test_any_length_is_circular():
    assert modwt(SERIES[0, :37], 3) == pytest.approx(modwt(np.tile(SERIES[0, :37], 4), 3)[:37])


def test_values_equal_waveslims(data, expected):
    wanted = expected["wavelet"]["fmri/brain.txt.gz"]
    series = np.array([c.values for c in read_series(data / "fmri/brain.txt.gz").channels])
    for scale, first in enumerate(wanted["column0_first_8_coefficients_by_scale"], 1):
        assert modwt(series[0], scale)[:8] == pytest.approx(first, abs=1e-10)
    for pair in wanted["pairs"]:
        one, other = unit_rows(series[pair["columns"]], "wavelet", pair["scale"])
        assert one @ other == pytest.approx(pair["r_brick_wall"], abs=1e-10)
    rows = unit_rows(series, "wavelet", 4)
    whole = np.loadtxt(data / "fmri/brain.la8_scale4_correlation.derived.csv", delimiter=",")
    assert rows @ rows.T == pytest.approx(whole, abs=1e-9)


@pytest.mark.parametrize(
    ("edges", "threshold", "signed"),
    [(1, 0, False), (700, 0, False), (44000, 0, False), (0, 0.2, False), (0, 0.2, True)],
)
def test_the_strongest_pairs_are_those_of_the_whole_matrix(edges, threshold, signed):
    whole = np.triu(np.corrcoef(SERIES), 1)
    whole = whole if signed else np.abs(whole)
    least = np.sort(whole, None)[-edges] if edges else threshold
    sources, targets, values = strongest_pairs(unit_rows(SERIES), edges, threshold, signed=signed)
    assert np.column_stack((sources, targets)).tolist() == np.argwhere(whole >= least).tolist()
    assert values == pytest.approx(whole[sources, targets])


def test_a_constant_region_stays_isolated_and_a_short_series_names_a_scale():
    series = SERIES[:6].T.copy()
    series[:, 2] = 8800.1
    assert correlation_network(series, edges=15).degrees().tolist() == [4, 4, 0, 4, 4, 4]
    with pytest.raises(InputError, match="scale 5 needs 221; use a scale up to 4"):
        correlation_network(series, scale=5)


def test_the_whole_chain_on_real_subjects(cli, data):
    wanted = json.loads((SAMPLES / "fmri.json").read_text())["subjects"]
    found = cli.json(
        "modules", data / "fmri/abide_nyu_cc400", "--series", "--edges=1700", "--repeats=30"
    )
    assert len(found["networks"]) == len(wanted) == len(found["similarity"])
    for network in found["networks"]:
        reference = wanted[network["file"].rpartition("/")[2]]
        assert (network["nodes"], network["edges"]) == (392, 1700)
        assert network["threshold"] == pytest.approx(reference["threshold"], abs=1e-6)
        # Single runs spread by up to 0.01, and this is the best of 30 against their median.
        assert -1e-4 < network["q"] - reference["q"] < 0.02
    assert (
        found["representative"]
        == found["networks"][np.sum(found["similarity"], 1).argmax()]["file"]
    )

import numpy as np
import pytest

from engine import read_series
from engine.analysis.correlation import strongest_pairs, unit_rows
from engine.analysis.wavelet import modwt

SERIES = np.random.default_rng(1).normal(size=(300, 128))


def test_values_equal_waveslims(data, expected):
    reference = expected["wavelet"]["fmri/brain.txt.gz"]
    channels = read_series(data / "fmri/brain.txt.gz").channels
    series = np.array([channel.values for channel in channels])
    for scale, first_eight in enumerate(reference["column0_first_8_coefficients_by_scale"], 1):
        assert modwt(series[0], scale)[:8] == pytest.approx(first_eight, abs=1e-10)
    for pair in reference["pairs"]:
        first, second = unit_rows(series[pair["columns"]], "wavelet", pair["scale"])
        assert first @ second == pytest.approx(pair["r_brick_wall"], abs=1e-10)
    rows = unit_rows(series, "wavelet", 4)
    matrix = np.loadtxt(data / "fmri/brain.la8_scale4_correlation.derived.csv", delimiter=",")
    assert rows @ rows.T == pytest.approx(matrix, abs=1e-9)


@pytest.mark.parametrize(
    ("edges", "threshold", "signed"),
    [(1, 0, False), (700, 0, False), (44000, 0, False), (0, 0.2, False), (0, 0.2, True)],
)
def test_the_strongest_pairs_are_those_of_the_whole_matrix(edges, threshold, signed):
    matrix = np.triu(np.corrcoef(SERIES), 1)
    if not signed:
        matrix = np.abs(matrix)
    weakest = np.sort(matrix, axis=None)[-edges] if edges else threshold
    sources, targets, values = strongest_pairs(unit_rows(SERIES), edges, threshold, signed=signed)
    assert np.column_stack((sources, targets)).tolist() == np.argwhere(matrix >= weakest).tolist()
    assert values == pytest.approx(np.corrcoef(SERIES)[sources, targets])

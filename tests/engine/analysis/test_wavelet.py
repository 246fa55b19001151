import numpy as np
import pytest
import pywt

from engine.analysis.wavelet import modwt

SERIES = np.random.default_rng(1).normal(size=128)


@pytest.mark.parametrize("scale", [1, 2, 3, 4])
def test_the_transform_equals_pywavelets_up_to_a_shift_and_a_sign(scale):
    expected = pywt.swt(SERIES, "sym4", scale, trim_approx=True, norm=True)[1]
    coefficients = modwt(SERIES, scale)
    differences = []
    for shift in range(len(SERIES)):
        shifted = np.roll(coefficients, shift)
        differences.append(np.abs(shifted - expected).max())
        differences.append(np.abs(shifted + expected).max())
    assert min(differences) < 1e-10


def test_any_length_is_circular():
    short = SERIES[:37]
    assert modwt(short, 3) == pytest.approx(modwt(np.tile(short, 4), 3)[:37])

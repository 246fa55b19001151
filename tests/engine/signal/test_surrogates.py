import numpy as np
import pytest
from scipy.signal import lfilter

from engine.signal.examples import example_series
from engine.signal.fluctuation import analyse
from engine.signal.params import FluctuationParams
from engine.signal.surrogates import chance_widths

PARAMS = FluctuationParams(q="-5,-4,4,5", scales="16,32,64")


def is_called_multifractal(values, seed=1):
    return chance_widths(values, PARAMS, seed).are_all_below(analyse(values, PARAMS).width)


@pytest.mark.parametrize("memory", [0, 0.9, 1], ids=["white", "correlated", "random walk"])
def test_short_gaussian_series_are_seldom_called_multifractal(memory):
    noises = np.random.default_rng(1).normal(size=(40, 256))
    all_series = lfilter([1], [1, -memory], noises)
    alarms = sum(is_called_multifractal(values, seed) for seed, values in enumerate(all_series))
    # One alarm in 40 is expected. Six or more have a probability of 0.0004.
    assert alarms <= 5


def test_a_cascade_is_called_multifractal_in_any_units():
    cascade = example_series("cascade", seed=1)
    assert is_called_multifractal(cascade)
    assert is_called_multifractal(cascade * 1e305)

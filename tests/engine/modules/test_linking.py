import json

import numpy as np
import pytest

from engine import InputError, correlation_network
from tests.support import SAMPLES


def noise(samples, regions):
    return np.random.default_rng(1).normal(size=(samples, regions))


def test_a_constant_region_stays_isolated():
    series = noise(128, 6)
    series[:, 2] = 8800.1
    assert correlation_network(series, edges=15).degrees().tolist() == [4, 4, 0, 4, 4, 4]


def test_a_short_series_is_refused_with_a_scale_that_fits():
    with pytest.raises(InputError, match="scale 5 needs 221; use a scale up to 4"):
        correlation_network(noise(128, 6), scale=5)


def test_the_whole_chain_on_real_subjects(cli, data):
    references = json.loads((SAMPLES / "fmri.json").read_text())["subjects"]
    folder = data / "fmri/abide_nyu_cc400"
    result = cli.json("modules", folder, "--series", "--edges=1700", "--repeats=30")
    assert len(result["networks"]) == len(references) == len(result["similarity"])
    for network in result["networks"]:
        reference = references[network["file"].rpartition("/")[2]]
        assert (network["nodes"], network["edges"]) == (392, 1700)
        assert network["threshold"] == pytest.approx(reference["threshold"], abs=1e-6)
        # Single runs spread by up to 0.01, and this is the best of 30 against their median.
        assert -1e-4 < network["q"] - reference["q"] < 0.02
    most_similar = np.sum(result["similarity"], axis=1).argmax()
    assert result["representative"] == result["networks"][most_similar]["file"]

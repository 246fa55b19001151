import numpy as np
import pytest

from tests.support import stage


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"example": "cascade"}, "This synthetic series looks multifractal"),
        ({"example": "noise"}, "is not clearly multifractal"),
        ({"q": "2"}, "needs several orders q"),
        ({"scales": "16,9000"}, "8,192 samples are too few for scale 9,000"),
    ],
)
async def test_the_headline_follows_the_data(values, words):
    async with stage(lab="signal", **values) as s:
        s.finish()
        assert words in s.lab.headline()


def test_short_series_get_one_warning_about_their_scales(cli):
    np.savetxt("short.csv", np.random.default_rng(1).normal(size=(256, 3)), delimiter=",")
    assert cli("signal", "short.csv", "--json").err.count("less than a decade") == 1
    assert "decade" not in cli("signal", "--json").err

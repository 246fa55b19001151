"""The expected values are those of Amit, Gutfreund and Sompolinsky."""

import pytest

from engine.hebbian import theory


@pytest.mark.parametrize(
    ("temperature", "overlap"), [(0, 1), (0.5, 0.9575), (0.8, 0.7104), (0.9, 0.5254), (1.2, 0)]
)
def test_the_overlap_with_one_pattern(temperature, overlap):
    assert theory.overlap_at_temperature(temperature) == pytest.approx(overlap, abs=5e-5)


@pytest.mark.parametrize(("load", "overlap"), [(0, 1), (0.1, 0.998), (0.12, 0.993), (0.14, 0)])
def test_the_overlap_with_many_patterns(load, overlap):
    assert theory.overlap_at_load(load) == pytest.approx(overlap, abs=5e-4)


def test_the_edges():
    assert theory.critical_load() == pytest.approx(0.1379, abs=5e-5)
    assert theory.mixture_temperature() == pytest.approx(0.46, abs=5e-3)

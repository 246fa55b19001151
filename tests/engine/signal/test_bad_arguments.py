"""Whatever they are given, the public functions return a result or raise InputError."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, mfdfa, visibility_graph
from tests.engine.strategies import ANYTHING

NOISE = np.random.default_rng(1).normal(size=300)


@pytest.mark.parametrize("function", [mfdfa, visibility_graph])
@pytest.mark.parametrize(
    "series",
    [
        ["a"],
        [str(value) for value in NOISE],
        [[1, 2], [3]],
        NOISE.reshape(2, -1),
        NOISE * 1j,
        [*NOISE, None],
        [*NOISE, 10**400],
        np.ma.masked_less(NOISE, 0),
        np.arange(300).astype("datetime64[s]"),
        [],
        None,
    ],
)
def test_what_is_not_a_series_is_refused_by_name(function, series):
    with pytest.raises(InputError, match=r"^series must"):
        function(series)


@pytest.mark.parametrize(
    "arguments",
    [{"scales": [16]}, {"scales": [16, 20.5]}, {"q": []}, {"q": [np.nan]}, {"detrend": 1.5}],
)
def test_a_bad_setting_is_refused_by_name(arguments):
    (name,) = arguments
    with pytest.raises(InputError, match=f"^{name}"):
        mfdfa(NOISE, **arguments)


@given(st.sampled_from(["series", "scales", "q", "detrend"]), ANYTHING)
def test_mfdfa_gives_finite_exponents_or_an_input_error(name, value):
    with suppress(InputError):
        result = mfdfa(**{"series": NOISE, name: value})
        assert np.isfinite(result.hurst).all()


@given(ANYTHING | st.lists(st.floats()))
def test_a_visibility_graph_links_all_neighbours_or_is_refused(series):
    with suppress(InputError):
        graph = visibility_graph(series)
        assert graph.matrix().diagonal(1).all()

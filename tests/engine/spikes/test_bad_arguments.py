"""Whatever it is given, spike_run returns a result or raises InputError."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, network_from_matrix, spike_run
from tests.engine.strategies import ANYTHING


def run_with(**changes):
    triangle = network_from_matrix(1 - np.eye(3))
    return spike_run(**{"network": triangle, "sources": [0], "steps": 5, **changes})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("network", np.eye(3)),
        ("sources", 0),
        ("sources", []),
        ("sources", [3]),
        ("sources", [-1]),
        ("sources", [0.5]),
        ("sources", ["0"]),
        ("sources", [[0], [1, 2]]),
        ("steps", "auto"),
        ("steps", 10**7),
        ("transfer", None),
        ("decay", np.nan),
    ],
)
def test_a_bad_argument_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=f"^{name} must"):
        run_with(**{name: value})


@given(
    st.sampled_from(["network", "sources", "steps", "transfer", "decay", "source_off"]), ANYTHING
)
def test_any_argument_gives_a_finite_run_or_an_input_error(name, value):
    with suppress(InputError):
        assert np.isfinite(run_with(**{name: value}).totals).all()

"""Every public function that takes or makes a network gives a result or an `InputError`."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array

import engine

RING = np.roll(np.eye(4), 1, axis=1) + np.roll(np.eye(4), -1, axis=1)
NETWORK = engine.network_from_matrix(RING)
SERIES = np.random.default_rng(1).normal(size=(80, 5))
SMALL = {"nodes": 8, "modules": 2, "degree": 2}

ARGUMENTS = {
    NETWORK.with_modules: {"membership": [0, 0, 1, 1]},
    engine.Network: dict(vars(NETWORK)),
    engine.NetworkParams: {**SMALL, "r": 0.1, "topology": "ring", "branching": 2, "directed": True},
    engine.generate_network: {"params": engine.NetworkParams(**SMALL), "seed": 1},
    engine.network_from_matrix: {"matrix": RING, "negative": "keep"},
    engine.correlation_network: {
        "series": SERIES,
        "method": "pearson",
        "scale": 1,
        "edges": 0,
        "threshold": 0,
        "signed": False,
    },
    engine.rewire: {"network": NETWORK, "share": 1, "seed": 1},
    engine.find_modules: {
        "network": NETWORK,
        "resolution": 1,
        "repeats": 0,
        "seed": 1,
        "modularity": "plain",
        "algorithm": "louvain",
        "consensus": 0,
    },
    engine.node_roles: {"network": NETWORK, "membership": [0, 0, 1, 1]},
    engine.mutual_information: {"one": [0, 0, 1, 1], "other": list("abab"), "total": 4},
}
SCALARS = st.one_of(
    st.sampled_from([None, True, "", "a", b"a", 1j, 10**400, 1e308, np.nan, np.inf, {}, object()]),
    st.integers(-2, 5),
    st.floats(-2, 5),
)
LISTS = st.lists(SCALARS, max_size=5)
ANYTHING = st.one_of(
    SCALARS,
    LISTS,
    st.lists(SCALARS, min_size=4, max_size=4),
    st.lists(LISTS, max_size=4),
    st.sampled_from([np.array(1), np.zeros((0, 0)), np.zeros((4, 4)), np.ones((2, 2, 2)), RING]),
    st.sampled_from([csr_array(RING), csr_array(RING * 1j), np.full((9, 3), 1e308), NETWORK]),
)


@pytest.mark.parametrize("function", ARGUMENTS, ids=lambda function: function.__name__)
@given(value=ANYTHING)
def test_any_value_of_any_argument_works_or_is_refused(function, value):
    good = ARGUMENTS[function]
    function(**good)
    for name in good:
        with suppress(engine.InputError):
            function(**{**good, name: value})


@pytest.mark.parametrize(
    "labels", [[0, 1], [0, 0, 1, -1], [0, 0, 1, 0.5], [0, 0, 1, 2**32], list("aabb"), [[0] * 4]]
)
def test_bad_module_labels_are_refused(labels):
    with pytest.raises(engine.InputError, match="membership"):
        NETWORK.with_modules(labels)


def test_labels_that_numpy_read_as_floats_are_accepted_and_copied():
    labels = np.array([0.0, 0.0, 1.0, 1.0])
    network = NETWORK.with_modules(labels)
    labels[:] = 7
    assert network.membership.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("matrix", [[[0, 1], [1]], [["0", "1"], ["1", "0"]], RING * 1j, [], 3])
def test_what_is_no_matrix_is_refused(matrix):
    with pytest.raises(engine.InputError, match="matrix"):
        engine.network_from_matrix(matrix)


@pytest.mark.parametrize("labels", [[0, 1, None, 1], [0, 1, np.nan, 1], [0, [1, 2], 0, 1]])
def test_missing_or_nested_labels_are_refused(labels):
    with pytest.raises(engine.InputError, match="a label for each node"):
        engine.mutual_information(labels, [0, 0, 1, 1])
    with pytest.raises(engine.InputError, match="a label for each node"):
        engine.node_roles(NETWORK, labels)


@pytest.mark.parametrize("function", [engine.rewire, engine.find_modules, engine.node_roles])
def test_a_link_to_a_node_that_does_not_exist_is_refused(function):
    with pytest.raises(engine.InputError, match="nodes from 0 to 3"):
        function(replace(NETWORK, indices=NETWORK.indices + 1))

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from engine import InputError, NetworkParams, generate_network, hebbian_weights
from tests.support import dense


def link_probabilities(params):
    """The probability of a link for each pair of nodes, straight from the definitions."""
    node = np.arange(params.nodes)
    if params.topology == "ring":
        gap = np.abs(node[:, None] - node)
        near = np.minimum(gap, params.nodes - gap) <= params.degree / 2
        return (near * (1 - params.r) + params.r * params.degree / (params.nodes - 1)) * (gap > 0)
    module = node // (params.nodes // params.modules)
    level = (module[:, None] != module).astype(int)
    if params.topology == "hierarchical":
        level = np.ceil(np.log2((module[:, None] ^ module) + 1))
    weight = params.r**level * (node[:, None] != node)
    return weight * params.degree / weight[0].sum()


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("topology", ["modular", "hierarchical", "ring"])
def test_every_pair_links_with_its_probability(topology, directed):
    params = NetworkParams(
        nodes=48, modules=8, degree=8, r=0.4, topology=topology, directed=directed
    )
    draws = 3000
    probabilities = link_probabilities(params)
    seen = sum(dense(generate_network(params, seed)) for seed in range(draws)) / draws
    pairs = probabilities > 0
    z = (seen - probabilities)[pairs] / np.sqrt(probabilities * (1 - probabilities) / draws)[pairs]
    assert not seen[~pairs].any()
    assert np.abs(z).max() < 5
    assert abs(z.mean()) < 4 / np.sqrt(len(z) / 2)


@given(
    st.integers(1, 20),
    st.sampled_from([1, 2, 4, 6]),
    st.integers(1, 30),
    st.sampled_from([0, 1e-320, 1e-9, 0.3, 1]),
    st.sampled_from(["modular", "hierarchical", "ring"]),
    st.booleans(),
)
def test_networks_are_simple_and_sorted(size, modules, degree, r, topology, directed):
    try:
        params = NetworkParams(size * modules, modules, degree, r, topology, directed=directed)
    except InputError:
        assume(False)
    network = generate_network(params)
    codes = network.sources().astype(int) * network.nodes + network.indices
    assert (np.diff(codes) > 0).all()
    matrix = dense(network)
    assert not matrix.diagonal().any()
    assert directed or (matrix == matrix.T).all()
    assert (dense(network.reversed()) == matrix.T).all()


def test_half_the_links_leave_a_module_at_r_c():
    for topology in ("modular", "hierarchical"):
        params = NetworkParams(topology=topology)
        probabilities = link_probabilities(params.replace(r=params.r_c))
        assert probabilities[0, :128].sum() == pytest.approx(60)


@pytest.mark.parametrize("count", [1, 4, 64, 65, 130])
def test_hebbian_weights_are_the_outer_products(count):
    network = generate_network(NetworkParams(nodes=40, modules=2, degree=9))
    patterns = np.random.default_rng(count).choice([-1, 1], (count, 40))
    weights = hebbian_weights(network, patterns)
    assert (dense(network, weights) == dense(network) * (patterns.T @ patterns)).all()

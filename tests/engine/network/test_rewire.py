from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from engine import network_from_matrix, rewire
from tests.support import random_network


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("share", [0.3, 1])
def test_degrees_and_weights_are_kept_and_only_a_share_moves(directed, share):
    network = random_network(300, 0.03, directed=directed, weighted=True)
    mixed = rewire(network, share)
    before = network.matrix().toarray() > 0
    after = mixed.matrix().toarray() > 0
    assert all((before.sum(axis) == after.sum(axis)).all() for axis in (0, 1))
    assert not after.diagonal().any()
    assert sorted(mixed.weights) == sorted(network.weights)
    assert share * 0.9 < (before & ~after).sum() / before.sum() <= share + 0.001


def test_full_mixing_is_uniform_over_the_graphs_with_those_degrees():
    ring = network_from_matrix(np.roll(np.eye(5), 1, 0) + np.roll(np.eye(5), 1, 1))
    seen = Counter(rewire(ring, seed=seed).indices.tobytes() for seed in range(600))
    assert len(seen) == 12
    assert chisquare(list(seen.values())).pvalue > 0.001

import networkx as nx
import numpy as np
import pytest

from engine import find_modules, network_from_matrix
from engine.analysis.hierarchy import find_hierarchy
from engine.analysis.params import LouvainParams
from engine.runtime.context import RunContext
from tests.support import as_networkx, random_network


@pytest.mark.parametrize(("weighted", "resolution"), [(False, 1), (True, 1), (True, 2.5)])
def test_levels_are_nested_and_their_q_equals_networkxs(weighted, resolution):
    network = random_network(300, 0.015, weighted=weighted)
    hierarchy = find_modules(network, resolution=resolution)
    assert len(hierarchy.levels) > 1
    assert list(hierarchy.q) == sorted(hierarchy.q)
    for level, q in zip(hierarchy.levels, hierarchy.q, strict=True):
        modules = [np.flatnonzero(level == module) for module in range(level.max() + 1)]
        expected = nx.community.modularity(as_networkx(network), modules, resolution=resolution)
        assert q == pytest.approx(expected)
        assert all(len(set(hierarchy.levels[-1][nodes])) == 1 for nodes in modules)


def test_the_same_seed_gives_the_same_modules_on_any_threads():
    network = random_network(300, 0.02)

    def top_level(threads, seed):
        return find_hierarchy(RunContext(threads), network, LouvainParams(seed)).levels[-1]

    assert (top_level(threads=1, seed=1) == top_level(threads=3, seed=1)).all()
    assert (top_level(threads=1, seed=1) != top_level(threads=1, seed=2)).any()


def test_the_karate_club_has_its_known_best_q():
    club = network_from_matrix(nx.to_numpy_array(nx.karate_club_graph(), weight=None))
    assert find_modules(club, repeats=50).q[-1] == pytest.approx(0.41979, abs=1e-5)

import numpy as np

from engine import find_modules
from engine.modules.examples import benchmark_network
from engine.modules.tree import grow_tree


def test_the_table_of_modules_adds_up():
    network = benchmark_network(rho=1, seed=1)
    tree = grow_tree(network, find_modules(network))
    lower, upper = tree.levels[:2]
    assert (np.bincount(lower.parents, lower.sizes) == upper.sizes).all()
    assert (upper.role_counts.sum(axis=1) == upper.sizes).all()
    assert upper.submodules.sum() == len(lower.sizes)
    assert tree.label(0, upper.submodules[0]).endswith("2.1")

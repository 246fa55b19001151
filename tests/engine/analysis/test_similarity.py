import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import entropy

from engine import mutual_information, network_from_matrix
from engine.analysis.similarity import compare


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 4)), min_size=1))
def test_nmi_is_mutual_information_over_the_mean_entropy(pairs):
    first, second = np.array(pairs).T
    separate_entropies = entropy(np.bincount(first)) + entropy(np.bincount(second))
    joint_entropy = entropy(np.bincount(5 * first + second))
    expected = 1
    if separate_entropies > 0:
        expected = 2 - 2 * joint_entropy / separate_entropies
    assert mutual_information(first, second) == pytest.approx(expected, abs=1e-9)


def test_similarity_counts_the_nodes_of_both_giant_components():
    path_and_two_isolated_nodes = np.pad(nx.to_numpy_array(nx.path_graph(4)), (0, 2))
    networks = [network_from_matrix(path_and_two_isolated_nodes)] * 3
    levels = [
        [np.array([0, 0, 1, 1, 2, 3])],
        [np.array([0, 0, 1, 1, 0, 0])],
        [np.array([0, 1, 0, 1, 0, 0])],
    ]
    similarity = compare(networks, levels, full_n=False)
    assert similarity.matrices[0][0] == pytest.approx([1, 1, 0])
    assert similarity.representative == 0
    with_full_n = compare(networks, levels, full_n=True)
    assert with_full_n.matrices[0][0, 2] == pytest.approx(np.log(1.5) / np.log(3))

import bct
import networkx as nx
import numpy as np
import pytest

from engine import find_modules, network_from_matrix, node_roles
from tests.support import random_network


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # bctpy divides by zero
@pytest.mark.parametrize("weighted", [False, True])
def test_roles_equal_bctpys(weighted):
    network = random_network(150, 0.03, weighted=weighted)
    labels = find_modules(network).levels[-1] + 1
    matrix = network.matrix().toarray()
    roles = node_roles(network, labels)
    assert roles.participation == pytest.approx(bct.participation_coef(matrix, labels))
    assert roles.z == pytest.approx(bct.module_degree_zscore(matrix, labels))


@pytest.mark.parametrize(
    ("links_inside", "links_to_other_modules", "role"),
    [
        (1, [], 1),
        (1, [1], 2),
        (1, [1, 1], 3),
        (1, [1, 1, 1, 1], 3),
        (1, [1, 1, 1, 1, 1], 4),
        (20, [1], 5),
        (20, [20], 6),
        (20, [20, 20, 20], 6),
        (20, [20, 20, 20, 20], 7),
    ],
)
def test_each_role_begins_where_the_paper_says(links_inside, links_to_other_modules, role):
    module_sizes = [links_inside + 1, *links_to_other_modules]
    labels = np.repeat(range(len(module_sizes)), module_sizes)
    star = network_from_matrix(nx.to_numpy_array(nx.star_graph(len(labels) - 1)))
    assert node_roles(star, labels).role[0] == role

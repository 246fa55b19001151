import bct
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import entropy

from engine import find_modules, mutual_information, network_from_matrix, node_roles
from engine.analysis import dense
from engine.analysis.hierarchy import find_hierarchy
from engine.analysis.measures import degree_curves, fit_curve, fit_power_law, measure_network
from engine.analysis.params import LouvainParams
from engine.analysis.similarity import compare
from engine.modules import checks
from engine.modules.examples import benchmark_groups, benchmark_network
from engine.modules.params import LinkParams
from engine.modules.subjects import example_subjects, link_subject
from engine.modules.tree import grow_tree
from engine.runtime.context import RunContext
from tests.support import as_networkx, random_network


@pytest.mark.parametrize(("weighted", "resolution"), [(False, 1), (True, 1), (True, 2.5)])
def test_levels_are_nested_and_their_q_is_networkxs(weighted, resolution):
    network = random_network(300, 0.015, weighted=weighted)
    found = find_modules(network, resolution=resolution)
    assert len(found.levels) > 1
    assert list(found.q) == sorted(found.q)
    for level, q in zip(found.levels, found.q, strict=True):
        groups = [np.flatnonzero(level == module) for module in range(level.max() + 1)]
        assert q == pytest.approx(
            nx.community.modularity(as_networkx(network), groups, resolution=resolution)
        )
        assert all(len(set(found.levels[-1][group])) == 1 for group in groups)


def test_the_same_seed_gives_the_same_modules_on_any_threads():
    network = random_network(300, 0.02)
    one, three, other = (
        find_hierarchy(RunContext(n), network, LouvainParams(seed)).levels[-1]
        for n, seed in ((1, 1), (3, 1), (1, 2))
    )
    assert (one == three).all()
    assert (one != other).any()


def test_the_karate_club_has_its_known_best_q():
    club = network_from_matrix(nx.to_numpy_array(nx.karate_club_graph(), weight=None))
    assert find_modules(club, repeats=50).q[-1] == pytest.approx(0.41979, abs=1e-5)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("weighted", [False, True])
def test_roles_equal_bctpys(weighted):
    network = random_network(150, 0.03, weighted=weighted)
    labels, matrix = find_modules(network).levels[-1] + 1, network.matrix().toarray()
    roles = node_roles(network, labels)
    assert roles.participation == pytest.approx(bct.participation_coef(matrix, labels))
    assert roles.z == pytest.approx(bct.module_degree_zscore(matrix, labels))


@pytest.mark.parametrize(
    ("inside", "outside", "role"),
    [(1, [], 1), (1, [1], 2), (1, [1, 1], 3), (1, [1] * 4, 3), (1, [1] * 5, 4), (20, [1], 5),
     (20, [20], 6), (20, [20] * 3, 6), (20, [20] * 4, 7)],
)  # fmt: skip
def test_each_role_begins_where_the_paper_says(inside, outside, role):
    labels = np.repeat(range(1 + len(outside)), [inside + 1, *outside])
    star = network_from_matrix(nx.to_numpy_array(nx.star_graph(len(labels) - 1)))
    assert node_roles(star, labels).role[0] == role


def test_the_table_of_modules_adds_up():
    network = benchmark_network(1, 1)
    tree = grow_tree(network, find_modules(network))
    low, high = tree.levels[:2]
    assert (np.bincount(low.parents, low.sizes) == high.sizes).all()
    assert (high.role_counts.sum(axis=1) == high.sizes).all()
    assert high.submodules.sum() == len(low.sizes)
    assert tree.label(0, high.submodules[0]).endswith("2.1")


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 4)), min_size=1))
def test_nmi_is_mutual_information_over_the_mean_entropy(pairs):
    a, b = np.array(pairs).T
    one, other, both = (entropy(np.bincount(labels)) for labels in (a, b, 5 * a + b))
    assert mutual_information(a, b) == pytest.approx(
        2 - 2 * both / (one + other) if one + other else 1, abs=1e-9
    )


def test_similarity_counts_the_nodes_of_both_giant_components():
    path = network_from_matrix(np.pad(nx.to_numpy_array(nx.path_graph(4)), (0, 2)))
    levels = [
        [np.array(labels)]
        for labels in ([0, 0, 1, 1, 2, 3], [0, 0, 1, 1, 0, 0], [0, 1, 0, 1, 0, 0])
    ]
    found = compare([path] * 3, levels, False)
    assert found.matrices[0][0] == pytest.approx([1, 1, 0])
    assert found.representative == 0
    assert compare([path] * 3, levels, True).matrices[0][0, 2] == pytest.approx(
        np.log(1.5) / np.log(3)
    )


def test_measures_equal_networkxs():
    network = random_network(120, 0.04)
    graph, found = as_networkx(network), measure_network(network)
    giant = graph.subgraph(max(nx.connected_components(graph), key=len))
    vector = nx.eigenvector_centrality_numpy(giant)
    for key, theirs, least in (
        ("clustering", nx.clustering(graph), 2),
        ("neighbour_degree", nx.average_neighbor_degree(graph), 1),
        ("closeness", nx.closeness_centrality(graph, wf_improved=False), 1),
        ("betweenness", nx.betweenness_centrality(graph, normalized=False), 0),
        ("eigenvector", {node: value / max(vector.values()) for node, value in vector.items()}, 1),
    ):
        nodes = [node for node in theirs if graph.degree[node] >= least]
        assert found.values[key][nodes] == pytest.approx(
            [theirs[node] for node in nodes], abs=1e-7
        ), key
    rich = nx.rich_club_coefficient(graph, normalized=False)
    assert found.rich_club[list(rich)] == pytest.approx(list(rich.values()))
    assert not found.sampled
    curve = degree_curves([found])["distribution"]
    assert curve.y == pytest.approx(np.array(nx.degree_histogram(graph))[curve.x.astype(int)] / 120)


def test_the_dense_method_agrees_with_igraph():
    network = random_network(300, 0.02)
    exact = measure_network(network).values
    for key, values in dense.node_measures(network, 1)[0].items():
        assert values == pytest.approx(exact[key], rel=1e-4, nan_ok=True), key


def test_a_sampled_measure_says_so_and_is_unbiased():
    network = random_network(800, 0.7)
    found = measure_network(network)
    assert "closeness from 512" in found.note
    # Every pair that is not linked is two steps apart, and so adds 1 to the total.
    error = np.sqrt(0.3 * 0.7 * 800 / 512) / (0.3 * 800)
    assert found.values["betweenness"].sum() == pytest.approx(
        800 * 799 / 2 - network.edges, rel=4 * error
    )


def test_slopes_are_signed_and_the_power_law_fit_finds_its_exponent():
    k = np.arange(1.0, 30)
    assert fit_curve(k, 3 * k**-0.75).slope.value == pytest.approx(-0.75)
    fit = fit_power_law(np.random.default_rng(1).zipf(2.5, 20000))
    assert abs(fit.exponent + 2.5) < 4 * fit.error


def test_the_benchmark_has_its_planted_degrees_and_is_found_as_measured():
    network = benchmark_network(1, 1)
    sources, targets, _ = network.links()
    inside = [
        np.sum(benchmark_groups(at)[sources] == benchmark_groups(at)[targets]) for at in range(3)
    ]
    assert np.diff([0, *inside, network.edges]) == pytest.approx(
        np.array([8, 4, 2, 2]) * 320, abs=4 * np.sqrt(1280)
    )
    for point, lowest in zip(
        checks.benchmark(RunContext(), 1, 30, (1, 1.5)), (0.981, 0.946), strict=True
    ):
        assert abs(point.lowest.value - lowest) < 4 * np.sqrt(2) * point.lowest.error


def test_the_example_subjects_are_alike_as_their_planted_modules_are():
    networks = [link_subject(s, LinkParams()).reading.network for s in example_subjects("scans")]
    for network in networks:
        assert max(map(len, nx.connected_components(as_networkx(network)))) > 0.75 * network.nodes
    found = compare(networks, [find_modules(network).levels for network in networks], False)
    assert found.matrices[-1].min() > 0.5

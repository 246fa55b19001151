import networkx as nx
import numpy as np
import pytest

from engine.analysis import dense
from engine.analysis.measures import degree_curves, fit_curve, fit_power_law, measure_network
from tests.support import as_networkx, random_network


def test_measures_equal_networkxs():
    network = random_network(120, 0.04)
    graph = as_networkx(network)
    measures = measure_network(network)
    assert not measures.sampled

    giant = graph.subgraph(max(nx.connected_components(graph), key=len))
    vector = nx.eigenvector_centrality_numpy(giant)
    eigenvector = {node: value / max(vector.values()) for node, value in vector.items()}
    for name, expected, defined_from_degree in (
        ("clustering", nx.clustering(graph), 2),
        ("neighbour_degree", nx.average_neighbor_degree(graph), 1),
        ("closeness", nx.closeness_centrality(graph, wf_improved=False), 1),
        ("betweenness", nx.betweenness_centrality(graph, normalized=False), 0),
        ("eigenvector", eigenvector, 1),
    ):
        nodes = [node for node in expected if graph.degree[node] >= defined_from_degree]
        values = [expected[node] for node in nodes]
        assert measures.values[name][nodes] == pytest.approx(values, abs=1e-7), name

    rich_club = nx.rich_club_coefficient(graph, normalized=False)
    assert measures.rich_club[list(rich_club)] == pytest.approx(list(rich_club.values()))
    curve = degree_curves([measures])["distribution"]
    histogram = np.array(nx.degree_histogram(graph))
    assert curve.y == pytest.approx(histogram[curve.x.astype(int)] / 120)


def test_the_dense_method_agrees_with_igraph():
    network = random_network(300, 0.02)
    from_igraph = measure_network(network).values
    for name, values in dense.node_measures(network, seed=1).values.items():
        assert values == pytest.approx(from_igraph[name], rel=1e-4, nan_ok=True), name


def test_a_sampled_measure_says_so_and_is_unbiased():
    network = random_network(800, 0.7)
    measures = measure_network(network)
    assert "closeness from 512" in measures.note
    # Every pair that is not linked is two steps apart, and so adds 1 to the total.
    unlinked_pairs = 800 * 799 / 2 - network.edges
    error = np.sqrt(0.3 * 0.7 * 800 / 512) / (0.3 * 800)
    assert measures.values["betweenness"].sum() == pytest.approx(unlinked_pairs, rel=4 * error)


def test_slopes_are_signed_and_the_power_law_fit_finds_its_exponent():
    k = np.arange(1.0, 30)
    assert fit_curve(k, 3 * k**-0.75).slope.value == pytest.approx(-0.75)
    fit = fit_power_law(np.random.default_rng(1).zipf(2.5, 20000))
    assert abs(fit.exponent + 2.5) < 4 * fit.error

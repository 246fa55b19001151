"""Signed and directed modularity, against the matrix formulas."""

import networkx as nx
import numpy as np
import pytest

import engine
from engine.analysis.modularity import modularity


def random_matrix(nodes, seed, *, signed, directed):
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(nodes, nodes)) * (random.random((nodes, nodes)) < 0.6)
    if not signed:
        matrix = np.abs(matrix)
    if not directed:
        matrix = matrix + matrix.T
    np.fill_diagonal(matrix, 0)
    return matrix


def pair_scores(matrix, resolution=1.0):
    """The matrix B of Rubinov and Sporns. Q is its sum over the pairs within modules."""
    positive = np.maximum(matrix, 0)
    negative = np.maximum(-matrix, 0)

    def excess(part):
        if not part.any():
            return part
        return part - resolution * np.outer(part.sum(1), part.sum(0)) / part.sum()

    return excess(positive) / positive.sum() - excess(negative) / np.abs(matrix).sum()


def q_of(scores, labels):
    labels = np.asarray(labels)
    return scores[labels[:, None] == labels].sum()


def best_gain_of_a_move(scores, labels, units):
    """The most that Q gains if one unit, a group of nodes, goes to another or a new module."""
    best = 0
    for unit in np.unique(units):
        for module in range(labels.max() + 2):
            best = max(best, q_of(scores, np.where(units == unit, module, labels)))
    return best - q_of(scores, labels)


KINDS = [("signed", False), ("signed", True), ("directed", True)]


@pytest.mark.parametrize(("measure", "directed"), KINDS)
@pytest.mark.parametrize("resolution", [0.5, 1, 2])
def test_q_of_every_level_is_that_of_the_matrix_formula(measure, directed, resolution):
    matrix = random_matrix(40, 1, signed=measure == "signed", directed=directed)
    network = engine.network_from_matrix(matrix, negative="keep")
    assert network.matrix().toarray() == pytest.approx(matrix)
    hierarchy = engine.find_modules(network, modularity=measure, resolution=resolution)
    scores = pair_scores(matrix, resolution)
    assert hierarchy.q == pytest.approx([q_of(scores, level) for level in hierarchy.levels])
    assert list(hierarchy.q) == sorted(hierarchy.q)


def test_directed_q_is_that_of_networkx():
    matrix = random_matrix(30, 2, signed=False, directed=True)
    labels = np.arange(30) % 4
    groups = [set(np.flatnonzero(labels == label).tolist()) for label in range(4)]
    expected = nx.community.modularity(nx.DiGraph(matrix), groups)
    network = engine.network_from_matrix(matrix)
    assert modularity(network, labels, measure="directed") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("measure", "directed", "algorithm"),
    [
        ("signed", False, "louvain"),
        ("signed", True, "louvain"),
        ("directed", True, "louvain"),
        ("directed", True, "leiden"),
        ("plain", False, "leiden"),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_no_move_of_a_node_and_no_merging_raises_q(measure, directed, algorithm, seed):
    matrix = random_matrix(20, seed, signed=measure == "signed", directed=directed)
    scores = pair_scores(matrix, resolution=1.2)
    network = engine.network_from_matrix(matrix, negative="keep")
    options = {"modularity": measure, "algorithm": algorithm, "resolution": 1.2}
    levels = engine.find_modules(network, **options).levels
    assert best_gain_of_a_move(scores, levels[0], units=np.arange(20)) < 1e-12
    assert best_gain_of_a_move(scores, levels[-1], units=levels[-1]) < 1e-12


def test_modules_that_only_the_signs_show_are_found():
    planted = np.arange(60) // 20
    matrix = np.where(planted[:, None] == planted, 1.0, -1.0)
    network = engine.network_from_matrix(matrix, negative="keep")
    signed = engine.find_modules(network, modularity="signed")
    assert engine.mutual_information(signed.levels[-1], planted) == pytest.approx(1)
    assert engine.find_modules(network.absolute()).q[-1] == pytest.approx(0, abs=1e-12)
    with pytest.raises(engine.InputError, match='modularity="signed"'):
        engine.find_modules(network)


def test_a_network_of_negative_links_alone_is_split_into_its_two_sides():
    sides = np.arange(10) % 2
    network = engine.network_from_matrix(-1.0 * (sides[:, None] != sides), negative="keep")
    hierarchy = engine.find_modules(network, modularity="signed")
    assert hierarchy.q[-1] == pytest.approx(0.5)
    assert engine.mutual_information(hierarchy.levels[-1], sides) == pytest.approx(1)


def test_planted_modules_of_a_large_sparse_directed_network_are_found():
    params = engine.NetworkParams(nodes=2400, modules=12, degree=16, r=0.02, directed=True)
    network = engine.generate_network(params)
    hierarchy = engine.find_modules(network, modularity="directed", repeats=2)
    assert engine.mutual_information(hierarchy.levels[-1], network.membership) > 0.99


@pytest.mark.parametrize(
    ("file", "measure", "lowest", "highest"),
    [
        ("networks/sample_signed.npy", "signed", 0.456, 0.469),
        ("landscape/ex_connectome_partial_correlation.csv", "signed", 0.298, 0.310),
        ("networks/macaque47.mat", "directed", 0.287, 0.326),
        ("networks/sample_directed.npy", "directed", 0.364, 0.375),
    ],
)
def test_q_reaches_the_middle_of_twenty_runs_of_bctpy(cli, data, file, measure, lowest, highest):
    [network] = cli.json("modules", data / file, "--modularity", measure)["networks"]
    assert network["q"] >= (lowest + highest) / 2

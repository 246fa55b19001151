import json
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import confinement_sweep, network_from_matrix, spike_run
from engine.papers.costa_survey import average, survey, typical
from engine.runtime.context import RunContext
from engine.spikes import equivalent as eq
from engine.spikes.analyses import comparison
from engine.spikes.dynamics import Rules, Simulation, onsets
from engine.spikes.hybrid import hybrid_network
from engine.spikes.live import LiveRun
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import Case, make_setup
from tests.support import SAMPLES, as_networkx, random_network


def exact_run(matrix, sources, steps, limited=False, decay=0, source_off=0):
    """The spikes of each step and the final activation, in exact fractions."""
    nodes = range(len(matrix))
    activation = [Fraction(0) for _ in nodes]
    counts = []
    for step in range(1, steps + 1):
        sent = {}
        for node in nodes:
            if activation[node] >= 1 and any(matrix[node]):
                sent[node] = 1 if limited else activation[node]
                activation[node] = 0
        for node, amount in sent.items():
            for neighbour in nodes:
                activation[neighbour] += amount * Fraction(
                    matrix[node][neighbour], sum(matrix[node])
                )
        activation = [value * (1 - Fraction(decay)) for value in activation]
        if source_off == 0 or step <= source_off:
            for node in sources:
                activation[node] += 1
        counts.append(len(sent))
    return counts, float(sum(activation))


def test_the_karate_club_gives_the_reference_exactly():
    club = network_from_matrix(nx.to_numpy_array(nx.karate_club_graph(), weight=None))
    wanted = json.loads((SAMPLES / "spikes.json").read_text())["spikes_per_step"]
    assert spike_run(club, [0], 80).spikes[:, 0].tolist() == wanted


@pytest.mark.parametrize(
    ("limited", "decay", "off"), [(False, 0, 0), (True, 0, 0), (False, 0.0625, 0), (False, 0, 9)]
)
def test_every_variant_equals_exact_fractions(limited, decay, off):
    random = np.random.default_rng(2)
    matrix = (
        random.integers(1, 4, (14, 14))
        * (random.random((14, 14)) < 0.3)
        * (1 - np.eye(14, dtype=int))
    )
    matrix[5] = 0
    run = spike_run(
        network_from_matrix(matrix),
        [0, 3],
        50,
        transfer="limited" if limited else "full",
        decay=decay,
        source_off=off,
    )
    counts, total = exact_run(matrix.tolist(), (0, 3), 50, limited, decay, off)
    assert run.spikes[:, 0].tolist() == counts
    assert run.totals[-1] == pytest.approx(total)


@given(st.integers(0, 10**6), st.sampled_from([0.01, 0.03, 0.2]), st.booleans())
def test_activation_is_conserved_dead_ends_included(seed, chance, weighted):
    network = random_network(100, chance, seed, directed=True, weighted=weighted)
    assert spike_run(network, [0, 1], 600).totals == pytest.approx(
        2 * np.arange(1, 601), abs=1e-9, rel=0
    )


def test_a_run_in_pieces_is_the_whole_run():
    case = Case(SpikeParams(steps=700), 1)
    live = LiveRun(make_setup(case))
    whole = comparison(RunContext(), case, self_loops=True).full
    for steps in (1, 7, 0, 300, 999):
        live.advance(steps)
    trace = live.trace()
    assert (trace.spikes == whole.spikes).all()
    assert (trace.onsets == whole.onsets).all()
    assert trace.firing.sum() == whole.spikes[-1].sum()
    assert trace.activogram[:, -1].sum() == pytest.approx(700)


def test_an_onset_is_when_half_have_fired_and_may_not_exist():
    measured = onsets(
        np.array([9, 3, 0, 5, 0, 0, 4, 7, 2, 0]),
        np.repeat(range(3), [4, 3, 3]),
        np.array([4, 3, 3]),
    )
    assert measured == pytest.approx([5, np.nan, 7], nan_ok=True)


def test_hybrid_communities_are_connected_and_of_their_kinds():
    network = hybrid_network(SpikeParams(size=300, inter_degree=2), 1)
    graph = as_networkx(network)
    sources, targets, _ = network.links()
    assert (network.membership[sources] != network.membership[targets]).sum() == network.nodes
    parts = [graph.subgraph(np.flatnonzero(network.membership == c)) for c in range(4)]
    assert all(
        nx.is_connected(part) and abs(2 * part.size() / len(part) - 6) < 0.7 for part in parts
    )
    assert [nx.average_clustering(part) > 0.35 for part in parts] == [False, False, True, True]
    assert [max(dict(part.degree).values()) > 25 for part in parts] == [False, True, False, False]


def test_levels_and_weights_of_the_equivalent_model():
    network = random_network(60, 0.04, directed=True).with_modules(np.arange(60) // 30)
    levels = eq.concentric_levels(network, np.array([1, 40]))
    distances = nx.multi_source_dijkstra_path_length(as_networkx(network), {1, 40})
    assert levels.tolist() == [distances.get(node, -1) for node in range(60)]
    model = eq.equivalent_model(network, np.array([1, 40]), levels)
    members = model.node_of[:, None] == np.arange(model.network.nodes)
    counts = members.T @ network.matrix().toarray() @ members
    assert model.network.matrix().toarray() == pytest.approx(counts / counts.sum())
    assert (model.counts == members.sum(axis=0)).all()
    assert (
        not eq.equivalent_model(network, np.array([1, 40]), levels, self_loops=False)
        .network.matrix()
        .diagonal()
        .any()
    )
    sources, targets, _ = eq.without_rings(network, levels).links()
    assert ((levels[sources] != levels[targets]) | (levels[sources] < 0)).all()


def test_on_a_symmetric_graph_the_chain_is_exact():
    cube = network_from_matrix(nx.to_numpy_array(nx.hypercube_graph(5)))
    source = np.array([0])
    chain = eq.equivalent_model(cube, source, eq.concentric_levels(cube, source))
    model = Simulation(chain.network, chain.sources, Rules(), counts=chain.counts).advance(200)[0]
    assert (model == spike_run(cube, [0], 200).spikes).all()


MEASURED = {
    1: {
        "own": 45,
        "others": 107,
        "first": 0.9,
        "own_error": 0.19,
        "others_error": 0.31,
        "pca": 0.78,
        "louvain": 0.81,
    },
    2: {"own": 63, "others": 107, "first": 0.8, "pca": 0.59, "louvain": 0.73},
}


@pytest.mark.parametrize("inter_degree", MEASURED)
def test_the_independently_measured_table(inter_degree):
    table = survey(RunContext(), 1, inter_degree, 24)
    for key, wanted in MEASURED[inter_degree].items():
        measured = (average if key in ("first", "pca", "louvain") else typical)(table[key])
        # The reference has 50 networks, so an error of its own, and two digits.
        assert (
            abs(measured.value - wanted) < 4 * measured.error * np.sqrt(1 + 24 / 50) + 0.01 * wanted
        ), key
    assert 0.4 < typical(table["with"]).value < 0.7
    assert -0.55 < typical(table["without"]).value < -0.25


def test_the_lead_shrinks_as_communities_mix_and_isolated_ones_are_unreached():
    apart, few, many = confinement_sweep(inter_degree="0,0.5,4", networks=10)
    assert (apart["lead"], apart["unreached"], apart["first"]) == (None, 1, 1)
    assert few["lead"] - many["lead"] > 4 * np.hypot(few["lead_se"], many["lead_se"])

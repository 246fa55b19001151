import numpy as np
import pytest

import engine
from engine.analysis import consensus
from engine.analysis.consensus import consensus_modules, node_stability

PLANTED = np.arange(120) // 30


def noisy_runs(count, error_rate):
    """The planted modules under other names, with some nodes in a random module."""
    random = np.random.default_rng(1)
    runs = []
    for _ in range(count):
        is_moved = random.random(len(PLANTED)) < error_rate
        labels = np.where(is_moved, random.integers(4, size=len(PLANTED)), PLANTED)
        runs.append(random.permutation(4)[labels])
    return np.array(runs, np.int32)


@pytest.mark.parametrize("max_cores", [1500, 100])
def test_the_consensus_is_right_where_every_run_is_wrong(monkeypatch, max_cores):
    monkeypatch.setattr(consensus, "_MAX_CORES", max_cores)
    runs = noisy_runs(40, 0.2)
    assert max(engine.mutual_information(run, PLANTED) for run in runs) < 0.9
    assert engine.mutual_information(consensus_modules(runs, 1), PLANTED) == pytest.approx(1)


def test_stability_is_the_mean_agreement_with_the_rest_of_the_module():
    runs = noisy_runs(10, 0.3)
    agreement = (runs[:, :, None] == runs[:, None, :]).mean(axis=0)
    is_other_member = (PLANTED[:, None] == PLANTED) & ~np.eye(len(PLANTED), dtype=bool)
    expected = (agreement * is_other_member).sum(axis=1) / 29
    assert node_stability(runs, PLANTED) == pytest.approx(expected)


def test_a_node_between_two_cliques_is_the_least_stable():
    cliques = np.arange(16) // 8
    matrix = np.zeros((18, 18))  # node 16 is between the cliques, and 17 has no links
    matrix[:16, :16] = cliques[:, None] == cliques
    matrix[16, [0, 8]] = 1
    matrix[[0, 8], 16] = 1
    hierarchy = engine.find_modules(engine.network_from_matrix(matrix), consensus=40)
    assert hierarchy.repeats == 40
    assert hierarchy.stability[16] < hierarchy.stability[:16].min()
    assert hierarchy.stability[17] == 1

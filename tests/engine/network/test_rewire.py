from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from engine import NetworkParams, basin_sweep, generate_network, network_from_matrix, rewire
from engine.files.networks.packed import network_arrays, pack
from engine.hebbian.instance import Instance
from engine.hebbian.params import RecallParams
from tests.support import random_network


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("share", [0.3, 1])
def test_degrees_and_weights_are_kept_and_only_a_share_moves(directed, share):
    network = random_network(300, 0.03, directed=directed, weighted=True)
    mixed = rewire(network, share)
    before, after = (held.matrix().toarray() > 0 for held in (network, mixed))
    assert all((before.sum(axis) == after.sum(axis)).all() for axis in (0, 1))
    assert not after.diagonal().any()
    assert sorted(mixed.weights) == sorted(network.weights)
    assert share * 0.9 < (before & ~after).sum() / before.sum() <= share + 0.001


def test_full_mixing_is_uniform_over_the_graphs_with_those_degrees():
    ring = network_from_matrix(np.roll(np.eye(5), 1, 0) + np.roll(np.eye(5), 1, 1))
    seen = Counter(rewire(ring, seed=seed).indices.tobytes() for seed in range(600))
    assert len(seen) == 12
    assert chisquare(list(seen.values())).pvalue > 0.001


def test_recall_on_a_file_agrees_with_the_generator_at_both_ends():
    shape = {"nodes": 256, "modules": 4, "degree": 50}
    with open("net.npz", "wb") as file:
        file.write(pack(network_arrays(generate_network(NetworkParams(**shape, r=0)))))
    ours = basin_sweep(network="net.npz", rewire="0,1", patterns=3, networks=60)
    for point, other in zip(
        ours, basin_sweep(**shape, r="0,1", patterns=3, networks=60), strict=True
    ):
        assert abs(point["v_g"] - other["v_g"]) < 4 * np.hypot(point["v_g_se"], other["v_g_se"])
        assert (point["nodes"], point["modules"], point["r"]) == (256, 4, None)


@pytest.mark.parametrize("temperature", [0, 0.4])
def test_weights_and_direction_count_only_when_asked_and_in_both_kernels(temperature):
    network = random_network(70, 0.3, directed=True, weighted=True)
    np.save("net.npy", network.matrix().toarray())
    plain = Instance(RecallParams(network="net.npy"), 1, 0).network
    assert (plain.directed, plain.weights) == (False, None)
    params = RecallParams(
        network="net.npy",
        directed=True,
        weighted=True,
        temperature=temperature,
        max_steps=20,
        steps=20,
        average=1,
    )
    instance = Instance(params, 1, 0)
    hebb = (instance.patterns.T @ instance.patterns)[
        instance.inputs.sources(), instance.inputs.indices
    ]
    wanted = hebb * instance.inputs.weights / (network.weights.sum() / 70)
    assert instance.weights / instance.weight_unit == pytest.approx(wanted, rel=1e-3)
    overlaps = instance.run_batch(0).endings.overlaps
    for start in (0, 77, 511):
        run = instance.run(start)
        run.advance(20 * 70)
        assert instance.patterns @ run.spins / 70 == pytest.approx(overlaps[start])


def test_the_modules_of_a_real_brain_network_hurt_recall(data):
    path = data / "networks/GroupAverage_rsfMRI_matrix.mat"
    as_it_is, mixed = basin_sweep(network=path, rewire="0,1", patterns=3)
    assert abs(as_it_is["v_g"] - 0.015) < 4 * np.hypot(as_it_is["v_g_se"], 0.002)
    # The reference is one rewired copy, so it is held to the spread between copies.
    assert abs(mixed["v_g"] - 0.91) < 3 * mixed["v_g_se"] * np.sqrt(mixed["networks"])

from pathlib import Path

import numpy as np
import pytest

from engine import NetworkParams, basin_sweep, generate_network
from engine.files.networks.packed import network_arrays, pack
from engine.hebbian.instance import Instance
from engine.hebbian.params import RecallParams
from tests.support import random_network


def test_recall_on_a_file_agrees_with_the_generator_at_both_ends():
    shape = {"nodes": 256, "modules": 4, "degree": 50}
    isolated_modules = generate_network(NetworkParams(**shape, r=0))
    Path("net.npz").write_bytes(pack(network_arrays(isolated_modules)))
    from_file = basin_sweep(network="net.npz", rewire="0,1", patterns=3, networks=60)
    generated = basin_sweep(**shape, r="0,1", patterns=3, networks=60)
    for point, reference in zip(from_file, generated, strict=True):
        error = np.hypot(point["v_g_se"], reference["v_g_se"])
        assert abs(point["v_g"] - reference["v_g"]) < 4 * error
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
    inputs = instance.inputs
    hebbian = (instance.patterns.T @ instance.patterns)[inputs.sources(), inputs.indices]
    mean_strength = network.weights.sum() / 70
    expected = hebbian * inputs.weights / mean_strength
    assert instance.weights / instance.weight_unit == pytest.approx(expected, rel=1e-3)

    overlaps = instance.run_batch(0).endings.overlaps
    for start in (0, 77, 511):
        run = instance.run(start)
        run.advance(20 * 70)
        assert instance.patterns @ run.spins / 70 == pytest.approx(overlaps[start])


def test_the_modules_of_a_real_brain_network_hurt_recall(data):
    path = data / "networks/GroupAverage_rsfMRI_matrix.mat"
    as_it_is, rewired = basin_sweep(network=path, rewire="0,1", patterns=3)
    assert abs(as_it_is["v_g"] - 0.015) < 4 * np.hypot(as_it_is["v_g_se"], 0.002)
    # The reference is one rewired copy, so it is held to the spread between copies.
    assert abs(rewired["v_g"] - 0.91) < 3 * rewired["v_g_se"] * np.sqrt(rewired["networks"])

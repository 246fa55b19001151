"""The two kernels against each other, and against definitions written out in numpy."""

import doctest
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, NetworkParams, generate_network, relax
from engine.base.errors import Cancelled
from engine.hebbian import batch as batch_package
from engine.hebbian import instance as instance_module
from engine.hebbian.instance import Instance
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams
from engine.recall.frame import TICKS, Case
from engine.recall.live import LiveRun
from engine.recall.model import RECALL
from engine.runtime.cancel import StopFlag
from engine.sweeps.plan import make_plan
from tests.support import dense


def kind_by_definition(spins, patterns, modules, threshold):
    overlaps = patterns @ spins / len(spins)
    if np.abs(overlaps).max() > threshold:
        return Kind.RECALLED
    order = np.argsort(-np.abs(overlaps), kind="stable")
    for count in range(3, len(patterns) + 1, 2):
        signs = np.where(overlaps[order[:count]] < 0, -1, 1)
        if np.sign(signs @ patterns[order[:count]]) @ spins / len(spins) > threshold:
            return Kind.MIXED_SAME if abs(signs.sum()) == count else Kind.MIXED_DIFF
    parts = (patterns * spins).reshape(len(patterns), modules, -1).mean(axis=2)
    return Kind.CHIMERA if (np.abs(parts).max(axis=0) > threshold).all() else Kind.OTHER


def assert_kernels_agree(params, starts):
    instance = Instance(params, 3, 0)
    for start in starts:
        batch = instance.run_batch(start // 512)
        lane = start % 512
        watch = LiveRun(Case(params, 3, 0, start))
        watch.advance(params.last_step * TICKS)
        frame = watch.frame()
        assert (frame.tau_m == batch.tau_m[:, lane]).all()
        assert frame.kind == batch.endings.kind[lane]
        if params.temperature == 0:
            assert frame.settled != batch.unsettled[lane]
            assert (frame.overlaps[-1] == batch.endings.overlaps[lane]).all()
            assert (np.abs(frame.module_overlaps) == batch.endings.module_best[:, lane]).all()


@given(
    st.builds(
        RecallParams,
        nodes=st.sampled_from([24, 72, 210]),
        modules=st.sampled_from([1, 2, 3]),
        degree=st.sampled_from([0.5, 3, 7]),
        r=st.sampled_from([0, 0.2, 1]),
        directed=st.booleans(),
        patterns=st.sampled_from([1, 2, 3, 4, 9, 70]),
        order=st.sampled_from(["random", "permutation"]),
        start=st.sampled_from(["random", "cued"]),
        noise=st.just(0.3),
        temperature=st.sampled_from([0, 0, 0.4, 900]),
        steps=st.just(12),
        max_steps=st.just(25),
        threshold=st.sampled_from([0.5, 0.95]),
        trials=st.just(600),
    )
)
def test_the_plain_kernel_replays_a_lane_of_the_batch(params):
    assert_kernels_agree(params, (0, 77, 511, 599))


@pytest.mark.parametrize(
    "changes",
    [{}, {"patterns": 7, "degree": 900, "r": 1}, {"nodes": 20480, "degree": 20, "max_steps": 3}],
)
def test_they_agree_on_default_dense_and_large_networks(changes):
    assert_kernels_agree(RecallParams(**changes), (5, 300))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"patterns": 9, "order": "permutation"},
        {"patterns": 2, "degree": 6},  # many fields are zero
        {"patterns": 9, "directed": True, "max_steps": 60},
        {"patterns": 7, "max_steps": 30},
        {"trials": 9},
    ],
)
def test_finishing_the_last_runs_apart_changes_nothing(changes, monkeypatch):
    params = RecallParams(**changes)
    apart = Instance(params, 3, 0).run_batch(0)
    assert_kernels_agree(params, [int(apart.tau_m.max(axis=0).argmax())])
    arrange = instance_module.arrange_outputs
    monkeypatch.setattr(
        instance_module, "arrange_outputs", lambda *args: arrange(*args)._replace(usable=False)
    )
    together = Instance(params, 3, 0).run_batch(0)
    np.testing.assert_equal(apart, together)


def test_fields_past_16_bits_stay_in_the_batch(tmp_path):
    path = tmp_path / "heavy.csv"
    pairs = itertools.combinations(range(40), 2)
    path.write_text("source,target,weight\n" + "".join(f"{a},{b},{900 + a}\n" for a, b in pairs))
    params = make_plan(RECALL, {"network": path, "weighted": True, "trials": 9}).base
    assert_kernels_agree(params, range(9))


def test_kinds_follow_their_definition():
    rng = np.random.default_rng(0)
    seen = set()
    instance = Instance(RecallParams(nodes=600, modules=4, patterns=9, threshold=0.9), 1, 0)
    patterns = instance.patterns.astype(int)
    for trial in range(400):
        count = rng.choice([1, 3, 5, 7, 9])
        signs = rng.choice([-1, 1], count if trial % 3 else 1)
        spins = np.sign((signs * patterns[rng.permutation(9)[:count]].T).sum(axis=1))
        if trial % 5 == 0:
            spins = patterns[rng.integers(9, size=4).repeat(150), np.arange(600)]
        spins = spins * np.where(rng.random(600) < rng.uniform(0, 0.07), -1, 1)
        expected = kind_by_definition(spins, patterns, 4, 0.9)
        assert instance.judge(spins[None].astype(np.int8)).kind[0] == expected
        seen.add(expected)
    assert seen == set(Kind)


@pytest.mark.parametrize("directed", [False, True])
def test_relax_with_real_weights_ends_where_no_spin_opposes_its_field(directed):
    network = generate_network(NetworkParams(nodes=60, modules=3, degree=8, directed=directed))
    rng = np.random.default_rng(2)
    table = rng.normal(0.8, 1, (60, 60))
    weights = (table if directed else table + table.T)[network.sources(), network.indices]
    result = relax(network, weights, rng.choice([-1, 1], 60))
    assert result.converged
    assert (result.spins @ dense(network, weights) * result.spins >= 0).all()
    assert 0 < result.tau_m.max() <= result.steps
    with pytest.raises(InputError, match="spins must hold only"):
        relax(network, weights, np.zeros(60))


def test_finite_temperature_gives_boltzmann_weights():
    """The histogram of overlaps on eight spins, against a sum over all 256 states."""
    params = RecallParams(
        nodes=8,
        modules=2,
        degree=4,
        r=0.6,
        patterns=3,
        temperature=0.9,
        steps=150,
        average=1,
        trials=512 * 150,
    )
    instance = Instance(params, 1, 0)
    states = np.array(list(itertools.product([-1, 1], repeat=8)))
    energy = (
        -np.einsum("si,ij,sj->s", states, dense(instance.network, instance.weights), states) / 2
    )
    agreement = (states @ instance.patterns[0] + 8) // 2

    def exact(temperature):
        weight = np.exp(-energy / params.degree / temperature)
        return np.bincount(agreement, weight) / weight.sum()

    ends = [instance.run_batch(batch).endings.overlaps[:, 0] for batch in range(150)]
    shares = (
        np.array([np.bincount(np.rint(4 * m + 4).astype(int), minlength=9) for m in ends]) / 512
    )
    error = shares.std(axis=0, ddof=1) / np.sqrt(len(shares))
    assert (np.abs(shares.mean(axis=0) - exact(0.9)) < 4 * error).all()
    assert (np.abs(shares.mean(axis=0) - exact(1.8)) > 4 * error).any()


def test_a_cue_has_exactly_its_share_flipped_and_leaves_uncued_modules_random():
    instance = Instance(RecallParams(start="cued", noise=0.25, uncued=2), 1, 0)
    agreements = np.array([instance.run(s).spins * instance.patterns[s % 4] for s in range(40)])
    assert (agreements[:, :768].mean(axis=1) == 0.5).all()
    assert abs(agreements[:, 768:].mean()) < 4 / np.sqrt(40 * 256)


def test_energy_never_rises_and_a_scrambled_module_heals():
    watch = LiveRun(Case(RecallParams(start="cued", r=0.2), 1))
    watch.advance(400)
    watch.scramble(2)
    assert abs(watch.frame().module_overlaps[2]) < 0.4
    watch.advance(400)
    frame = watch.frame()
    assert (frame.kind, frame.overlaps[-1, 0]) == (Kind.RECALLED, 1)
    assert (np.diff(frame.energies) > 0).sum() == 1


def test_chunked_and_whole_runs_agree():
    instance = Instance(RecallParams(), 1, 0)
    whole = instance.run(3)
    chunked = instance.run(3)
    whole.advance(5000)
    for _ in range(50):
        chunked.advance(100)
    assert (whole.spins == chunked.spins).all()


def test_a_stop_ends_a_run_that_would_take_hours():
    instance = Instance(RecallParams(temperature=1, steps=10**6), 1, 0)
    stop = StopFlag()
    stop.set()
    with pytest.raises(Cancelled):
        instance.run_batch(0, stop)


def test_the_worked_example_of_the_batch_kernel_is_right():
    results = doctest.testmod(batch_package)
    assert results.attempted > 0
    assert results.failed == 0

import numpy as np
import pytest
from scipy import sparse

from engine import attractor_sweep, find_attractors, load_run
from engine.landscape.couplings import Couplings
from engine.landscape.following import follow_attractors
from engine.landscape.model import LANDSCAPE
from engine.runtime.context import RunContext
from engine.sweeps.plan import make_plan
from engine.sweeps.runner import complete
from tests.engine.landscape.support import spin_glass
from tests.support import SAMPLES

MODULES = np.arange(12) // 4
BLOCKS = np.where(MODULES[:, None] == MODULES, 1.0, 0.13)


def test_cutting_modules_apart_frees_each_and_the_null_has_no_modules():
    apart, joined = attractor_sweep(couplings=BLOCKS, membership=MODULES, between=[0, 10])
    # Three modules that are each up or down, with mirror images counted once.
    assert (apart["count"], apart["entropy"], apart["share_1"]) == pytest.approx((4, 2, 0.25))
    assert (joined["count"], joined["null_count"]) == (1, 1)
    assert apart["null_share_1"] != apart["share_1"]
    assert apart["null_entropy_se"] > 0


@pytest.mark.parametrize("symmetric", [True, False])
def test_the_null_keeps_every_weight_with_its_sign(symmetric):
    matrix = spin_glass(12)[0] * (MODULES[:, None] == MODULES)
    if not symmetric:
        matrix = np.triu(matrix)
    couplings = Couplings(sparse.csr_array(matrix), np.zeros(12), MODULES)
    null = couplings.shuffled(key=1)
    shuffled = null.matrix.toarray()
    assert np.array_equal(np.sort(shuffled, axis=None), np.sort(matrix, axis=None))
    assert null.symmetric == symmetric
    assert not shuffled.diagonal().any()
    assert shuffled[MODULES[:, None] != MODULES].any()


def test_a_stored_sweep_resumes_and_needs_no_file(tmp_path):
    np.savetxt("J.txt", spin_glass(30)[0])
    options = {"couplings": "J.txt", "between": "0.5,1", "starts": 300, "threads": 1}
    attractor_sweep(networks=1, out="run", **options)
    resumed = attractor_sweep(networks=2, out="run", **options)
    assert resumed == attractor_sweep(networks=2, **options)
    first = find_attractors("J.txt", starts=300, leading=0).attractors[0]
    (tmp_path / "J.txt").unlink()
    assert load_run("run") == resumed
    assert resumed[1]["leading_states"][0] == first.state
    assert resumed[1]["leading_shares"][0] == first.share


def test_an_attractor_is_followed_while_its_rank_changes():
    plan = make_plan(LANDSCAPE, {"couplings": "example", "networks": 1, "starts": 1000})
    points = complete(RunContext(threads=1), plan).points
    tracks = follow_attractors(points)
    for place, point in enumerate(points):
        shares = point.extras["leading_shares"]
        assert sum(track.shares[place] for track in tracks) == pytest.approx(sum(shares))
    assert all(tracks[0].shares)
    assert not all(tracks[-1].shares)
    # The modules of the example are 16, 12, 12 and 8 nodes, and each turns as a whole.
    module_signs = {(state[0], state[16], state[28], state[40]) for state in tracks[0].states}
    assert len(module_signs) == 1


def test_the_default_gains_lie_around_the_one_at_which_activity_begins():
    options = {"dynamics": "graded", "starts": 20, "networks": 1}
    points = attractor_sweep(couplings=1000 * BLOCKS, membership=MODULES, **options)
    silent = [point["leading_states"] == ["0" * 12] for point in points]
    assert silent == [True, True, False, False, False, False, False, False]


def test_a_stored_run_of_couplings_still_opens_and_still_has_todays_numbers():
    couplings, fields = spin_glass(6)
    options = {"membership": [0, 0, 0, 1, 1, 1], "between": [0.5, 1], "networks": 2}
    today = attractor_sweep(couplings=couplings, fields=fields, **options)
    assert load_run(SAMPLES / "run-2-landscape") == today

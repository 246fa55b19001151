from collections import Counter

import numpy as np
import pytest
from scipy import sparse

from engine import InputError, basin_sweep, find_attractors
from engine.landscape import tally
from engine.landscape.analyses import Request, growing_landscape, watch_descent
from engine.landscape.layout import make_layout, pack_bits
from engine.landscape.merging import merge_rows
from engine.landscape.params import LandscapeParams
from engine.runtime.context import RunContext
from tests.engine.landscape.support import REFERENCE, one_module, shares_of, spin_glass, text

SMALL = {"nodes": 256, "modules": 4, "degree": 50}


def find(couplings, fields=None, **options):
    options = {"membership": one_module(couplings), "leading": 0, **options}
    return find_attractors(couplings, fields, **options)


@pytest.mark.parametrize("dynamics", ["steepest", "random"])
def test_sampled_shares_agree_with_the_reference(dynamics):
    reference = REFERENCE["twelve_spins"]
    starts = 100_000
    options = {"dynamics": dynamics, "exact": "no", "starts": starts}
    landscape = find(reference["couplings"], reference["fields"], **options)
    assert (landscape.exact, landscape.count, landscape.unseen) == (False, 10, 0)
    for expected in reference["attractors"]:
        share = expected[f"share_{dynamics}"]
        error = (share * (1 - share) / starts) ** 0.5
        assert shares_of(landscape)[expected["state"]] == pytest.approx(share, abs=4 * error)


def test_intervals_cover_the_truth_when_starts_share_their_order():
    # 15 inputs and three patterns make every field odd, so that there are no ties.
    model = {"nodes": 16, "modules": 1, "degree": 15, "patterns": 3, "leading": 0}
    covered = []
    for seed in range(60):
        exact = find_attractors(seed=seed, **model)
        assert exact.exact
        truth = exact.attractors[0]
        sampled = find_attractors(seed=seed, exact="no", starts=8192, **model)
        (row,) = (row for row in sampled.attractors if row.state == truth.state)
        covered.append(row.share_low <= truth.share <= row.share_high)
    assert np.mean(covered) >= 0.95 - 3 * (0.95 * 0.05 / 60) ** 0.5


@pytest.mark.parametrize("dynamics", ["steepest", "random"])
@pytest.mark.parametrize("density", [1, 0.04])
def test_listed_attractors_are_fixed_points_of_the_unrounded_couplings(dynamics, density):
    couplings, fields = spin_glass(100)
    keep = np.triu(np.random.default_rng(2).random((100, 100)) < density)
    couplings = couplings * (keep | keep.T)
    # Node 0 feels two huge couplings that cancel, so only what rounding would lose decides it.
    for node, other, weight in ((0, 1, 1e10), (0, 2, -1e10), (1, 2, 1e11)):
        couplings[node, other] = couplings[other, node] = weight
    couplings[0, 3] = couplings[3, 0] = 1
    landscape = find(sparse.csr_array(couplings), fields, dynamics=dynamics, starts=300, top=300)
    assert landscape.unconverged == 0
    for attractor in landscape.attractors:
        assert ((couplings @ attractor.spins + fields) * attractor.spins > 0).all()


def test_the_model_is_recalls_network_with_recalls_starts():
    landscape = find_attractors(r=0.5, starts=8192, top=10_000, leading=0, **SMALL)
    (point,) = basin_sweep(r=0.5, trials=8192, networks=1, **SMALL)
    recalled = [row for row in landscape.attractors if row.kind == "recalled"]
    assert len(recalled) == 4
    assert sum(row.share for row in recalled) == pytest.approx(point["v_g"], abs=0.002)
    for row in recalled:
        (pattern,) = set(row.module_patterns)
        assert text(np.sign(pattern) * landscape.patterns[abs(pattern) - 1]) == row.state


def test_the_default_model_goes_from_rugged_to_four_patterns_and_sixteen_mixtures():
    rugged = find_attractors(r=0.02, starts=1000, leading=0)
    assert (rugged.count, rugged.unseen, len(rugged.attractors)) == (1000, 1, 100)
    assert "too rugged" in rugged.notes[0]
    smooth = find_attractors(r=1, starts=8192, leading=0)
    kinds = Counter(attractor.kind for attractor in smooth.attractors[:20])
    # Of the four mixtures of each three patterns, one has equal signs.
    assert kinds == {"recalled": 4, "mixed_same": 4, "mixed_diff": 12}
    assert sum(attractor.share for attractor in smooth.attractors[:20]) > 0.99


@pytest.mark.parametrize("source", [SMALL, {"couplings": "example", "dynamics": "graded"}])
def test_threads_and_snapshots_change_nothing(source):
    request = Request(LandscapeParams(starts=1500, **source), seed=3, top=50)
    *early, growing = growing_landscape(RunContext(threads=1), request)
    threaded = find_attractors(starts=1500, seed=3, top=50, threads=3, leading=0, **source)
    assert early[0].starts < growing.starts == 1500
    assert list(shares_of(growing).items()) == list(shares_of(threaded).items())


@pytest.mark.parametrize("mirrored", [False, True])
def test_merging_equals_comparing_every_pair(mirrored):
    random = np.random.default_rng(1)
    centres = random.choice([-1, 1], (150, 300))
    noise = np.where(random.random((900, 300)) < 0.012, -1, 1)
    states = centres[random.integers(150, size=900)] * noise * random.choice([-1, 1], (900, 1))
    order = random.permutation(900)
    leaders = []
    expected = np.empty(900, int)
    for row in order:
        overlaps = states[leaders] @ states[row] / 300
        near = np.flatnonzero((abs(overlaps) if mirrored else overlaps) > 0.95)
        if not len(near):
            leaders.append(row)
        expected[row] = leaders[near[0]] if len(near) else row
    layout = make_layout(np.arange(300), graded=False, mirrored=mirrored)
    assert np.array_equal(merge_rows(layout, pack_bits(states > 0), order).leaders, expected)


def test_a_full_store_keeps_the_leading_shares_and_says_what_it_lost(monkeypatch):
    options = {"r": 0.08, "starts": 20_000, "top": 4, "leading": 0, **SMALL}
    roomy = find_attractors(**options)
    monkeypatch.setattr(tally, "STORE_BYTES", 0)
    cramped = find_attractors(**options)
    assert shares_of(cramped) == pytest.approx(shares_of(roomy), rel=0.02)
    assert cramped.count >= roomy.count > 1024
    assert "counted twice" in cramped.notes[0]


@pytest.mark.parametrize("dynamics", ["steepest", "random"])
def test_asymmetric_couplings_have_fixed_points_but_no_energy(dynamics):
    chase = np.array([[0, 1], [-1, 0]])
    landscape = find(chase, dynamics=dynamics, starts=50)
    assert (landscape.count, landscape.unconverged) == (0, 50)

    # Node 0 acts on node 1, and overrules its field. Read the other way round, it does not.
    leader = np.array([[0, 2], [0, 0]])
    (row,) = find(leader, [1, -1], dynamics=dynamics).attractors
    assert (row.state, row.energy) == ("++", None)
    assert shares_of(find(leader, [1, -1], dynamics=dynamics, transpose=True)) == {"--": 1}


def test_graded_units_follow_the_mean_field_equation():
    pair = np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]])
    (silent,) = find(pair, dynamics="graded", beta=0.9).attractors
    assert (silent.state, silent.share) == (None, 1)

    # Starts of opposite signs swap for ever. m = tanh(2m) is solved by 0.957504.
    landscape = find(pair, dynamics="graded", beta=2)
    (active,) = landscape.attractors
    assert active.state == "++0"
    assert active.activity == pytest.approx([0.957504, 0.957504, 0], abs=1e-6)
    assert landscape.unconverged / 1024 == pytest.approx(0.5, abs=4 * 0.5 / 32)


def test_robustness_of_a_ferromagnet_is_a_majority_vote():
    couplings = np.ones((40, 40))
    membership = np.arange(40) >= 4
    (row,) = find(couplings, membership=membership, leading=1).attractors
    assert row.robustness.radius == pytest.approx(0.5, abs=0.01)
    # Scrambling 36 of 40 leaves a majority if 17 come up right, and a draw at 16: 0.744.
    assert row.robustness.healing[0] == 1
    assert row.robustness.healing[1] == pytest.approx(0.744, abs=4 * 0.44 / 128**0.5)


@pytest.mark.parametrize(
    "source",
    [
        SMALL,
        {"series": "example"},
        {"couplings": "example"},
        {"couplings": "example", "dynamics": "graded", "beta": 2},
    ],
)
def test_a_watched_start_falls_into_the_chosen_attractor(source):
    context = RunContext(threads=1)
    request = Request(LandscapeParams(starts=600, **source), seed=1, top=5)
    (landscape,) = growing_landscape(context, request, snapshots=False)
    for attractor in landscape.attractors:
        descent = watch_descent(context, request, attractor)
        assert np.array_equal(descent.spins[-1], attractor.spins)
        assert descent.energies[-1] == pytest.approx(attractor.energy)
        assert descent.energies[0] > attractor.energy


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"couplings": np.ones((3, 4))}, "square"),
        ({"couplings": [[0, np.nan], [1, 0]]}, "finite"),
        ({"couplings": np.ones((3, 3)), "fields": [1, 2]}, "2 fields, but the couplings have 3"),
        ({"couplings": np.ones((3, 3)), "standardise": True}, "all couplings are equal"),
        ({"couplings": np.full((3, 3), 1e300)}, "rescale"),
        ({"fields": [1, 2]}, "only when couplings are given"),
        ({"beta": 2}, "only when dynamics is graded"),
        ({"couplings": "example", "r": 0.5}, "only when the network is generated"),
        ({"strats": 5}, "did you mean starts"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        find_attractors(**arguments)


@pytest.mark.parametrize("beta", ["0.03", "0.035", "0.04"])
def test_the_connectome_has_its_published_attractors(data, beta):
    name = "ex_connectome_partial_correlation.csv"
    options = {"standardise": True, "dynamics": "graded", "starts": 500, "leading": 0}
    landscape = find_attractors(data / "landscape" / name, beta=beta, **options)
    for attractor, row in zip(landscape.attractors, REFERENCE[name]["graded"][beta], strict=True):
        assert attractor.state == row["state"]
        assert attractor.share == pytest.approx(row["share"], abs=4 * 0.45 * (1 / 400) ** 0.5)
        assert abs(attractor.activity).max() == pytest.approx(row["largest_activity"], abs=1e-4)


def test_the_fitted_whole_brain_cannot_be_exhausted(data):
    files = (data / "landscape/J.dat", data / "landscape/h.dat")
    landscape = find_attractors(*files, starts=5000, leading=0)
    assert landscape.unseen > 0.9
    assert "too rugged" in landscape.notes[0]
    couplings, fields = map(np.loadtxt, files)
    for attractor in landscape.attractors:
        assert ((couplings @ attractor.spins + fields) * attractor.spins > 0).all()

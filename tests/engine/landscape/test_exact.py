import numpy as np
import pytest

from engine import InputError, find_attractors
from tests.engine.landscape.support import (
    REFERENCE,
    one_module,
    random_shares,
    saddles_from,
    shares_of,
    spin_glass,
    text,
)


def find(couplings, fields=None, **options):
    return find_attractors(
        couplings, fields, membership=one_module(couplings), leading=0, **options
    )


@pytest.mark.parametrize("dynamics", ["steepest", "random"])
def test_twelve_spins_match_the_reference(dynamics):
    reference = REFERENCE["twelve_spins"]
    landscape = find(reference["couplings"], reference["fields"], dynamics=dynamics)
    assert landscape.exact
    assert landscape.count == len(reference["attractors"])
    shares = [attractor.share for attractor in landscape.attractors]
    assert shares == sorted(shares, reverse=True)

    states = [attractor.state for attractor in landscape.attractors]
    ranks = [states.index(expected["state"]) for expected in reference["attractors"]]
    for rank, expected in zip(ranks, reference["attractors"], strict=True):
        attractor = landscape.attractors[rank]
        assert attractor.share == pytest.approx(expected[f"share_{dynamics}"], abs=1e-6)
        assert attractor.energy == pytest.approx(expected["energy"])
    assert np.allclose(landscape.barriers[np.ix_(ranks, ranks)], reference["barriers"])


def test_a_cut_list_keeps_its_totals_and_its_paths_through_unlisted_minima():
    couplings, fields = spin_glass(11, seed=4)
    whole = find(couplings, fields, dynamics="steepest")
    cut = find(couplings, fields, dynamics="steepest", top=3)
    assert whole.count > 3
    assert (cut.count, cut.entropy, len(cut.attractors)) == (whole.count, whole.entropy, 3)
    assert np.array_equal(cut.barriers, whole.barriers[:3, :3])


def test_without_fields_mirror_images_are_one_row_and_barriers_lead_to_the_nearer():
    couplings, _ = spin_glass(9, seed=3)
    fields = np.zeros(9)
    landscape = find(couplings)
    expected = random_shares(couplings, fields)
    assert landscape.count == len(expected) / 2 > 1
    for row, attractor in enumerate(landscape.attractors):
        assert attractor.state.startswith("+")
        assert attractor.share == pytest.approx(2 * expected[attractor.state])
        saddles = saddles_from(couplings, fields, attractor.spins.tolist())
        for column, other in enumerate(landscape.attractors):
            nearer = min(saddles[other.state], saddles[text(-other.spins)])
            assert landscape.barriers[row, column] == pytest.approx(nearer)


def test_ties_on_the_way_down_are_followed_exactly():
    # Five spins that all attract: three against two leaves the three without a field.
    couplings = np.ones((5, 5)) - np.eye(5)
    fields = np.array([2.0, 0, 0, 0, 0])
    landscape = find(couplings, fields)
    assert landscape.exact
    assert shares_of(landscape) == pytest.approx(random_shares(couplings, fields))


@pytest.mark.parametrize("exact", ["auto", "yes"])
def test_ties_in_stable_states_are_sampled_with_a_note(exact):
    ring = np.roll(np.eye(6), 1, axis=1)
    landscape = find(0.1 * (ring + ring.T), exact=exact)
    assert not landscape.exact
    assert landscape.barriers is None
    assert "ties" in landscape.notes[0]


def test_a_field_that_is_zero_but_for_rounding_is_a_tie():
    couplings = np.zeros((4, 4))
    couplings[0, 1:] = (0.1, 0.2, -0.3)
    couplings[1, 2] = couplings[2, 3] = 5
    assert not find(couplings + couplings.T).exact


def test_steepest_sampling_breaks_ties_as_the_exact_method_does():
    couplings = np.sign(spin_glass(8)[0]) * 0.1
    exact = shares_of(find(couplings, dynamics="steepest"))
    sampled = find(couplings, dynamics="steepest", exact="no", starts=50_000)
    assert shares_of(sampled) == pytest.approx(exact, abs=4 * 0.5 / 50_000**0.5)


@pytest.mark.parametrize(
    ("couplings", "options", "cause"),
    [
        (spin_glass(25)[0], {}, "limited to 24 spins, and there are 25"),
        (spin_glass(5)[0], {"dynamics": "graded"}, "graded"),
        (np.triu(spin_glass(5)[0]), {}, "not symmetric"),
    ],
)
def test_an_impossible_exact_run_is_refused(couplings, options, cause):
    with pytest.raises(InputError, match=cause):
        find(couplings, exact="yes", **options)

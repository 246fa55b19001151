import shlex

import numpy as np
import pandas as pd
import pytest
import scipy.io
from threadpoolctl import threadpool_limits

from engine import InputError, fit_landscape
from engine.landscape import fit as fitting
from engine.landscape.packed import arrays_of
from engine.landscape.reading import read_couplings, read_fields
from engine.landscape.resampling import block_bootstrap, shift_in_time
from engine.landscape.visits import count_visits
from engine.runtime.context import RunContext
from tests.engine.landscape.support import REFERENCE, all_states, energy, spin_glass


def boltzmann(couplings, fields):
    states = all_states(len(fields))
    weights = np.exp([-energy(couplings, fields, state) for state in states])
    return states, weights / weights.sum()


def draw_samples(couplings, fields, count):
    states, probabilities = boltzmann(couplings, fields)
    picks = np.random.default_rng(1).choice(len(states), count, p=probabilities)
    return states[picks].astype(np.int8)


def quick_fit(series, **options):
    return fit_landscape(series, resample=False, leading=0, **options)


def test_the_published_example_matches_the_reference(data):
    reference = REFERENCE["testdata_1.dat"]
    landscape = quick_fit(data / "landscape/testdata_1.dat", time="columns")
    assert landscape.fit.accuracy == pytest.approx(reference["accuracy"], abs=1e-8)
    assert np.allclose(landscape.fit.fields, reference["fields"], atol=1e-6)
    assert np.allclose(landscape.fit.couplings, reference["couplings"], atol=1e-6)
    assert np.allclose(landscape.barriers, reference["barriers"], atol=1e-6)
    for attractor, row in zip(landscape.attractors, reference["attractors"], strict=True):
        assert (attractor.state, attractor.share) == (row["state"], row["share_steepest"])


def test_a_real_scan_gives_its_seven_networks_and_names_its_constant_region(data):
    scan = data / "landscape/bochum-004.tsv"
    landscape = quick_fit(scan, partition=str(data / "landscape/MIST122_relabeled.tsv"))
    assert landscape.nodes == 7
    assert "too few" in landscape.notes[0]
    with pytest.raises(InputError, match="'CER7b_l' is constant"):
        quick_fit(scan)


def test_the_fit_has_the_means_and_correlations_of_the_data():
    couplings, fields = spin_glass(6)
    samples = draw_samples(couplings / 3, fields, 3000)
    fit = fitting.fit_pairwise(samples)
    states, probabilities = boltzmann(fit.couplings, fit.fields)
    values = samples.astype(float)
    assert probabilities @ states == pytest.approx(values.mean(axis=0), abs=1e-8)
    assert states.T * probabilities @ states == pytest.approx(values.T @ values / 3000, abs=1e-8)
    assert fit.warnings == ()


def test_pairs_explain_nothing_of_a_parity():
    states = all_states(3)
    fit = fitting.fit_pairwise(states[states.prod(axis=1) == 1].astype(np.int8))
    assert fit.accuracy == pytest.approx(0, abs=1e-9)


def test_pseudo_likelihood_recovers_planted_couplings(monkeypatch):
    monkeypatch.setattr(fitting, "MAX_LIKELIHOOD_SPINS", 0)
    couplings, fields = spin_glass(8)
    fit = fitting.fit_pairwise(draw_samples(couplings / 5, fields, 40_000))
    assert fit.method == "pseudo-likelihood"
    # A parameter's standard error is a little above 1/sqrt(samples).
    assert np.allclose(fit.couplings, couplings / 5, atol=6 / 200)
    assert np.allclose(fit.fields, fields, atol=6 / 200)


def test_two_equal_series_get_a_finite_coupling_and_a_warning():
    series = np.random.default_rng(1).normal(size=(500, 3))
    series[:, 1] = series[:, 0]
    landscape = quick_fit(series, membership=[0, 0, 0], variables="regions")
    assert 1 < landscape.fit.couplings[0, 1] < 5
    assert "never occur" in landscape.notes[0]


def test_each_file_is_binarised_at_its_own_mean_and_modules_are_averaged():
    random = np.random.default_rng(1)
    scans = [random.normal(0, 1, (300, 4)), random.normal(100, 5, (200, 4))]
    landscape = quick_fit(scans, membership=[0, 0, 1, 1])
    means = [scan.reshape(-1, 2, 2).mean(axis=2) for scan in scans]
    spins = np.vstack([np.sign(mean - mean.mean(axis=0)) for mean in means]).astype(np.int8)
    assert np.array_equal(landscape.fit.couplings, fitting.fit_pairwise(spins).couplings)


def test_stays_and_transitions_end_with_their_file():
    visits = count_visits(np.array([0, 0, 1, 1, 1, 0, -1, 0]), np.array([4, 4]), attractors=3)
    assert visits.occupancy.tolist() == [4 / 8, 3 / 8, 0]
    assert visits.dwell[:2].tolist() == [4 / 3, 3 / 2]
    assert np.isnan(visits.dwell[2])
    assert visits.transitions.tolist() == [[0, 1, 0], [1, 0, 0], [0, 0, 0]]


def test_resampling_keeps_what_it_should():
    times = np.arange(60, dtype=np.int8).repeat(2).reshape(60, 2)
    random = np.random.default_rng(1)
    blocks = block_bootstrap([times], 10, random)
    assert np.array_equal(blocks[:, 0], blocks[:, 1])
    assert (np.diff(blocks[:, 0].reshape(6, 10)) % 60 == 1).all()
    shifted = shift_in_time([times], random)
    assert (np.diff(shifted, axis=0) % 60 == 1).all()
    assert shifted[0, 0] != shifted[0, 1]


def test_real_structure_survives_the_bootstrap_and_beats_the_null_but_noise_does_not():
    real = fit_landscape("example", resamples=19, leading=0)
    assert real.count == 8  # each of three modules is up or down
    assert real.resampling.survival[:4].min() == 1
    assert real.resampling.p_value == 0.05
    assert real.visits.occupancy.sum() == pytest.approx(1)

    series = np.random.default_rng(1).normal(size=(2000, 10))
    options = {"membership": np.zeros(10), "variables": "regions"}
    noise = fit_landscape(series, resamples=19, leading=0, **options)
    assert noise.resampling.survival.mean() < 0.6
    assert noise.resampling.p_value > 0.05


@pytest.mark.parametrize(("value", "cause"), [(7.0, "is constant"), (np.nan, "has missing")])
def test_a_faulty_series_is_refused_by_name_only_if_it_is_used(value, cause):
    series = np.random.default_rng(1).normal(size=(100, 4))
    series[:, 2] = value
    options = {"membership": np.zeros(4), "variables": "regions"}
    with pytest.raises(InputError, match=f"'3' {cause}"):
        quick_fit(series, **options)
    assert quick_fit(series, regions="1-2,4", **options).names == ("1", "2", "4")


def test_a_large_fit_does_not_depend_on_the_threads_of_blas():
    samples = np.random.default_rng(1).choice(np.int8([-1, 1]), size=(200, 150))
    fits = []
    for threads in (1, 2):
        with threadpool_limits(threads, user_api="blas"):
            fits.append(fitting.fit_pairwise(samples))
    assert np.array_equal(fits[0].couplings, fits[1].couplings)


def test_a_group_in_one_file_is_pooled_as_its_files_would_be():
    random = np.random.default_rng(1)
    scans = [random.normal(mean, 1, (length, 3)) for mean, length in ((0, 60), (9, 40))]
    frames = [pd.DataFrame(scan, columns=list("abc")) for scan in scans]
    pd.concat(frames, keys=["s1", "s2"], names=["ID", None]).to_csv("group.csv")
    pooled = quick_fit("group.csv")
    separate = quick_fit(scans, variables="regions")
    assert np.array_equal(pooled.fit.couplings, separate.fit.couplings)
    assert np.array_equal(pooled.visits.transitions, separate.visits.transitions)


def test_empty_time_points_are_not_blamed_on_the_regions():
    series = np.random.default_rng(1).normal(size=(100, 4))
    series[[4, 30]] = np.nan
    with pytest.raises(InputError, match="no values at time points 5 and 31"):
        quick_fit(series)


def test_a_vector_beside_the_couplings_gets_a_note_whose_words_work():
    couplings, fields = spin_glass(5)
    scipy.io.savemat("a b.mat", {"J": couplings, "age": np.arange(5.0), "h": fields[:, None]})
    about = read_couplings(RunContext(), "a b.mat").about
    argument = shlex.split(about.partition("--fields")[2].partition("(")[0])[0]
    assert arrays_of(read_fields(RunContext(), argument))["fields"].tolist() == fields.tolist()

import csv

import numpy as np
import pytest

from engine import lattice_sweep
from engine.base.seeds import derive, unit_key
from engine.lattice.critical import binder_crossing, scan
from engine.lattice.functional import EnsembleParams, functional_network
from engine.lattice.glauber import Lattice
from engine.lattice.measure import burnt_in
from engine.lattice.model import LATTICE
from engine.lattice.params import LatticeParams
from engine.runtime.context import RunContext
from engine.sweeps.plan import make_plan
from engine.sweeps.runner import complete
from tests.support import SAMPLES

KEYS = ("abs_magnetisation", "energy_per_spin", "binder")


def scores(**changes):
    with open(SAMPLES / "lattice.csv") as file:
        exact = list(csv.DictReader(file))
    points = lattice_sweep(
        side=4, exponent="3,4,6", temperature="2,3,4,6", sweeps=8000, runs=30, **changes
    )
    assert [(p["exponent"], p["temperature"]) for p in points] == [
        (float(r["exponent"]), float(r["temperature"])) for r in exact
    ]
    return np.array(
        [
            (p[key] - float(row[key])) / p[f"{key}_se"]
            for p, row in zip(points, exact, strict=True)
            for key in KEYS
        ]
    )


def test_the_exact_values_are_met_and_the_errors_are_honest():
    measured = scores()
    assert np.abs(measured).max() < 4
    assert 0.5 < measured.std() < 1.6


def test_a_wrong_model_would_fail():
    assert np.abs(scores(cutoff=1.5)).max() > 10


def test_nearest_neighbours_have_onsagers_critical_temperature():
    values = {
        "cutoff": 1,
        "side": "8,16",
        "temperature": "2.12:2.42:4",
        "sweeps": 30000,
        "runs": 12,
    }
    measured = binder_crossing(*complete(RunContext(), make_plan(LATTICE, values)).curves.values())
    # Lattices this small cross about 0.01 below the limit.
    assert abs(measured.value - 2 / np.log(1 + np.sqrt(2))) < 4 * measured.error + 0.01
    assert measured.error < 0.025


@pytest.mark.parametrize(("side", "cutoff"), [(2, 0), (5, 0), (16, 0), (19, 3), (36, 1), (34, 30)])
def test_kept_fields_give_the_energy_of_all_pairs(side, cutoff):
    params = LatticeParams(
        side=side, cutoff=cutoff, exponent=2.5, coupling=0.7, temperature=5, start="random"
    )
    lattice = Lattice(params, 1)
    m, energy = lattice.advance(30)
    gaps = [np.abs(axis[:, None] - axis) for axis in np.divmod(np.arange(side**2), side)]
    r = np.hypot(*(np.minimum(gap, side - gap) for gap in gaps))
    couplings = np.where((r > 0) & (r <= (cutoff or side / 2)), 0.7 / np.maximum(r, 1) ** 2.5, 0)
    assert energy[-1] == pytest.approx(
        -lattice.spins @ couplings @ lattice.spins / 2 / side**2, abs=1e-6
    )
    assert m[-1] == lattice.spins.mean()


def test_a_run_in_pieces_is_the_whole_run():
    whole, pieces = (Lattice(LatticeParams(side=20), 1) for _ in range(2))
    assert (whole.advance(9)[1] == np.concatenate([pieces.advance(n)[1] for n in (1, 3, 5)])).all()


def test_the_papers_formula_and_a_measured_t_c():
    assert [LatticeParams(exponent=n).equation_5 for n in (3, 4, 6)] == pytest.approx(
        [63.9, 8.08, 0.375], rel=1e-3
    )
    measured, peak = scan(RunContext(), LatticeParams(side=24, exponent=6, sweeps=3000), 1, 6)
    assert peak.low < measured < peak.high
    assert measured == pytest.approx(2.85, rel=0.06)


def test_the_functional_network_is_that_of_the_averaged_series():
    params = LatticeParams(side=8, temperature=3, start="random", burn_in=0)
    sampling = EnsembleParams(ensemble=3, length=30)
    series = np.zeros((30, 64))
    for index in range(3):
        run = burnt_in(params, derive(unit_key(1, params, index), "ensemble"))
        for sweep in range(30):
            run.advance(1)
            series[sweep] += run.spins
    with np.errstate(invalid="ignore", divide="ignore"):
        wanted = (np.corrcoef(series.T) > 0.2 + 1e-12) & ~np.eye(64, dtype=bool)
    measured = functional_network(RunContext(), params, sampling)
    assert (measured.network.matrix().toarray() == wanted).all()
    assert measured.constant == (np.ptp(series, axis=0) == 0).sum()


def test_the_structure_comes_from_the_transient():
    params = LatticeParams(side=24, exponent=4, temperature=1.9)
    quench, steady = (
        functional_network(RunContext(), params, EnsembleParams(protocol=p)).density
        for p in ("quench", "equilibrium")
    )
    assert quench > 3 * steady

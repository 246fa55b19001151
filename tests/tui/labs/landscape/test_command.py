import csv
from pathlib import Path

import numpy as np
import pytest

from engine import find_attractors
from tests.engine.landscape.support import REFERENCE, spin_glass
from tests.support import ROOT, SMALL

TWELVE = REFERENCE["twelve_spins"]
EXAMPLE_SWEEP = ("attractors", "--couplings=example", "--between=0,1,2", "--starts=300")


@pytest.fixture(autouse=True)
def _files():
    np.savetxt("J.csv", TWELVE["couplings"], delimiter=",")
    np.savetxt("h.txt", TWELVE["fields"])
    random = np.random.default_rng(1)
    for name in ("a.csv", "b.csv"):
        signals = random.normal(size=(400, 2))
        series = signals[:, [0, 0, 0, 1, 1, 1]] + 0.7 * random.normal(size=(400, 6))
        np.savetxt(name, series, delimiter=",", header="p,q,r,s,t,u", comments="")


def only_landscape(cli, *words):
    (landscape,) = cli.json("attractors", *words)["landscapes"]
    return landscape


def test_files_of_couplings_and_fields_give_the_reference(cli):
    landscape = only_landscape(cli, "--couplings=J.csv", "--fields=h.txt", "--dynamics=steepest")
    totals = [landscape[key] for key in ("nodes", "exact", "starts", "unconverged", "unseen")]
    assert totals == [12, True, 4096, 0, 0]
    assert landscape["count"] == len(TWELVE["attractors"])
    expected = {row["state"]: row for row in TWELVE["attractors"]}
    for rank, row in enumerate(landscape["attractors"]):
        assert row["share"] == pytest.approx(expected[row["state"]]["share_steepest"], abs=1e-6)
        assert row["share_low"] == row["share"] == row["share_high"]
        assert landscape["barriers"][rank][rank] == row["energy"]
        assert ("robustness" in row) == (rank < 4)
    shares = np.array([row["share"] for row in landscape["attractors"]])
    assert landscape["entropy"] == pytest.approx(-(shares * np.log2(shares)).sum())


def test_the_model_is_cut_at_top_and_equals_the_python_api(cli):
    landscape = only_landscape(cli, *SMALL, "--starts=600", "--top=3", "--threads=2")
    same = find_attractors(nodes=256, modules=4, degree=50, starts=600, threads=1)
    assert (landscape["top"], landscape["listed"], landscape["count"]) == (3, 3, same.count)
    for row, attractor in zip(landscape["attractors"], same.attractors, strict=False):
        assert (row["state"], row["share"]) == (attractor.state, attractor.share)
        assert row["share_low"] < row["share"] < row["share_high"]
        assert row["kind"] == "recalled"
        assert len(row["module_patterns"]) == len(row["module_means"]) == 4


def test_series_are_pooled_and_tested(cli):
    landscape = only_landscape(cli, "--series", "a.csv", "b.csv", "--resamples=9")
    assert (landscape["dynamics"], landscape["fit"]["samples"]) == ("steepest", 800)
    states = {row["state"] for row in landscape["attractors"]}
    assert states == {"++++++", "+++---", "---+++", "------"}
    assert sum(row["occupancy"] for row in landscape["attractors"]) == pytest.approx(1)
    assert [len(path) for path in landscape["path"]] == [400, 400]
    moves = sum(np.count_nonzero(np.diff(path)) for path in landscape["path"])
    assert np.sum(landscape["transitions"]) == moves
    assert landscape["null"]["p_value"] == 0.1


def test_the_variables_are_regions_or_the_means_of_modules(cli):
    Path("atlas.csv").write_text("node,network\np,X\nq,X\nr,X\ns,D\nt,D\nu,D\n")
    words = ("--series=a.csv", "--no-resample")
    assert only_landscape(cli, *words, "--regions=u,1-2")["names"] == ["u", "p", "q"]
    known = only_landscape(cli, *words, "--partition=atlas.csv")
    assert known["names"] == ["X", "D"]
    assert only_landscape(cli, *words, "--variables=modules")["fit"] == known["fit"]


def test_a_few_long_rows_are_regions_but_a_squarer_table_is_asked_about(cli):
    series = np.loadtxt("a.csv", delimiter=",", skiprows=1)
    np.savetxt("wide.dat", series.T)
    fits = [
        only_landscape(cli, "--series", name, "--no-resample")["fit"]
        for name in ("a.csv", "wide.dat")
    ]
    assert fits[0] == fits[1]
    np.savetxt("unclear.dat", series[:40].T)
    assert "--time" in cli.refuses("attractors", "--series=unclear.dat")


def test_few_samples_a_rugged_landscape_and_idle_starts_are_noted(cli):
    np.savetxt("short.csv", np.random.default_rng(1).normal(size=(50, 6)), delimiter=",")
    assert "too few" in cli("attractors", "--series=short.csv", "--no-resample").err
    rugged = cli("attractors", *SMALL, "--patterns=12", "--starts=100")
    assert "Too rugged" in rugged.out
    assert "fewer patterns" in rugged.err
    assert "--exact no" in cli("attractors", "--couplings=J.csv", "--starts=9").err


def test_a_sweep_has_a_landscape_a_null_and_tracks_for_each_setting(cli):
    document = cli.json(*EXAMPLE_SWEEP, "--networks=1", "--leading=0")
    landscapes = document["landscapes"]
    assert [landscape["between"] for landscape in landscapes] == [0, 1, 2]
    for landscape, point in zip(landscapes, document["points"], strict=True):
        assert landscape["count"] == point["count"]
        assert point["null_entropy"] < point["entropy"] + 0.5
    assert document["tracks"][0]["shares"][-1] == landscapes[-1]["attractors"][0]["share"]


def test_shards_make_the_same_run_and_it_can_be_extended(cli):
    words = (*EXAMPLE_SWEEP, "--leading=0")
    for shard in ("0/2", "1/2"):
        cli.ok(*words, "--networks=2", "--out=run", "--shard", shard)
    assert "already holds 6 of the 9" in cli(*words, "--networks=3", "--out=run").err
    direct = cli.json(*words, "--networks=3", "--threads=2")["points"]
    assert cli.json("show", "run")["points"] == [{**point, "run": "run"} for point in direct]
    assert "Basin shares" in cli.ok("show", "run")


def test_saved_settings_give_the_same_fit(cli):
    words = ("--series", "a.csv", "b.csv", "--drop=p", "--no-resample", "--save-config=c.toml")
    assert only_landscape(cli, *words) == only_landscape(cli, "--config=c.toml")


def test_the_gallery_exports_its_numbers(cli):
    cli.ok("attractors", "--couplings=J.csv", "--export=g.csv", "--export=g.svg")
    with open("g.csv") as file:
        shares = [float(row["share"]) for row in csv.DictReader(file)]
    assert shares == [row.share for row in find_attractors("J.csv", leading=0).attractors]
    assert "energy" in Path("g.svg").read_text()


def test_the_worked_example_prints_what_its_page_shows(cli):
    page = (ROOT / "docs/landscape.md").read_text()
    shown = page.split("```text\n")[1].split("```")[0]
    printed = cli.ok("attractors", "--series=example", "--no-resample")
    assert " ".join(shown.split()) in " ".join(printed.split())
    assert "Disconnectivity tree" in printed


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--couplings=oblong.csv", "square"),
        ("--couplings=nan.csv", "must be finite"),
        ("--couplings=inf.csv", "infinite"),
        ("--couplings=large.npy --fields=h.txt", "12 fields, but the couplings have 25"),
        ("--couplings=large.npy --exact=yes", "limited to 24 spins"),
        ("--series=flat.csv", "'still' is constant"),
        ("--series=a.csv --regions=z", "unknown region"),
        ("--series=a.csv --couplings=J.csv", "not both"),
        ("--couplings=J.csv --r=0.3", "only when"),
        ("J.csv", "--couplings or --series"),
    ],
)
def test_bad_input_gets_one_line(cli, words, cause):
    couplings, _ = spin_glass(25)
    np.save("large.npy", couplings)
    np.savetxt("oblong.csv", couplings[:, :9], delimiter=",")
    for value in (np.nan, np.inf):
        couplings[0, 1] = value
        np.savetxt(f"{value}.csv", couplings, delimiter=",")
    Path("flat.csv").write_text("a,still,c\n" + "1,5,2\n3,5,1\n2,5,7\n" * 9)
    assert cause in cli.refuses("attractors", *words.split())


def test_a_landscape_that_would_not_fit_in_memory_is_refused_before_it_is_taken(cli, monkeypatch):
    monkeypatch.setattr("engine.landscape.census.exact_bytes", lambda params: 2**60)
    outcome = cli("attractors", "--couplings=J.csv")
    assert outcome.status == 2
    assert "the exact landscape of 12 spins needs about" in outcome.err


def verdicts(cli, *data):
    claims = cli.json("reproduce", "landscape", "--quick", *data)["claims"]
    return [claim["holds"] for claim in claims]


def test_the_published_checks_need_their_files(cli):
    assert verdicts(cli)[1:] == [None, None, None]
    assert "testdata_1.dat" in cli.refuses("reproduce", "landscape", "a.csv", "--json")
    np.savetxt("testdata_1.dat", np.loadtxt("a.csv", delimiter=",", skiprows=1).T)
    assert verdicts(cli, "testdata_1.dat")[1] is False


def test_the_published_checks_hold(cli, data):
    assert verdicts(cli, data / "landscape") == [True, True, True, True]


def test_three_couplings_with_a_nan_are_refused_like_any_others(cli):
    Path("nan.csv").write_text("0,1,2\n1,0,nan\n2,1,0\n")
    assert "couplings must be finite" in cli.refuses("attractors", "--couplings=nan.csv")


def test_rounding_is_not_reported_as_a_result(cli):
    Path("three.csv").write_text("0,1,2\n1,0,1\n2,1,0\n")
    assert "it takes 100% of the starts" in cli("attractors", "--couplings=three.csv").out

    words = ("attractors", "--nodes=16", "--modules=2", "--degree=6", "--dynamics=steepest")
    assert "No barrier separates #1 from" in cli(*words, "--view=tree").out


def test_the_commonest_move_says_if_the_list_was_cut(cli):
    words = ("attractors", "--series=example", "--no-resample", "--view=transitions")
    assert "Among these 3 of 8 basins" in cli(*words, "--top=3").out
    assert "Among" not in cli(*words).out


def test_activity_that_only_the_fields_keep_alive_gets_a_note(cli):
    words = ("--couplings=J.csv", "--fields=h.txt", "--dynamics=graded", "--starts=20")
    assert "nearly silent" in cli("attractors", *words, "--beta=0.02").err
    assert "nearly silent" not in cli("attractors", *words, "--beta=5").err

import csv
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from engine.recall.presets import PRESETS
from tests.support import SAMPLES, SMALL, Terminal
from tui.labs.recall.views import VIEWS

QUICK = ("sweep", *SMALL, "--networks", "4")


def test_json_has_the_columns_of_the_reference(cli):
    points = cli.json(*QUICK, "--r", "0:1:3", "--patterns", "2,4")["points"]
    columns = (SAMPLES / "basins.csv").read_text().splitlines()[0].split(",")
    assert {"nodes", "modules", "degree", "unconverged", *columns} <= points[0].keys()
    assert [(p["patterns"], p["r"]) for p in points] == [
        (p, r) for p in (2, 4) for r in (0, 0.5, 1)
    ]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--degree 200 --r 0", "degree 200 is too large"),
        ("--r 1.5", "r must be a number from 0 to 1"),
        ("--r=-0.1", "r must be"),
        ("--r nan", "not 'nan'"),
        ("--temperature inf", "temperature must be"),
        ("--nodes 1001", "do not divide"),
        ("--nodes 1e12", "nodes must be"),
        ("--nodes 1048576", "the limit is 50,000,000"),
        ("--r 0:1:99999999999", "count from 2 to 1000"),
        ("--r 0:1:1000 --degree 1:100:1000", "the limit is 10,000"),
        ("--r 0:1:1000 --networks 100000", "units of work"),
        ("--patterns 2:9:4", "for every integer, use 2:9:8"),
        ("--networks 0", "networks must be"),
        ("--trials 1,2", "cannot be swept"),
        ("--order shuffled", "random or permutation"),
        ("--noise 0.1", "only when start is cued"),
        ("--topology ring --degree 7", "must be an even integer"),
        ("--x colour", "unknown parameter"),
        ("--view basin", "did you mean basins"),
        ("--preset best", "unknown preset"),
        ("--export plot.mp4", ".pdf, .png, .svg or .csv"),
        ("--config none.toml", "no such file"),
        ("--threads 0", "--threads"),
        ("--watch 0:1", "NETWORK:START"),
        ("--scramble 9", "from 1 to 8"),
        ("--bogus", "No such option"),
    ],
)
def test_bad_input_gets_one_line(cli, words, cause):
    assert cause in cli.refuses("sweep", *words.split())


@pytest.mark.parametrize("view", VIEWS, ids=lambda view: view.key)
def test_every_view_prints_in_ascii_and_exports(cli, view):
    words = (
        *QUICK,
        "--r=0.1,0.3,1",
        "--patterns=3,4",
        "--start=cued",
        "--noise=0.45",
        "--view",
        view.key,
    )
    out = cli.ok(*words, "--ascii", "--export", "v.csv", "--export", "v.svg")
    assert out.isascii()
    assert "?" not in out
    rows = list(csv.reader(Path("v.csv").read_text().splitlines()))
    assert len(rows) > 2
    assert len({len(row) for row in rows}) == 1
    assert len(list(ElementTree.parse("v.svg").iter())) > 3
    assert "exists" in cli.refuses(*words, "--export", "v.csv")


def test_an_exported_curve_holds_the_numbers(cli):
    points = cli.json(*QUICK, "--r=0.1,1", "--export=c.csv")["points"]
    rows = list(csv.reader(Path("c.csv").read_text().splitlines()))[1:]
    assert [(row[0], *map(float, row[1:])) for row in rows] == [
        (key, point["r"], point[key], point[f"{key}_se"])
        for key in ("v_g", "v_m")
        for point in points
    ]


@pytest.mark.parametrize("preset", PRESETS, ids=lambda preset: preset.name)
def test_presets_run(cli, preset):
    assert "±" in cli.ok("sweep", "--preset", preset.name, *SMALL, "--networks=2", "--trials=20")


def test_the_default_sweep_finds_the_peak_and_two_patterns_have_none(cli):
    two, four = cli.json("sweep", "--patterns", "2,4", "--networks", "16")["peaks"]
    assert (two["significant"], two["x"]) == (False, None)
    assert 0.08 < four["low"] < 0.135 < four["high"] < 0.25


def test_saved_settings_give_the_same_numbers_and_flags_override_them(cli):
    made = cli.json(*QUICK, "--x=patterns", "--patterns=2:5:4", "--seed=9", "--save-config=s.toml")
    assert cli.json("sweep", "--config=s.toml") == made
    assert cli.json("sweep", "--config=s.toml", "--seed=1")["seed"] == 1


def test_pins_are_other_sweeps_or_stored_runs(cli):
    ring = cli.json(*QUICK, "--r=0.1,1", "--topology=ring", "--out=ring")["points"]
    pinned = cli.json(*QUICK, "--r=0.1,1", "--pin=topology=ring", "--pin=ring")["pinned"]
    assert [pin["points"] for pin in pinned] == [ring, ring]
    assert len(cli.ok("show", "ring", "ring", "--csv").splitlines()) == 5


def test_a_counted_start_can_be_watched_and_scrambled(cli):
    watched = cli.json(*QUICK, "--r=0.02", "--watch=chimera")["watched"]
    assert watched["kind"] == "chimera"
    assert (
        cli.json(*QUICK, "--r=0.02", f"--watch={watched['network']}:{watched['start']}")["watched"]
        == watched
    )
    healed = cli.json(*QUICK, "--r=0.5", "--start=cued", "--scramble=2")["watched"]
    assert min(step[0] for step in healed["overlaps"]) < 0.85 < 0.99 < healed["overlaps"][-1][0]


def test_headless_commands_load_no_textual_and_help_loads_no_numpy():
    code = "import sys; from tui.cli.main import run; run(sys.argv[1:]); print(*sys.modules)"
    for words, absent in ((QUICK, "textual"), (["--help"], "numpy"), (["sweep", "--r=2"], "numba")):
        done = subprocess.run([sys.executable, "-c", code, *words], capture_output=True, text=True)
        assert "click" in done.stdout.split()
        assert absent not in done.stdout.split()


def test_a_terminal_gets_a_progress_bar_with_the_time_left():
    with Terminal("sweep") as terminal:
        terminal.expect(" left")
        terminal.send("\x03")
        assert terminal.exit_status() == 130


def test_the_app_refuses_to_run_blind(cli, monkeypatch):
    monkeypatch.setattr(os, "isatty", lambda _: False)
    assert "modtui sweep" in cli.refuses()
    assert "do not divide" in cli.refuses("--nodes=1001")
    assert "after the command" in cli.refuses("--seed=2", "sweep")


def test_doctor_reports_and_advises(cli, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    checks = {check["name"]: check for check in cli.json("doctor")["checks"]}
    assert {"terminal", "cores", "vectors", "cache"} <= checks.keys()
    assert (checks["colours"]["found"], checks["colours"]["ok"]) == ("16", False)
    assert "xterm-256color" in cli.ok("doctor")

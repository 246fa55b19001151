import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, basin_sweep, load_run
from engine.recall.model import RECALL, RecallSampling
from engine.sweeps.plan import make_plan
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.run_writer import RunWriter
from engine.sweeps.shards import Shard, parse_shard, shard_of_unit
from tests.support import MODTUI, SAMPLES, SMALL, wait_until

GRID = ("sweep", *SMALL, "--r", "0.1,0.3", "--networks", "5")
PRECISE = ("sweep", *SMALL, "--r", "0,0.15,0.3,1", "--networks", "2", "--precision", "0.006")


def stored_units():
    lines = [line for part in Path("run").glob("part-*") for line in part.read_text().splitlines()]
    return sum('"sums"' in line for line in lines)


def set_array(monkeypatch, **numbers):
    for name in ("ID", "COUNT", "MIN", "MAX", "STEP"):
        monkeypatch.delenv(f"SLURM_ARRAY_TASK_{name}", raising=False)
    for name, number in numbers.items():
        monkeypatch.setenv(f"SLURM_ARRAY_TASK_{name}", str(number))


@given(st.integers(1, 9), st.integers(0, 20), st.integers(1, 30), st.sampled_from([0, 0.1]))
def test_every_unit_belongs_to_exactly_one_shard(count, point, wanted, precision):
    sampling = RecallSampling(precision=precision)
    shares = [Shard(index, count).repeats(sampling, point, wanted) for index in range(count)]
    for repeat in range(wanted):
        owners = [index for index, share in enumerate(shares) if repeat in share]
        assert owners == [shard_of_unit(sampling, count, point=point, repeat=repeat, wanted=wanted)]


@pytest.mark.parametrize(
    ("sweep", "count"),
    [
        (GRID, 3),
        (GRID, 12),
        (PRECISE, 3),
        (("lattice", "--side=8", "--temperature=2,5", "--runs=3", "--sweeps=40"), 2),
        (("spikes", "--inter-degree=1,2", "--networks=2"), 2),
    ],
)
def test_shards_give_the_numbers_of_one_process(cli, sweep, count):
    expected = cli.json(*sweep)["points"]
    for index in reversed(range(count)):
        report = cli.json(*sweep, "--out=run", f"--shard={index}/{count}")
    assert load_run("run") == expected
    assert report["done"] == report["total"] == stored_units()


def test_show_says_what_is_missing_and_a_plain_run_finishes_it(cli):
    cli.ok(*GRID, "--out=run", "--shard=1/4")
    (run,) = cli.json("show", "run")["runs"]
    assert (run["done"], run["total"], run["shards"], run["missing_shards"]) == (
        3,
        10,
        4,
        [0, 2, 3],
    )
    assert run["missing"] == [{"r": 0.1, "networks": 4}, {"r": 0.3, "networks": 3}]
    notes = cli("show", "run").err
    assert "4 networks at r=0.1" in notes
    assert "--shard I/4 again for I = 0,2-3" in notes
    assert cli.json(*GRID, "--out=run") == cli.json(*GRID)
    assert stored_units() == 10
    assert cli("show", "run").err == ""


def test_shards_run_side_by_side_and_a_killed_one_is_run_again(cli):
    sweep = ("sweep", "--r=0.1,0.3", "--networks=120")
    command = [MODTUI, *sweep, "--out=run", "--threads=1", "--json"]
    victim, other = [
        subprocess.Popen([*command, f"--shard={index}/2"], stdout=subprocess.PIPE)
        for index in range(2)
    ]
    wait_until(lambda: any(p.stat().st_size > 3000 for p in Path("run").glob("*shard-0-*")))
    victim.send_signal(signal.SIGSTOP)
    try:
        assert "shard 0/2 of 'run' is being written" in cli.refuses(
            *sweep, "--out=run", "--shard=0/2"
        )
        assert "is being written by a shard" in cli.refuses(*sweep, "--out=run")
    finally:
        victim.kill()
        victim.communicate()
    assert json.loads(other.communicate()[0])["shard"]["units"] == 120
    assert cli.json("show", "run")["runs"][0]["missing_shards"] == [0]
    cli.ok(*sweep, "--out=run", "--shard=0/2")
    assert stored_units() == 240
    assert load_run("run") == cli.json(*sweep)["points"]


def test_a_shard_does_not_start_beside_a_plain_writer():
    plan = make_plan(RECALL, {})
    with RunWriter("run", plan), pytest.raises(InputError, match="a command without --shard"):
        RunWriter("run", plan, Shard(0, 2))
    RunWriter("run", plan, Shard(0, 2)).close()


def test_of_two_different_sweeps_that_start_together_one_is_refused(monkeypatch):
    start_part = RunWriter._start_part

    def start_after_a_rival(writer):
        monkeypatch.setattr(RunWriter, "_start_part", start_part)
        RunWriter("run", make_plan(RECALL, {"seed": 2}), Shard(1, 2)).close()
        start_part(writer)

    monkeypatch.setattr(RunWriter, "_start_part", start_after_a_rival)
    with pytest.raises(InputError, match="was made with seed 2"):
        RunWriter("run", make_plan(RECALL, {}), Shard(0, 2))
    assert [plan.sampling.seed for plan in StoredRun.open("run", lambda _: RECALL).plans] == [2]


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["--shard=0/2"], "needs --out"),
        (["--out=run", "--shard=2/2"], "count from 0"),
        (["--out=run", "--shard=0/0"], "from 1 to"),
        (["--out=run", "--shard=-1/2"], "I/N"),
        (["--out=run", "--shard="], "I/N"),
        (["--out=run", "--shard=slurm"], "only in a job array"),
        (["--out=run", "--shard=0/2", "--optimum=0.01"], "the whole curve"),
        (["--out=run", "--shard=0/2", "--pin=patterns=3"], "needs the whole sweep"),
        (["--out=run", "--shard=0/2", "--export=a.csv"], "needs the whole sweep"),
        (["--out=run", "--shard=0/2", "--save-config=a.toml"], "the same file"),
        (["--out=run", "--shard=0/2", "--view=spins"], "shows no sweep"),
    ],
)
def test_what_cannot_be_sharded_is_refused_before_any_work(cli, monkeypatch, words, reason):
    set_array(monkeypatch)
    assert reason in cli.refuses(*GRID, *words)
    assert not Path("run").exists()


@pytest.mark.parametrize(
    ("array", "shard"),
    [
        ({"ID": 0, "COUNT": 4, "MIN": 0, "MAX": 3, "STEP": 1}, Shard(0, 4)),
        ({"ID": 4, "COUNT": 4, "MIN": 1, "MAX": 4, "STEP": 1}, Shard(3, 4)),
        ({"ID": 20, "COUNT": 3, "MIN": 10, "MAX": 30, "STEP": 10}, Shard(1, 3)),
        ({"ID": 2, "COUNT": 3}, Shard(2, 3)),
    ],
)
def test_a_task_of_an_array_finds_its_shard(monkeypatch, array, shard):
    set_array(monkeypatch, **array)
    assert parse_shard("slurm") == shard


def test_an_uneven_array_is_refused(monkeypatch):
    set_array(monkeypatch, ID=2, COUNT=3, MIN=1, MAX=7, STEP=1)
    with pytest.raises(InputError, match="evenly spaced"):
        parse_shard("slurm")


@pytest.mark.parametrize("sample", ["run-1", "run-2"])
def test_shards_extend_a_run_of_each_format(sample):
    shutil.copytree(SAMPLES / sample, "run")
    options = {"nodes": 256, "modules": 4, "degree": 50, "r": [0.1, 0.3], "networks": 7}
    for shard in ("0/2", "1/2"):
        basin_sweep(**options, out="run", shard=shard)
    assert load_run("run") == basin_sweep(**options)
    assert stored_units() == 14


def test_a_shard_on_another_host_is_alive_while_its_heart_beats(cli):
    cli.ok(*GRID, "--out=run", "--shard=0/2")
    Path("run/lock-1-of-2").write_text("another-node 123\n")
    assert "try again in" in cli.refuses(*GRID, "--out=run")
    os.utime("run/lock-1-of-2", (0, time.time() - 31))
    outcome = cli("show", "run", "--follow")
    assert outcome.status == 1
    assert "it is suspended or was killed" in outcome.err.splitlines()[-1]
    cli.ok(*GRID, "--out=run")
    assert cli("show", "run", "--follow").status == 0

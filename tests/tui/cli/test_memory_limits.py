"""Commands and the app refuse what would not fit, and say what is needed and allowed."""

import gzip
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from engine.runtime import memory
from engine.runtime.limits import MIB, MemoryLimit
from tests.support import MODTUI, stage

LARGE = ["--nodes=1048576", "--degree=47"]
REFUSAL = r"needs about [\d.,]+ [MG]iB of memory"


@pytest.fixture
def allow(monkeypatch):
    """Limit the memory of commands in this process, whatever earlier tests have left in it."""

    def allow(mebibytes):
        limit = MemoryLimit("the control group", mebibytes * MIB, used=0)
        monkeypatch.setattr(memory, "memory_limits", lambda: [limit])
        monkeypatch.setattr(memory, "_reservations", memory._Reservations())
        monkeypatch.setattr(memory, "_LIBRARY_BYTES", {})

    return allow


def run(*words, before=""):
    script = f'{before} exec "$@"'
    return subprocess.run(
        ["sh", "-c", script, "sh", MODTUI, *words], capture_output=True, text=True
    )


@pytest.mark.parametrize(
    ("before", "allowed"),
    [
        ("export SLURM_MEM_PER_NODE=4096;", "the Slurm job allows 4 GiB"),
        ("ulimit -v 2097152;", "ulimit -v allows 2 GiB"),
        ("ulimit -v 150000;", "ulimit -v allows 146 MiB"),  # too little even to load numba
    ],
)
def test_a_real_process_is_refused_in_one_line(before, allowed):
    done = run("spikes", "--network=generated", *LARGE, before=before)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1), done.stderr
    assert re.search(REFUSAL, done.stderr)
    assert allowed in done.stderr


def test_doctor_shows_the_limits_even_where_nothing_else_starts():
    done = run("doctor", before="export SLURM_MEM_PER_NODE=100 SLURM_CPUS_PER_TASK=1;")
    assert "100 MiB allowed by the Slurm job" in done.stdout
    assert "this machine allows" in done.stdout
    assert re.search(r"cores +1 of", done.stdout)


@pytest.mark.parametrize(
    "words",
    [
        ["sweep", *LARGE, "--out=run"],
        ["sweep", *LARGE, "--watch=recalled"],
        ["sweep", "--networks=100000"],  # the units are small, but their results are many
        ["spikes", "--network=generated", *LARGE, "--networks=2"],
        ["lattice", "--view=network", "--side=128", "--length=2000"],
        ["modules", "series.npy"],
        ["signal", "series.npy"],
        ["attractors", "--nodes=102400"],
        ["attractors", "--series=series.npy"],
    ],
)
def test_every_lab_refuses(cli, allow, words):
    np.save("series.npy", np.random.default_rng(1).normal(size=(150_000, 4)))
    allow(52)
    outcome = cli(*words)
    assert outcome.status == 2, outcome.err
    assert re.search(REFUSAL + ".* the control group allows 52 MiB", outcome.err)
    assert not Path("run").exists()


def test_a_small_file_that_unpacks_to_a_large_one_is_refused():
    Path("edges.gz").write_bytes(gzip.compress(b"1 2\n" * 5_000_000, compresslevel=1))
    done = run("inspect", "edges.gz", before="export MODTUI_MEMORY=600M;")
    assert done.returncode == 2
    assert re.search(f"reading 'edges.gz' {REFUSAL}", done.stderr)


def test_a_sweep_says_when_memory_cuts_its_threads(cli, allow):
    words = ["sweep", "--r=0.2", "--networks=4", "--trials=8", "--threads=64"]
    unlimited = cli(*words)
    allow(300)
    limited = cli(*words)
    assert re.search(r"memory is enough for only \d+ of 64 threads", limited.err)
    assert (limited.status, limited.out) == (0, unlimited.out)


def test_a_finished_run_is_printed_where_it_could_not_be_computed(cli, allow):
    words = ["sweep", "--r=0.2", "--networks=2", "--trials=8", "--out=run"]
    points = cli.json(*words)["points"]
    allow(52)
    assert cli.json(*words)["points"] == points
    assert re.search(REFUSAL, cli(*words, "--networks=3").err)


async def test_the_app_says_so_and_goes_on_with_a_smaller_size(allow):
    allow(400)
    async with stage(size=(120, 40)) as s:
        nodes = s.lab.state.plan.base.nodes
        s.set("nodes", "524288")
        s.finish()
        assert "of memory" in await s.text()
        s.set("nodes", str(nodes))
        s.finish()
        assert "of memory" not in await s.text()

"""A real Dask scheduler and two worker processes, all on loopback."""

import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import MODTUI, wait_until

DASK = str(Path(MODTUI).with_name("dask"))
SWEEP = ("sweep", "--networks", "40")
SHARED = (
    "--scheduler-file",
    "scheduler.json",
    "--host",
    "127.0.0.1",
    "--no-dashboard",
    "--dashboard-address",
    "127.0.0.1:0",
)


@pytest.fixture
def cluster(tmp_path):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    processes = [subprocess.Popen([DASK, "scheduler", "--port", "0", *SHARED], **quiet)]
    worker = [DASK, "worker", "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path]
    try:
        wait_until(lambda: Path("scheduler.json").exists() and Path("scheduler.json").read_text())
        processes += [subprocess.Popen([*worker, *SHARED], **quiet) for _ in range(2)]
        import distributed

        with distributed.Client(scheduler_file="scheduler.json") as client:
            client.wait_for_workers(2, timeout=120)
        yield processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def sweep_and_kill(victim, scheduler):
    job = subprocess.Popen(
        [MODTUI, *SWEEP, "--scheduler", scheduler, "--out", "run", "--json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    part = Path("run/part-0001.jsonl")
    wait_until(lambda: part.exists() and part.read_bytes().count(b"\n") > 60)
    victim.kill()
    assert part.read_bytes().count(b"\n") < 800
    return *job.communicate(timeout=120), job.returncode


def test_losing_a_worker_changes_no_number(cli, cluster):
    expected = cli.json(*SWEEP)
    out, errors, status = sweep_and_kill(cluster[1], "scheduler.json")
    assert status == 0, errors
    assert json.loads(out) == expected


def test_losing_the_scheduler_is_one_line(cluster):
    address = json.loads(Path("scheduler.json").read_text())["address"]
    out, errors, status = sweep_and_kill(cluster[0], address)
    assert (out, status) == ("", 1)
    assert "lost the Dask scheduler" in errors.splitlines()[-1]
    assert "Traceback" not in errors


def test_an_unreachable_scheduler_is_refused(cli):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert "cannot reach" in cli.refuses(*SWEEP, "--scheduler", address)
    assert "neither a scheduler file" in cli.refuses(*SWEEP, "--scheduler", "missing.json")


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "[dask]" in cli.refuses(*SWEEP, "--scheduler", "scheduler.json")

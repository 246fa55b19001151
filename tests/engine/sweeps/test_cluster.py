"""A real Dask scheduler and two worker processes, all on loopback."""

import json
import socket
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from engine.recall.model import RECALL
from engine.sweeps.plan import make_plan
from tests.support import MODTUI, wait_until

DASK = str(Path(MODTUI).with_name("dask"))
SWEEP = ("sweep", "--networks", "24")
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
    assert part.read_bytes().count(b"\n") < 20 * 24  # the sweep is not done yet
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


@pytest.fixture
def threaded_cluster(tmp_path):
    """A scheduler and a worker inside this process, which start quickly."""
    import distributed

    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path),
    ) as cluster:
        yield cluster


def test_a_landscape_of_a_file_has_the_same_numbers_on_a_cluster(cli, threaded_cluster):
    Path("J.txt").write_text("a b 1\nb c -2\nc d 0.5\na d 0.7\na c 0.1\n")
    words = ("attractors", "--couplings=J.txt", "--between=0.3,1", "--networks=2")
    assert cli.json(*words, "--scheduler", threaded_cluster.scheduler_address) == cli.json(*words)


def test_a_network_file_is_sent_once(cli, threaded_cluster, monkeypatch):
    import distributed

    nx.write_gml(nx.connected_caveman_graph(8, 60), "caves.gml")
    network = make_plan(RECALL, {"network": "caves.gml"}).base.network
    task_sizes = []
    submit = distributed.Client.submit

    def measuring_submit(client, function, *arguments, **options):
        task_sizes.append(sum(len(item) for item in arguments if isinstance(item, bytes)))
        return submit(client, function, *arguments, **options)

    monkeypatch.setattr(distributed.Client, "submit", measuring_submit)
    sweep = ("sweep", "--network=caves.gml", "--rewire=0,1", "--networks=3", "--max-steps=20")
    assert cli.json(*sweep, "--scheduler", threaded_cluster.scheduler_address) == cli.json(*sweep)
    assert len(task_sizes) > 2
    assert sum(size > len(network.content) for size in task_sizes) == 1


@pytest.mark.parametrize("who", ["the scheduler", "a worker"])
def test_another_version_of_dask_is_named(cli, threaded_cluster, who):
    from distributed.versions import get_versions

    old = get_versions()
    old["packages"]["distributed"] = "2020.1.0"
    server = threaded_cluster.scheduler
    if who == "a worker":
        server = threaded_cluster.workers[0]
    server.handlers["versions"] = lambda packages=None: old
    message = cli.refuses(*SWEEP, "--scheduler", threaded_cluster.scheduler_address)
    assert f"{who} has distributed 2020.1.0" in message


def test_an_unreachable_scheduler_is_refused(cli):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert "cannot reach" in cli.refuses(*SWEEP, "--scheduler", address)
    assert "neither a scheduler file" in cli.refuses(*SWEEP, "--scheduler", "missing.json")


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "[dask]" in cli.refuses(*SWEEP, "--scheduler", "scheduler.json")

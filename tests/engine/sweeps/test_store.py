import errno
import fcntl
import json
import os
import resource
import shutil
import signal
import subprocess
import time
import zlib
from pathlib import Path

import pytest

from engine import InputError, load_run
from engine.recall.model import RECALL
from engine.sweeps.plan import make_plan
from engine.sweeps.run_writer import RunWriter
from tests.support import MODTUI, SAMPLES, SMALL, wait_until

GRID = ("sweep", *SMALL, "--r", "0.1,0.3", "--networks", "5")
LONG = ("sweep", "--r", "0.1,0.3", "--precision", "0.0022")
PART = Path("run/part-0001.jsonl")


def stored_lines():
    return sum(part.read_bytes().count(b"\n") for part in Path("run").glob("part-*"))


def start_long(**options):
    job = subprocess.Popen(
        [MODTUI, *LONG, "--out", "run"],
        stderr=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        text=True,
        **options,
    )
    wait_until(lambda: stored_lines() > 3)
    return job


@pytest.mark.parametrize(
    "number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1, signal.SIGXCPU]
)
def test_a_signal_ends_a_sweep_with_one_line(number):
    job = start_long(preexec_fn=lambda: [signal.signal(n, signal.SIG_DFL) for n in (1, 2)])
    job.send_signal(number)
    errors = job.communicate()[1]
    assert job.returncode == 128 + number
    assert "Traceback" not in errors
    assert f"stopped by {number.name}; the same command resumes" in errors.splitlines()[-1]


def test_a_killed_sweep_resumes_to_the_same_numbers(cli):
    job = start_long()
    job.kill()
    job.communicate()
    before = PART.read_bytes()
    resumed = cli.json(*LONG, "--out", "run")
    assert resumed == cli.json(*LONG)
    assert PART.read_bytes() == before
    assert stored_lines() == 2 + sum(point["networks"] for point in resumed["points"])


def test_a_full_disk_is_reported_and_the_run_resumes(cli):
    expected = cli.json(*GRID)
    job = subprocess.run(
        [MODTUI, *GRID, "--out", "run"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2500, 2500)),
    )
    assert (job.returncode, PART.stat().st_size) == (1, 2500)
    assert "what was stored is safe" in job.stderr
    assert cli.json(*GRID, "--out", "run") == expected


def test_a_file_cut_or_damaged_anywhere_resumes(cli):
    expected = cli.json(*GRID, "--out", "run")
    whole = PART.read_bytes()
    for place in range(0, len(whole), 397):
        for content in (whole[:place], whole[:place] + b"7\0" + whole[place + 2 :]):
            shutil.rmtree("run")
            PART.parent.mkdir()
            PART.write_bytes(content)
            assert cli.json(*GRID, "--out", "run") == expected
            assert load_run("run") == expected["points"]


def test_more_networks_and_points_extend_a_run(cli):
    cli.ok(*GRID, "--out", "run")
    wider = ("sweep", *SMALL, "--r", "0.1,0.2,0.3", "--patterns", "3,4", "--networks", "7")
    assert cli.json(*wider, "--out", "run") == cli.json(*wider)
    assert stored_lines() == 2 + 6 * 7
    assert cli.json(*GRID, "--out", "run") == cli.json(*GRID)
    cli.ok("sweep", *SMALL, "--r", "1", "--patterns", "5", "--networks", "2", "--out", "run")
    assert [point["networks"] for point in load_run("run")] == [7] * 6 + [2]
    assert "p=5" in cli.ok("show", "run")


@pytest.mark.parametrize(
    "other", ["--seed=2", "--patterns=5", "--trials=10", "--threshold=0.9", "--directed"]
)
def test_other_parameters_are_refused(cli, other):
    cli.ok(*GRID, "--out", "run")
    before = PART.read_bytes()
    assert f"was made with {other[2:].partition('=')[0]}" in cli.refuses(
        *GRID, other, "--out", "run"
    )
    assert [part.read_bytes() for part in Path("run").glob("part-*")] == [before]


def test_other_files_are_left_alone(cli):
    Path("notes").write_text("mine")
    assert "is a file" in cli.refuses(*GRID, "--out", "notes")
    assert "holds other files" in cli.refuses(*GRID, "--out", ".")
    assert "is not a stored run" in cli.refuses("show", ".")
    assert "does not exist" in cli.refuses("show", "nothing")


def test_a_live_writer_keeps_others_out_and_can_be_followed(cli):
    job = start_long()
    job.send_signal(signal.SIGSTOP)
    try:
        assert "is being written" in cli.refuses(*LONG, "--out", "run")
        assert "still being written" in cli("show", "run").err
    finally:
        job.send_signal(signal.SIGCONT)
    (run,) = cli.json("show", "run", "--follow")["runs"]
    job.communicate()
    assert run["done"] == run["total"] == stored_lines() - 1


def test_following_waits_for_a_suspended_writer(cli, monkeypatch):
    job = start_long()
    job.send_signal(signal.SIGSTOP)
    os.utime("run/lock", (0, time.time() - 600))
    # The writer goes on only once `show` has decided to wait for it.
    sleep = time.sleep

    def wake_the_writer(seconds):
        job.send_signal(signal.SIGCONT)
        sleep(seconds)

    monkeypatch.setattr(time, "sleep", wake_the_writer)
    outcome = cli("show", "run", "--follow", "--json")
    job.send_signal(signal.SIGCONT)
    job.communicate()
    assert outcome.status == 0
    assert "is suspended; waiting for it" in outcome.err
    (run,) = json.loads(outcome.out)["runs"]
    assert run["done"] == stored_lines() - 1


def test_following_an_abandoned_run_fails(cli):
    RunWriter("run", make_plan(RECALL, {})).close()
    outcome = cli("show", "run", "--follow")
    assert outcome.status == 1
    assert "nothing is writing to it" in outcome.err


def test_without_kernel_locks_the_heartbeat_decides(monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "no locks")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    plan = make_plan(RECALL, {})
    with RunWriter("run", plan), pytest.raises(InputError, match="is being written"):
        RunWriter("run", plan)
    Path("run/lock").write_text("another-node 123\n")
    with pytest.raises(InputError, match="process 123 on 'another-node'"):
        RunWriter("run", plan)
    os.utime("run/lock", (0, time.time() - 31))
    RunWriter("run", plan).close()


def test_a_run_keeps_its_pattern_file(cli):
    Path("own.csv").write_text("1,0,1,1,0,0,1,0\n1,1,0,1,0,1,0,0\n")
    made = cli.json(
        "sweep", "--pattern-set=own.csv", "--modules=2", "--degree=3", "--r=1", "--out=run"
    )
    Path("own.csv").unlink()
    assert load_run("run") == made["points"]


@pytest.mark.parametrize("sample", ["run-1", "run-2"])
def test_a_run_of_each_format_still_opens_and_still_has_todays_numbers(cli, sample):
    shutil.copytree(SAMPLES / sample, "run")
    assert load_run("run") == cli.json(*GRID)["points"]


def test_a_run_of_format_2_keeps_the_points_that_an_optimum_added():
    points = load_run(SAMPLES / "run-2-optimum")
    assert len(points) > 3
    assert points.optima[0]["status"] == "reached"


def test_a_newer_format_is_named(cli):
    header = json.loads((SAMPLES / "run-1" / PART.name).read_text().splitlines()[0])
    del header["crc"]
    rest = json.dumps(header | {"format_version": 99})[1:].encode()
    PART.parent.mkdir()
    PART.write_bytes(b'{"crc":"%08x",%s\n' % (zlib.crc32(rest), rest))
    assert "upgrade modtui" in cli.refuses("show", "run")

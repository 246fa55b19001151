"""The estimates of memory against measured peaks, for a large task of every lab.

A command's estimate is the lowest limit under which it is not refused. It is found from outside:
run the command, raise the limit to what the refusal asks for, and run it again. The peak is
measured in the run that succeeds. Both count the command together with its helper processes.
"""

import os
import re
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
from scipy import sparse

from tests.benchmarks.tools import Row
from tests.support import MODTUI

COMMANDS = [
    "sweep --nodes 204800 --r 0.14 --networks 1 --trials 64",
    "sweep --nodes 102400 --r 0.14 --networks 4 --trials 8 --directed --threads 2",
    "sweep --network weighted.npz --rewire 0.5 --weighted --networks 1 --trials 8 --max-steps 3",
    "spikes --network generated --nodes 262144 --degree 47 --steps 50",
    "spikes --network generated --nodes 262144 --degree 47 --steps 20 --r 0.1 --networks 1",
    "lattice --view network --side 64 --length 4000 --ensemble 1 --cutoff 2",
    "modules edges.csv --measures",
    "modules regions.npy --time rows --edges 1000000",
    "signal series.npy",
    "attractors --nodes 24 --modules 2 --degree 8",
    "attractors --nodes 20480 --starts 1024",
    "inspect edges.csv",
]
_MOST_WASTE = 2
_FIRST_LIMIT_MIB = 200
_STEP = 1.02
"""Runs differ a little, so the next limit is a little above what was asked for."""
_NEEDED = re.compile(r"needs about ([\d.,]+) ([MG])iB")
_SAMPLE_SECONDS = 0.005


def measure():
    write_inputs()
    subprocess.run([MODTUI, "warm"], capture_output=True, check=True)
    ratios = []
    for command in COMMANDS:
        estimate, peak = estimate_and_peak(command.split())
        ratios.append(estimate / peak)
        detail = f"{estimate:,.0f} against {peak:,.0f} MiB: {command}"
        yield Row("memory: estimate / peak", ratios[-1], ">=", 1, detail)
    yield Row("memory: the largest estimate / peak", max(ratios), "<=", _MOST_WASTE)


def write_inputs():
    """A million links among 50,000 nodes in groups of 500, and series of white noise."""
    random = np.random.default_rng(1)
    sources = random.integers(50_000, size=10**6)
    targets = sources // 500 * 500 + random.integers(500, size=len(sources))
    leaves_group = random.random(len(sources)) < 0.1
    targets[leaves_group] = random.integers(50_000, size=leaves_group.sum())
    edges = np.column_stack((sources, targets))
    np.savetxt("edges.csv", edges, "%d", ",", header="source,target", comments="")
    matrix = sparse.csr_array((random.random(len(sources)), (sources, targets)), (50_000, 50_000))
    sparse.save_npz("weighted.npz", matrix + matrix.T)
    np.save("regions.npy", random.normal(size=(300, 6000)))
    np.save("series.npy", random.normal(size=4 * 10**6))


def estimate_and_peak(words):
    """Both in MiB."""
    limit = _FIRST_LIMIT_MIB
    while True:
        status, errors, peak = run_under(limit, words)
        if status == 0:
            return limit, peak
        needed = _NEEDED.search(errors)
        assert needed, errors
        asked = float(needed[1].replace(",", ""))
        if needed[2] == "G":
            asked *= 1024
        limit = _STEP * max(asked, limit)


def run_under(limit, words):
    """The exit status, the messages and the peak in MiB of a command."""
    environment = os.environ | {"MODTUI_MEMORY": f"{limit:.0f}M"}
    peak = 0
    with open("messages.txt", "w") as messages:
        job = psutil.Popen(
            [MODTUI, *words], env=environment, stdout=subprocess.DEVNULL, stderr=messages
        )
        while job.poll() is None:
            with suppress(OSError, KeyError, psutil.Error):  # a process has just ended
                peak = max(peak, peak_since_last_look(job))
            time.sleep(_SAMPLE_SECONDS)
    return job.returncode, Path("messages.txt").read_text(), peak / 1024


def peak_since_last_look(job):
    """In KiB. The kernel's high-water marks catch even a peak between two looks."""
    total = 0
    for process in (job, *job.children()):
        folder = Path(f"/proc/{process.pid}")
        counts = dict(re.findall(r"(\w+):\s+(\d+) kB", (folder / "status").read_text()))
        if process is job:
            total += int(counts["VmHWM"])
        elif "serve()" in " ".join(process.cmdline()):  # else it is still a copy of its parent
            # As in a control group, the libraries that the processes share count once.
            total += int(counts["VmHWM"]) - int(counts["RssFile"])
        (folder / "clear_refs").write_text("5")  # resets the mark
    return total

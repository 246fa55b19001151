"""Timing and reporting for benchmarks."""

import operator
import os
import statistics
import subprocess
import time
from typing import NamedTuple

_COMPARE = {">=": operator.ge, "<=": operator.le}


class Row(NamedTuple):
    what: str
    value: float
    comparison: str
    target: float
    detail: str = ""

    @property
    def met(self):
        return _COMPARE[self.comparison](self.value, self.target)

    def __str__(self):
        verdict = "met" if self.met else "MISSED"
        target = f"{self.comparison} {self.target:g}"
        return f"{verdict:7}{self.what:58}{self.value:9.3g}  {target:9} {self.detail}"


def seconds(work, clock=time.perf_counter):
    begun = clock()
    work()
    return clock() - begun


def race(*works, rounds=5, clock=time.perf_counter):
    """Median seconds of each, after a warm-up. They take turns, so that drift hits all alike."""
    times = [[seconds(work, clock) for work in works] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def cost(*command):
    """Seconds and peak megabytes of a command."""
    begun = time.perf_counter()
    job = subprocess.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    peak = 0
    while os.waitid(os.P_PID, job.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None:
        peak = max(peak, tree_memory(job.pid))
        time.sleep(0.02)
    assert job.wait() == 0, command
    return time.perf_counter() - begun, peak / 1e6


def tree_memory(pid):
    """The high-water marks of a process and its children, added up."""
    import psutil

    total = 0
    try:
        for process in (psutil.Process(pid), *psutil.Process(pid).children(recursive=True)):
            with open(f"/proc/{process.pid}/status") as status:
                total += sum(
                    1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM")
                )
    except (OSError, psutil.Error):
        pass
    return total

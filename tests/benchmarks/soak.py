"""Memory over ten minutes in which parameters keep changing."""

import random
import statistics
import time

import psutil

from tests.benchmarks.screen import app, bytes_per_second, wait_for_bytes
from tests.benchmarks.tools import Row

MINUTES = 10


def measure():
    chooser = random.Random(1)
    megabytes = []
    with app() as terminal:
        wait_for_bytes(terminal, "starts")
        process = psutil.Process(terminal.child.pid)
        end = time.monotonic() + 60 * MINUTES
        while time.monotonic() < end:
            terminal.send(f":r {chooser.random():.3f}\r")
            terminal.send(f":patterns {chooser.randint(2, 8)}\r")
            terminal.send(f":degree {chooser.uniform(60, 120):.2f}\r")
            terminal.send("]")  # the next view
            bytes_per_second(terminal, chooser.uniform(0.1, 1.5))
            megabytes.append(process.memory_info().rss / 1e6)

    samples_per_minute = len(megabytes) // MINUTES
    early = statistics.median(megabytes[2 * samples_per_minute : 3 * samples_per_minute])
    late = statistics.median(megabytes[-samples_per_minute:])
    detail = f"{early:.0f} MB, then {late:.0f} MB"
    yield Row("Memory in minute 10, times minute 3", late / early, "<=", 1.1, detail)

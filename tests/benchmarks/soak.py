"""Memory over ten minutes in which parameters keep changing."""

import random
import statistics
import time

import psutil

from tests.benchmarks.screen import DOWN, UP, answer, app, drain
from tests.benchmarks.tools import Row

MINUTES = 10


def measure():
    chooser, samples = random.Random(1), []
    with app() as terminal:
        answer(terminal, "", "starts")
        process, end = psutil.Process(terminal.child.pid), time.monotonic() + 60 * MINUTES
        while time.monotonic() < end:
            r, patterns, degree = chooser.random(), chooser.randint(2, 8), chooser.uniform(60, 120)
            terminal.send(f"\r{r:.3f}\r{DOWN}\r{patterns}\r{DOWN * 3}\r{degree:.2f}\r{UP * 4}]")
            drain(terminal, chooser.uniform(0.1, 1.5))
            samples.append(process.memory_info().rss / 1e6)
    minute = len(samples) // MINUTES
    early, late = (
        statistics.median(samples[2 * minute : 3 * minute]),
        statistics.median(samples[-minute:]),
    )
    yield Row(
        "Memory in minute 10, times minute 3",
        late / early,
        "<=",
        1.1,
        f"{early:.0f} MB, then {late:.0f} MB",
    )

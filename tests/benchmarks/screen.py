"""The real app in a pseudo-terminal of 120x40: how soon it answers, and what it sends."""

import re
import statistics
import subprocess
import tempfile
import time

import psutil

from tests.benchmarks.tools import Row, race, seconds
from tests.support import MODTUI, Terminal

DOWN, UP = "\x1b[B", "\x1b[A"


def app(*words, **environment):
    return Terminal(*words, size=(120, 40), COLORTERM="truecolor", LC_ALL="C.UTF-8", **environment)


def drain(terminal, duration):
    """Bytes a second over a while."""
    begun, count = time.monotonic(), 0
    while time.monotonic() < begun + duration:
        count += len(terminal.read(emulate=False))
    terminal.raw = b""
    return count / duration


def answer(terminal, keys, *signs):
    """Seconds from keys until each sign has come, in turn. Emulating would take longer."""
    terminal.raw = b""
    begun = time.monotonic()
    terminal.send(keys)
    for sign in signs:
        while sign.encode() not in terminal.raw:
            terminal.read(0.001, emulate=False)
            assert time.monotonic() < begun + 30, sign
        terminal.raw = terminal.raw.partition(sign.encode())[2]
    return time.monotonic() - begun


def first_frame(sign, **environment):
    with app(**environment) as terminal:
        answer(terminal, "", sign)
        return time.monotonic() - terminal.begun


def key_times(terminal, count=100):
    times = []
    for turn in range(count):
        drain(terminal, 0.05 + turn % 7 / 100)
        times.append(
            1000 * answer(terminal, *((UP, "Chance of") if turn % 2 else (DOWN, "Number of")))
        )
    return sorted(times)


def measure():
    subprocess.run(
        [MODTUI, "sweep", "--networks=1", "--watch=1:1"], capture_output=True, check=True
    )
    (helping,) = race(lambda: subprocess.run([MODTUI, "--help"], capture_output=True, check=True))
    yield Row("modtui --help, s", helping, "<=", 0.3)
    with tempfile.TemporaryDirectory() as empty:
        cold = statistics.median(first_frame("Compiling", NUMBA_CACHE_DIR=empty) for _ in range(3))
    yield Row("First frame with an empty cache, s", cold, "<=", 1)
    yield Row(
        "First frame, s", statistics.median(first_frame("Parameters") for _ in range(5)), "<=", 1
    )
    with app("--networks=10000") as terminal:
        answer(terminal, "", "starts/s")
        times = key_times(terminal)
        yield Row(
            "Key to screen at full load, 95th percentile, ms",
            times[94],
            "<=",
            50,
            f"median {times[50]:.0f}, worst {times[-1]:.0f}",
        )
        yield Row(
            "Quitting at full load, s",
            seconds(lambda: (terminal.send("q"), terminal.exit_status())),
            "<=",
            1,
        )
    with app("--networks=1") as terminal:
        answer(terminal, DOWN, "512 starts")
        times = []
        for patterns in (3, 5, 6, 7):
            drain(terminal, 1)
            begun, whole = time.monotonic(), False
            answer(terminal, f"\r{patterns}\r", f"◂{patterns}")
            while not whole:  # every point has its network once the status has no "% done"
                terminal.read(0.001, emulate=False)
                whole = re.search(
                    r"(?<!done) · [\d,]+ starts/s", terminal.raw.decode(errors="ignore")
                )
            times.append(time.monotonic() - begun)
        yield Row("Parameter change to a whole rough curve, worst of 4, s", max(times), "<=", 0.5)
    for words, limit in (((), 50), (("--slow-link",), 10)):
        with app("--networks=200", *words) as terminal:
            answer(terminal, "", "starts")
            drain(terminal, 2)
            yield Row(
                f"Output while animating{' '.join(('', *words))}, kB/s",
                drain(terminal, 20) / 1000,
                "<=",
                limit,
            )
    with app("--networks=4") as terminal:
        answer(terminal, " ", "2,048 starts")
        drain(terminal, 3)
        process = psutil.Process(terminal.child.pid)
        process.cpu_percent()
        yield Row("Output when paused, bytes/s", drain(terminal, 10), "<=", 0)
        yield Row("CPU when paused, % of a core", process.cpu_percent(), "<=", 2)

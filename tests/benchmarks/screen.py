"""The real app in a pseudo-terminal of 120x40: how soon it answers, and what it sends."""

import math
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
    environment["XDG_STATE_HOME"] = tempfile.mkdtemp(dir=".")  # no cut-off session is offered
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


def shown_after(terminal, keys, seconds, done):
    """Seconds from keys until the screen is as wanted. Emulating is slow, so it comes after."""
    terminal.stream.feed(terminal.raw)
    while terminal.read(0):
        pass
    begun, chunks, when = time.monotonic(), [], math.inf
    terminal.send(keys)
    while time.monotonic() < begun + seconds:
        chunks.append((terminal.read(0.001, emulate=False), time.monotonic() - begun))
    for data, arrival in filter(lambda chunk: chunk[0], chunks):
        terminal.stream.feed(data)
        when = arrival if when == math.inf and done(terminal.text) else when
    terminal.raw = b""
    return when


def key_times(terminal, count=100):
    turns = [(DOWN, "◂4▸"), (UP, "◂0.14▸")] * (count // 2)
    return sorted(
        1000 * shown_after(terminal, key, 0.25, lambda text, s=sign: s in text)
        for key, sign in turns
    )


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
        terminal.expect("starts/s")
        terminal.raw = b""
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
        terminal.send(DOWN)
        terminal.expect("starts/s")
        terminal.raw = b""
        times = []
        for p in (3, 5, 6, 7):  # the last value is still on the screen until the new curve is
            last = terminal.text.splitlines()[-2][:12]

            def rough(text, last=last):
                status = text.splitlines()[-2]
                done = re.search(r"(\d+)% done", status)
                drawn = "512 starts" in status and last not in status and "Measuring" not in text
                return drawn and (not done or int(done[1]) >= 40)

            times.append(shown_after(terminal, f"\r{p}\r", 2, rough))
        each = ", ".join(f"{taken:.2f}" for taken in times)
        yield Row(
            "Parameter change to a curve of 8 points or more, median, s",
            statistics.median(times),
            "<=",
            0.5,
            f"p = 3, 5, 6, 7: {each}",
        )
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
        for key in "2354":  # Spikes and Lattice are left with work to do
            terminal.send(key)
            drain(terminal, 3)
        process.cpu_percent()
        drain(terminal, 5)
        yield Row("CPU with four tabs hidden, % of a core", process.cpu_percent(), "<=", 2)
    yield from busy_analyses()


def busy_analyses():
    """While a million edges are read and partitioned, and a dense lattice network is measured."""
    from tests.benchmarks.modules import write_edges

    write_edges("large.csv", 200_000, 1_000_000)
    dense = ("--lab=lattice", "--temperature=6", "--view=slopes", "--set=runs=1", "--set=sweeps=10")
    for what, words in (("a million edges", ("--open=large.csv",)), ("a dense network", dense)):
        with app(*words) as terminal:
            terminal.expect("Computing")
            terminal.raw, times = b"", []
            while "Computing" in terminal.text and len(times) < 30:
                times.append(1000 * shown_after(terminal, "?", 0.3, lambda text: "Help:" in text))
                times.append(
                    1000 * shown_after(terminal, "x", 0.3, lambda text: "Help:" not in text)
                )
            yield Row(
                f"Key to screen during {what}, median, ms",
                statistics.median(times),
                "<=",
                50,
                f"worst {max(times):.0f} of {len(times)}",
            )
        with app(*words) as terminal:  # halfway through the time for which it was seen to work
            terminal.expect("Computing")
            shown_after(terminal, "", 0.15 * len(times), bool)
            assert "Computing" in terminal.text
            process = psutil.Process(terminal.child.pid)
            terminal.send(" " * ("lattice" in words[0]) + "\x1b")
            begun = time.monotonic()
            while busy(process):
                terminal.read(0, emulate=False)
            yield Row("Cancelling it, until the CPU is idle, s", time.monotonic() - begun, "<=", 1)


def busy(process):
    def used():
        return sum(sum(p.cpu_times()[:4]) for p in (process, *process.children()))

    try:
        before = used()
        time.sleep(0.1)
        return used() - before > 0.035
    except psutil.NoSuchProcess:
        return True

"""The real app in a pseudo-terminal of 120x40: how soon it answers, and what it sends."""

import math
import re
import statistics
import subprocess
import tempfile
import time
from functools import partial

import psutil

from tests.benchmarks.tools import Row, race
from tests.support import MODTUI, Terminal

DOWN = "\x1b[B"
UP = "\x1b[A"
ESCAPE = "\x1b"
LONGEST_WAIT = 60
PERCENT_OF_A_ROUGH_CURVE = 40  # 8 of the 20 points


def app(*words, **environment):
    environment["XDG_STATE_HOME"] = tempfile.mkdtemp(dir=".")  # no cut-off session is offered
    return Terminal(*words, size=(120, 40), COLORTERM="truecolor", LC_ALL="C.UTF-8", **environment)


def bytes_per_second(terminal, duration):
    end = time.monotonic() + duration
    count = 0
    while time.monotonic() < end:
        count += len(terminal.read(emulate=False))
    terminal.raw = b""
    return count / duration


def wait_for_bytes(terminal, text):
    """Like `Terminal.expect`, but without the time that emulating the screen takes."""
    terminal.raw = b""
    deadline = time.monotonic() + LONGEST_WAIT
    while text.encode() not in terminal.raw:
        terminal.read(0.001, emulate=False)
        assert time.monotonic() < deadline, text


def seconds_to_first_frame(**environment):
    with app(**environment) as terminal:
        wait_for_bytes(terminal, "Parameters")
        return time.monotonic() - terminal.begun


def seconds_until_shown(terminal, keys, is_shown, *, patience):
    """From keys until the screen is as wanted. Emulating is slow, so it is done afterwards."""
    while terminal.read(0):
        pass
    begun = time.monotonic()
    terminal.send(keys)
    chunks = []
    while time.monotonic() < begun + patience:
        if data := terminal.read(0.001, emulate=False):
            chunks.append((data, time.monotonic() - begun))

    shown_after = math.inf
    for data, arrival in chunks:
        terminal.stream.feed(data)
        if shown_after == math.inf and is_shown(terminal.text):
            shown_after = arrival
    terminal.raw = b""
    return shown_after


def milliseconds_for_key(terminal, key, is_shown):
    return 1000 * seconds_until_shown(terminal, key, is_shown, patience=0.25)


def measure():
    subprocess.run([MODTUI, "warm"], capture_output=True, check=True)
    yield from launch_rows()
    yield from key_rows()
    yield new_curve_row()
    yield tour_row()
    yield from output_rows()
    yield from idle_rows()
    yield from analysis_rows()


def launch_rows():
    (help_seconds,) = race(partial(subprocess.check_output, [MODTUI, "--help"]))
    yield Row("modtui --help, s", help_seconds, "<=", 0.3)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        cold = [seconds_to_first_frame(NUMBA_CACHE_DIR=empty) for _ in range(3)]
    yield Row("First frame with an empty cache, s", statistics.median(cold), "<=", 1)
    warm = [seconds_to_first_frame() for _ in range(5)]
    yield Row("First frame, s", statistics.median(warm), "<=", 1)


def key_rows():
    with app("--networks=10000") as terminal:
        terminal.expect("starts/s")
        times = []
        for _ in range(50):
            times.append(milliseconds_for_key(terminal, DOWN, lambda text: "◂4▸" in text))
            times.append(milliseconds_for_key(terminal, UP, lambda text: "◂0.14▸" in text))
        times.sort()
        detail = f"median {times[50]:.0f}, worst {times[-1]:.0f}"
        yield Row("Key to screen at full load, 95th percentile, ms", times[94], "<=", 50, detail)

        begun = time.monotonic()
        terminal.send("q")
        terminal.exit_status()
        yield Row("Quitting at full load, s", time.monotonic() - begun, "<=", 1)


def recall_in_status(text):
    match = re.search(r"▲ recall [^·]*", text)
    return match and match[0]


def has_new_rough_curve(old_recall, text):
    if recall_in_status(text) in (None, old_recall):
        return False
    progress = re.search(r"(\d+)% done", text)
    return not progress or int(progress[1]) >= PERCENT_OF_A_ROUGH_CURVE


def new_curve_row():
    times = []
    with app("--networks=1") as terminal:
        terminal.send(DOWN)
        terminal.expect("starts/s")
        for patterns in (3, 5, 6, 7):
            is_shown = partial(has_new_rough_curve, recall_in_status(terminal.text))
            times.append(seconds_until_shown(terminal, f"\r{patterns}\r", is_shown, patience=2))
    detail = "p = 3, 5, 6, 7: " + ", ".join(f"{taken:.2f}" for taken in times)
    what = "Parameter change to a curve of 8 points or more, median, s"
    return Row(what, statistics.median(times), "<=", 0.5, detail)


def tour_row():
    with app("tour") as terminal:
        while "The main result" not in terminal.text or " Modules help" not in terminal.text:
            terminal.read()
            assert time.monotonic() < terminal.begun + LONGEST_WAIT
        return Row("The tour, to its main result, s", time.monotonic() - terminal.begun, "<=", 20)


def output_rows():
    yield Row("Output while animating, kB/s", animation_kilobytes(), "<=", 50)
    yield Row("The same with --slow-link, kB/s", animation_kilobytes("--slow-link"), "<=", 10)


def animation_kilobytes(*words):
    with app("--networks=200", *words) as terminal:
        wait_for_bytes(terminal, "starts")
        bytes_per_second(terminal, 2)
        return bytes_per_second(terminal, 20) / 1000


def idle_rows():
    with app("--networks=4") as terminal:
        terminal.send(" ")
        terminal.expect("2,048 starts")
        process = psutil.Process(terminal.child.pid)
        bytes_per_second(terminal, 3)
        # The app goes on to refine the optimum, and to check the other labs' kernels.
        wait_until_idle(terminal, process)
        bytes_per_second(terminal, 3)
        process.cpu_percent()
        yield Row("Output when paused, bytes/s", bytes_per_second(terminal, 10), "<=", 0)
        yield Row("CPU when paused, % of a core", process.cpu_percent(), "<=", 2)

        for lab_key in "23654":  # Spikes and Lattice are left with work to do
            terminal.send(lab_key)
            bytes_per_second(terminal, 3)
        wait_until_idle(terminal, process)
        process.cpu_percent()
        bytes_per_second(terminal, 5)
        yield Row("CPU with five tabs hidden, % of a core", process.cpu_percent(), "<=", 2)


def analysis_rows():
    """While a million edges are read and partitioned, and a dense lattice network is measured."""
    from tests.benchmarks.modules import write_edges

    write_edges("large.csv", 200_000, 1_000_000)
    yield from rows_of_analysis("a million edges", ["--open=large.csv"], cancel_keys=ESCAPE)
    dense = ["--lab=lattice", "--temperature=6", "--view=slopes", "--set=runs=1", "--set=sweeps=10"]
    # Space stops the live lattice, which would keep the CPU busy.
    yield from rows_of_analysis("a dense network", dense, cancel_keys=" " + ESCAPE)


def rows_of_analysis(what, words, *, cancel_keys):
    with app(*words) as terminal:
        terminal.expect("Computing")
        begun = time.monotonic()
        times = []
        while "Computing" in terminal.text and len(times) < 30:
            times.append(milliseconds_for_key(terminal, "?", lambda text: "Help:" in text))
            times.append(milliseconds_for_key(terminal, "x", lambda text: "Help:" not in text))
        seen_working = time.monotonic() - begun
    detail = f"worst {max(times):.0f} of {len(times)}"
    yield Row(f"Key during {what}, median, ms", statistics.median(times), "<=", 50, detail)

    with app(*words) as terminal:
        terminal.expect("Computing")
        seconds_until_shown(terminal, "", bool, patience=seen_working / 3)
        assert "Computing" in terminal.text
        begun = time.monotonic()
        terminal.send(cancel_keys)
        wait_until_idle(terminal, psutil.Process(terminal.child.pid))
        yield Row("Cancelling it, until the CPU is idle, s", time.monotonic() - begun, "<=", 1)


def wait_until_idle(terminal, process):
    deadline = time.monotonic() + LONGEST_WAIT
    while is_busy(process):
        terminal.read(0, emulate=False)
        assert time.monotonic() < deadline, "the app stays busy"


def is_busy(process):
    """Whether a process and its children use more than about a third of a core."""

    def cpu_seconds():
        family = (process, *process.children())
        return sum(sum(member.cpu_times()[:4]) for member in family)

    try:
        before = cpu_seconds()
        time.sleep(0.1)
        return cpu_seconds() - before > 0.035
    except psutil.NoSuchProcess:
        return True

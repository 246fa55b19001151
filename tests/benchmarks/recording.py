"""GIFs at 100x30: the time and size of a 15 s demo, and the memory of a long one."""

import json
from pathlib import Path

from tests.benchmarks.tools import Row, cost
from tests.support import MODTUI

# The labs animate throughout, and their curves fill in, so that most frames differ.
DEMO = """
size 100x30
set r 0.02
wait 4
set r 0.14
wait 4
lab spikes
wait 3
lab lattice
wait 4
"""
REPEATS = 8


def record(source, target):
    return cost(MODTUI, "record", source, "--out", target, "--force")


def repeat_cast(source, target, seconds):
    header, *events = Path(source).read_text().splitlines()
    lines = [header]
    for repeat in range(REPEATS):
        for time, kind, data in map(json.loads, events):
            lines.append(json.dumps([time + repeat * seconds, kind, data]))
    Path(target).write_text("\n".join(lines) + "\n")


def measure():
    Path("demo.txt").write_text(DEMO)
    record("demo.txt", "demo.cast")  # also compiles the kernels
    seconds, _ = record("demo.txt", "demo.gif")
    yield Row("A 15 s script to a GIF, s", seconds, "<=", 30)
    yield Row("That GIF, MB", Path("demo.gif").stat().st_size / 1e6, "<=", 3)

    Path("slow.txt").write_text("lab lattice\nwait 15\n")
    seconds, _ = record("slow.txt", "slow.gif")
    yield Row("15 s of the slowest lab, Lattice, to a GIF, s", seconds, "<=", 30)
    yield Row("That GIF, MB", Path("slow.gif").stat().st_size / 1e6, "<=", 3)

    seconds, short_memory = record("demo.cast", "demo.gif")
    yield Row("Its cast to a GIF, s", seconds, "<=", 30)
    repeat_cast("demo.cast", "long.cast", seconds=15)
    _, long_memory = record("long.cast", "long.gif")
    yield memory_row(f"Memory of a cast {REPEATS} times as long, ratio", short_memory, long_memory)

    # The lattice never comes to rest, so every frame of these is new.
    memories = []
    for seconds in (15, 15 * REPEATS):
        Path("lattice.txt").write_text(f"lab lattice\nset side 16\nset runs 1\nwait {seconds}\n")
        memories.append(record("lattice.txt", "lattice.gif")[1])
    yield memory_row(f"Memory of a script {REPEATS} times as long, ratio", *memories)


def memory_row(what, short, long):
    return Row(what, long / short, "<=", 1.1, f"{long:.0f} MB against {short:.0f} MB")

"""Ways to drive the product that tests and benchmarks share."""

import os
import sys
import time
from contextlib import asynccontextmanager
from pathlib import Path

import numpy as np
import pexpect
import pyte

from tui.app.actions import new_session
from tui.app.app import ModtuiApp
from tui.base.style import TerminalStyle

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "tests/samples"
MODTUI = str(Path(sys.executable).with_name("modtui"))
SMALL = ("--nodes", "256", "--modules", "4", "--degree", "50")
QUICK = {
    "recall": {"nodes": 256, "modules": 4, "degree": 50, "networks": 4},
    "spikes": {"networks": 2},
    "lattice": {"side": 12, "runs": 4, "sweeps": 200, "burn_in": 50, "length": 40},
    "modules": {"samples": 3, "repeats": 2},
    "landscape": {"nodes": 256, "modules": 4, "degree": 50, "networks": 2, "starts": 256},
    "signal": {"side": 8},
}


def random_network(nodes, chance, seed=1, directed=False, weighted=False):
    from engine import network_from_matrix

    random = np.random.default_rng(seed)
    matrix = (random.random((nodes, nodes)) < chance) * (
        0.1 + random.random((nodes, nodes)) if weighted else 1.0
    )
    return network_from_matrix(matrix if directed else np.triu(matrix, 1) + np.triu(matrix, 1).T)


def as_networkx(network):
    import networkx as nx

    return nx.from_scipy_sparse_array(
        network.matrix(), create_using=nx.DiGraph if network.directed else nx.Graph
    )


def dense(network, values=1):
    matrix = np.zeros((network.nodes, network.nodes))
    matrix[network.sources(), network.indices] = values
    return matrix


def wait_until(condition, seconds=120):
    """Fails only on a hang: the limit leaves room for a cold compile on a busy machine."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return result


class Stage:
    """The app under Textual's pilot, on the virtual clock."""

    def __init__(self, app, pilot):
        self.app = app
        self.pilot = pilot
        self.session = app.session

    @property
    def lab(self):
        return self.session.lab

    async def press(self, *keys):
        await self.pilot.press(*keys)

    def type(self, text):
        for key in [*text, "enter"]:
            self.app.press(key)

    def set(self, name, text):
        self.lab.selected = name
        self.app.press("enter")
        self.type(text)

    def run(self, until=None, frames=3):
        for _ in range(frames):
            self.app.advance(1 / 12)
        for _ in range(20_000):
            if until is None or until():
                return self.app.advance(0)
            self.session.tick(1 / 12)
        raise AssertionError("never happened")

    def finish(self):
        self.run(lambda: not self.lab.computing)

    async def text(self):
        self.app.advance(0)
        await self.app.settle(self.pilot)
        return "\n".join(line.text for line in self.app.screen_lines())


@asynccontextmanager
async def stage(size=(80, 24), terminal=None, lab="recall", **values):
    from engine.base.settings import Settings

    session = new_session(terminal or TerminalStyle(), 1, lab, deterministic=True)
    session.load(Settings(QUICK[lab] | values))
    app = ModtuiApp(session, pace=None)
    async with app.run_test(size=size) as pilot:
        session.wake()
        yield Stage(app, pilot)


class Terminal:
    """A program in a real pseudo-terminal, and an emulator of the screen that it draws."""

    def __init__(self, *words, size=(80, 24), program=MODTUI, **environment):
        environment = {**os.environ, "TERM": "xterm-256color", **environment}
        self.screen = pyte.Screen(*size)
        self.stream = pyte.ByteStream(self.screen)
        self.raw = b""
        self.begun = time.monotonic()
        self.child = pexpect.spawn(
            program, list(map(str, words)), env=environment, dimensions=size[::-1]
        )
        self.child.delaybeforesend = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.child.close(force=True)

    def read(self, seconds=0.02, emulate=True):
        try:
            data = self.child.read_nonblocking(2**16, seconds)
        except (pexpect.TIMEOUT, pexpect.EOF):
            return b""
        self.raw += data
        if emulate:
            self.stream.feed(data)
        return data

    @property
    def text(self):
        return "\n".join(self.screen.display)

    def expect(self, words, seconds=120):
        deadline = time.monotonic() + seconds
        while words not in self.text:
            assert time.monotonic() < deadline, f"no {words!r} in\n{self.text}"
            assert self.read() or self.child.isalive(), f"ended without {words!r}:\n{self.text}"

    def send(self, keys):
        self.child.send(keys)

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        self.child.setwinsize(rows, columns)

    def exit_status(self):
        wait_until(lambda: not self.read() and not self.child.isalive(), 30)
        return self.child.exitstatus

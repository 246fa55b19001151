"""Seeded random keys, clicks, resizes and extreme values, on real threads.

For a longer hunt, set MODTUI_RANDOM_ACTIONS and MODTUI_RANDOM_SEEDS.
"""

import asyncio
import os
import random
import threading

import networkx as nx
import numpy as np
import psutil
import pytest
from textual.geometry import Size

from engine.base.settings import Settings
from tests.support import QUICK, wait_until
from tui.app.actions import new_session
from tui.app.app import ModtuiApp
from tui.base.style import TerminalStyle
from tui.figures.kinds import Message
from tui.labs.registry import LABS

KEYS = [
    *"12345vvv[]]]zdecSt?nr-+gswjkxfA,.bpu<>UUUY:BN6",
    *[
        "up",
        "down",
        "down",
        "left",
        "right",
        "enter",
        "escape",
        "escape",
        "tab",
        "space",
        "pagedown",
    ]
    * 3,
]
VALUES = [
    "",
    "0",
    "1",
    "2",
    "3",
    "7",
    "-1",
    "0.5",
    "1e-300",
    "1e300",
    "nan",
    "2,3",
    "0:1:3",
    "9" * 40,
    "[red]",
    "é\x1b",
    "auto",
    "yes",
]
FILES = ["net.gml", "series.csv", "empty", "missing", ".", "*"]
ACTIONS = int(os.environ.get("MODTUI_RANDOM_ACTIONS", 400))


def act(app, chooser):
    session = app.session
    roll = chooser.random()
    if roll < 0.7:
        app.press(chooser.choice(KEYS))
    elif roll < 0.8:
        app.painter.click(chooser.randrange(app.size.width), chooser.randrange(app.size.height - 1))
    elif roll < 0.83:
        app.painter.paint(Size(chooser.randint(1, 220), chooser.randint(1, 70)))
    else:
        if roll < 0.86:
            keys = ["o", "ctrl+u", *chooser.choice(FILES), "enter"]
        else:
            keys = ["enter", "ctrl+u", *chooser.choice(VALUES), "enter", "escape"]
        session.dialog = None
        session.form.stop_editing()
        session.panel = "main"
        for key in keys:
            session.key(key)


@pytest.mark.parametrize("seed", range(int(os.environ.get("MODTUI_RANDOM_SEEDS", 2))))
async def test_nothing_crashes_and_nothing_is_left_running(seed):
    nx.write_gml(nx.karate_club_graph(), "net.gml")
    np.savetxt("series.csv", np.random.default_rng(1).normal(size=(120, 6)), delimiter=",")
    open("empty", "w").close()
    threads = set(threading.enumerate())
    chooser = random.Random(seed)
    session = new_session(TerminalStyle(ascii=seed % 2 == 1), 1)
    for lab in reversed(LABS):
        session.load(Settings(QUICK[lab], lab=lab))
    app = ModtuiApp(session, pace=None)
    children = set(psutil.Process().children())
    async with app.run_test(size=(100, 30)) as pilot:
        session.wake()
        for turn in range(ACTIONS):
            act(app, chooser)
            session.finished = False
            app.advance(0.1)
            await asyncio.sleep(0.002)
            if turn % 100 == 99:
                await pilot.resize_terminal(chooser.randint(60, 160), chooser.randint(18, 50))
            figures = [session.lab.figure(slot) for slot in session.lab.shown]
            said = [
                session.failure,
                session.notice,
                *(f.text for f in figures if isinstance(f, Message)),
            ]
            assert not any("unexpected" in words for words in said), (turn, said)
    wait_until(
        lambda: not any(t.name.startswith("modtui") for t in set(threading.enumerate()) - threads)
    )
    session.stop(1)
    assert set(psutil.Process().children()) <= children

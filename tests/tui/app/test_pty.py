"""The real program in a real pseudo-terminal."""

import json
import os
import re
import shlex
import signal
from pathlib import Path

import psutil
import pytest

from engine import load_run
from tests.support import MODTUI, SMALL, Terminal, wait_until

QUICK = (*SMALL, "--networks", "5")
LEAVE_ALTERNATE_SCREEN = b"\x1b[?1049l"


def sessions():
    return list(Path(".state/modtui/sessions").glob("[0-9]*"))


def test_a_burst_of_keys_is_taken_in_order_and_quitting_restores_the_terminal():
    with Terminal(*QUICK) as terminal:
        terminal.expect("2,560 starts")
        terminal.send("\r0.37\r\x1b[B\r2,3\r")
        terminal.expect("■ p=3")
        assert "0.37" in terminal.text
        terminal.send("q")
        assert terminal.exit_status() == 0
        assert LEAVE_ALTERNATE_SCREEN in terminal.raw
    assert not sessions()
    with Terminal("--resume") as terminal:
        terminal.expect("■ p=3")
        assert "0.37" in terminal.text


def test_ctrl_z_suspends_the_app_and_fg_draws_it_again():
    with Terminal("--norc", "-i", program="bash") as terminal:
        terminal.send(shlex.join([MODTUI, *QUICK]) + "\r")
        terminal.expect("2,560 starts")
        terminal.send(" \x1a")  # paused, so that only a redraw can bring the screen back
        terminal.expect("Stopped")
        terminal.screen.reset()
        terminal.send("fg\r")
        terminal.expect("Parameters")
        terminal.send("\x1b[C")
        terminal.expect("◂0.15▸")


def test_the_first_launch_shows_a_preview_while_it_compiles_and_can_be_left(tmp_path):
    with Terminal(NUMBA_CACHE_DIR=str(tmp_path)) as terminal:
        terminal.expect("Compiling")
        terminal.expect("preview, not a counted start")
        terminal.send("q")
        assert terminal.exit_status() == 0


def test_undecodable_input_and_pasted_text_do_no_harm():
    with Terminal(*QUICK, "--no-mouse") as terminal:
        terminal.expect("Parameters")
        terminal.send(b"\x1b[M\x20\xa0q\xff\xfe\x1b[200~q\x1b[201~\x1b[<9;x;M")
        terminal.send(b"\x1b[M\x23\xc8\x21")
        terminal.expect("2,560 starts")
        terminal.send("\x1b[B\x1b[C" * 2)
        terminal.expect("512")
        assert b"\x1b[?1000h" not in terminal.raw


def test_the_mouse_works():
    with Terminal(*QUICK) as terminal:
        terminal.expect("Parameters")
        terminal.send("\x1b[<0;22;5M\x1b[<0;22;5m")
        terminal.expect("0.15")


@pytest.mark.parametrize("ending", ["SIGTERM", "SIGHUP", "closed"])
def test_a_cut_off_session_is_saved_and_offered(ending):
    def deaf_to_hangup():
        return signal.signal(
            signal.SIGHUP, signal.SIG_IGN if ending == "closed" else signal.SIG_DFL
        )

    previous = deaf_to_hangup()
    with Terminal(*QUICK, "--patterns", "6") as terminal:
        signal.signal(signal.SIGHUP, previous)
        terminal.expect("2,560 starts")
        process = psutil.Process(terminal.child.pid)
        if ending == "closed":
            spare = os.open(os.devnull, os.O_RDWR)
            os.dup2(spare, terminal.child.child_fd)
            os.close(spare)
            wait_until(lambda: process.status() == psutil.STATUS_ZOMBIE, 30)
        else:
            process.send_signal(getattr(signal, ending))
            assert terminal.exit_status() == 128 + getattr(signal, ending)
            assert LEAVE_ALTERNATE_SCREEN in terminal.raw
    (saved,) = sessions()
    assert {point["patterns"] for point in load_run(saved / "recall/sweep")} == {6}
    with Terminal() as terminal:
        terminal.expect("was cut off")
        terminal.send("\r")
        terminal.expect("Restored")
        assert re.search(r"patterns p +6", terminal.text)
    assert not sessions()


@pytest.mark.parametrize(
    ("environment", "wanted", "unwanted"),
    [
        ({"COLORTERM": "truecolor"}, rb"38;2;", rb"38;5;"),
        ({}, rb"38;5;", rb"38;2;"),
        ({"TERM": "screen"}, rb"[\[;]36[;m]", rb"[34]8;[25];"),
        ({"NO_COLOR": "1"}, rb"[\[;]7[;m]", rb"[\[;]([349]|10)[0-8](;\d+)*m"),
        ({"LC_ALL": "en_US.ISO-8859-1"}, rb"\+--", rb"[\x80-\xff]|\\u"),
    ],
)
def test_it_uses_what_the_terminal_has(environment, wanted, unwanted):
    with Terminal(*QUICK, **environment) as terminal:
        terminal.expect("2,560 starts")
        terminal.expect("1.00")
        assert re.search(wanted, terminal.raw)
        assert not re.search(unwanted, terminal.raw)


def test_a_live_recording_holds_the_screen_and_nothing_of_the_environment(tmp_path):
    with Terminal(*QUICK, "--record", "live.cast") as terminal:
        terminal.expect("2,560 starts")
        terminal.resize(100, 30)
        wait_until(lambda: terminal.read() is not None and '"r"' in Path("live.cast").read_text())
        terminal.send("R")
        terminal.expect("Recorded")
        terminal.send("R")
        wait_until(lambda: terminal.read() is not None and Path("modtui.cast").exists())
        terminal.send("q")
        assert terminal.exit_status() == 0
    text = Path("live.cast").read_text()
    header, *events = map(json.loads, text.splitlines())
    assert (header["version"], header["width"], "env" in header) == (2, 80, False)
    assert [event[0] for event in events] == sorted(event[0] for event in events)
    assert "Parameters" in text
    assert str(tmp_path) not in text


def test_the_tour_plays_and_a_key_takes_over():
    with Terminal("tour") as terminal:
        terminal.expect("Welcome")
        terminal.send("x")
        terminal.expect("q quit")

import json
import sys
import time
from pathlib import Path

import pyte
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from engine.base.errors import InputError
from engine.recall.model import RecallModel
from tests.support import SAMPLES, Terminal, stage
from tui.recording.script import parse_script

SCRIPT = SAMPLES / "script-1.txt"
TOOLS = Path(sys.executable).parent


def last_screen(path):
    header, *events = map(json.loads, Path(path).read_text().splitlines())
    screen = pyte.Screen(header["width"], header["height"])
    pyte.Stream(screen).feed("".join(event[2] for event in events))
    return "\n".join(screen.display)


def test_a_script_gives_the_same_frames_on_a_slow_machine(cli, monkeypatch):
    cli.ok("record", SCRIPT, "--out", "fast.cast")
    run = RecallModel.run

    def slow_run(*arguments):
        time.sleep(0.02)
        return run(*arguments)

    monkeypatch.setattr(RecallModel, "run", slow_run)
    cli.ok("record", SCRIPT, "--out", "slow.cast")
    assert Path("fast.cast").read_bytes() == Path("slow.cast").read_bytes()
    screen = last_screen("fast.cast")
    for words in ("A [b]chimera[/b] # at last", "Kinds of attractor", "0.02", "step"):
        assert words in screen
    assert "exists" in cli.refuses("record", SCRIPT, "--out", "fast.cast")


def test_a_timed_wait_limits_the_work_and_wait_done_does_not(cli, monkeypatch):
    units = []
    run = RecallModel.run

    def counted_run(*arguments):
        units.append(arguments)
        return run(*arguments)

    monkeypatch.setattr(RecallModel, "run", counted_run)
    monkeypatch.setattr(RecallModel, "unit_seconds", lambda *_: 4.0)
    setup = "fps 2\nset degree 50\nset nodes 256\nset modules 4\nset networks 1\n"
    Path("demo.txt").write_text(setup + "wait 2\n")
    cli.ok("record", "demo.txt", "--out", "timed.cast")
    assert len(units) == 3  # the third begins with 8 s spent, and leaves nothing of 11 s

    units.clear()
    Path("demo.txt").write_text(setup + "wait done\n")
    cli.ok("record", "demo.txt", "--out", "whole.cast")
    assert len(units) >= 20


def test_a_cast_plays_in_asciinema_and_converts_to_a_gif(cli):
    cli.ok("record", SCRIPT, "--out", "demo.cast")
    with Terminal(
        "play",
        "--speed",
        "50",
        "demo.cast",
        program=str(TOOLS / "asciinema"),
        ASCIINEMA_CONFIG_HOME=".",
    ) as player:
        assert player.exit_status() == 0
        assert "Kinds of attractor" in player.text
    cli.ok("record", "demo.cast", "--out", "demo.gif")
    with Image.open("demo.gif") as gif:
        assert gif.size == (800, 480)
        assert gif.n_frames > 10


@pytest.mark.parametrize("ending", [".gif", ".png"])
def test_a_script_and_its_cast_give_the_same_picture(cli, ending):
    Path("demo.txt").write_text("size 80x24\nset networks 1\nwait 0.2\n")
    cli.ok("record", "demo.txt", "--out", f"direct{ending}")
    cli.ok("record", "demo.txt", "--out", "demo.cast")
    cli.ok("record", "demo.cast", "--out", f"converted{ending}")
    assert Path(f"direct{ending}").read_bytes() == Path(f"converted{ending}").read_bytes()


async def test_after_recording_the_app_says_how_to_convert_and_play_the_cast():
    async with stage() as app:
        await app.press("R", "R")
        words = " ".join((await app.text()).split())
    assert "modtui record modtui.cast --out modtui.gif" in words
    assert "asciinema play modtui.cast" in words


def test_a_script_is_not_replaced_by_its_own_recording(cli):
    Path("demo.txt").write_text("wait 1\n")
    assert "itself" in cli.refuses("record", "demo.txt", "--out", "demo.txt", "--force")
    assert Path("demo.txt").read_text() == "wait 1\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("wiat 2", "did you mean wait"),
        ("wait nan", "wait takes"),
        ("press entr", "did you mean enter"),
        ("size 80x24", "before the first action"),
        ("set r 7", "r must be"),
        ("set rr 1", "unknown parameter"),
        ("view nothing", "unknown view"),
        ("set r", "needs a parameter and a value"),
    ],
)
def test_a_wrong_line_is_reported_with_its_number(cli, line, cause):
    Path("demo").write_text(f"# a demo\n\nset networks 1\n{line}\n")
    message = cli.refuses("record", "demo", "--out", "demo.cast")
    assert "line 4" in message
    assert cause in message
    assert [path.name for path in Path().iterdir() if path.is_file()] == ["demo"]


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["wait", "size", "set", "press", "fps", "version", "x"]),
            st.text(max_size=8),
        ),
        max_size=4,
    )
)
def test_any_script_parses_or_is_refused_in_one_line(lines):
    try:
        outcome = parse_script("\n".join(map(" ".join, lines)), "demo").name
    except InputError as error:
        outcome = str(error)
    assert "demo" in outcome
    assert "\n" not in outcome


def test_a_script_does_not_go_on_past_a_question_about_its_file(cli):
    Path("J.csv").write_text("0,1\n1,0\n")
    opening = "fps 1\nlab landscape\nset couplings example\nset networks 1\nopen J.csv\n"
    Path("demo.txt").write_text(opening + "view tree\n")
    assert "still asking" in cli.refuses("record", "demo.txt", "--out", "demo.cast")
    Path("demo.txt").write_text(opening + "press enter\nview tree\nwait done\n")
    cli.ok("record", "demo.txt", "--out", "demo.cast")
    assert "1 attractor" in last_screen("demo.cast")

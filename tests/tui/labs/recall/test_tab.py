import re
import shlex
from pathlib import Path

import pytest

from engine import load_run
from engine.hebbian.kinds import Kind
from engine.recall.model import RecallModel
from tests.support import SMALL, stage
from tui.base.style import TerminalStyle
from tui.labs.recall.views import VIEWS


async def test_it_is_alive_with_no_key_pressed():
    async with stage() as s:
        s.run(lambda: s.lab.converged and not s.lab.computing)
        text = await s.text()
        for words in ("r_c", "▲", "heart", "no modules", "2,048 starts", "q quit"):
            assert words in text
        first = s.lab.case
        s.run(lambda: s.lab.case != first)


async def test_arrows_and_typing_change_parameters():
    async with stage() as s:
        await s.press(
            "right", "down", "left", "down", "down", "right", "up", "enter", *"512", "enter"
        )
        params = s.lab.state.params
        assert (params.r, params.patterns, params.modules, params.nodes) == (0.15, 3, 8, 512)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("r", "nan", "from 0 to 1"),
        ("nodes", "255", "do not divide"),
        ("degree", "200", "too large"),
        ("nodes", "1e9", "to 1048576"),
        ("r", "[red]q", "[red]q"),
    ],
)
async def test_a_bad_value_shows_its_reason_and_the_run_goes_on(name, text, cause):
    async with stage() as s:
        s.finish()
        plan = s.lab.state.plan
        progress = s.lab.state.progress
        s.set(name, text)
        assert cause in "".join((await s.text()).splitlines()[-3:-1])
        assert (s.lab.state.plan, s.lab.state.progress, s.session.finished) == (
            plan,
            progress,
            False,
        )
        await s.press("escape", "q")
        assert s.session.finished


async def test_a_change_drops_stale_results_but_moving_along_x_keeps_the_curve():
    async with stage() as s:
        s.finish()
        s.set("r", "0.333")
        assert s.lab.state.curves().results.done == 80
        assert s.lab.state.probe() is None
        s.set("patterns", "5")
        assert (s.lab.state.curves(), s.lab.player.frame) == (None, None)


async def test_pause_step_restart_new_network_and_speed():
    async with stage() as s:
        s.run()
        await s.press("space")
        s.run()
        ticks = s.lab.player.frame.ticks
        s.run(frames=10)
        assert s.lab.player.frame.ticks == ticks
        await s.press("n", "n")
        s.run()
        assert s.lab.player.frame.ticks == ticks // 4 * 4 + 8
        await s.press("g", "r", "+")
        s.run()
        case = s.lab.player.frame.case
        assert (case.network, case.start, s.lab.player.frame.ticks, s.lab.playback.speed) == (
            1,
            1,
            0,
            2,
        )


async def test_a_failure_in_the_worker_is_shown_and_the_app_lives_on(monkeypatch):
    async with stage() as s:
        with monkeypatch.context() as patch:
            patch.setattr(RecallModel, "run", lambda *_: 1 / 0)
            s.run()
            assert "Failed: unexpected ZeroDivisionError" in await s.text()
        s.set("patterns", "3")
        s.finish()
        assert "▲ recall" in await s.text()


@pytest.mark.parametrize(
    ("size", "terminal"),
    [
        ((80, 24), TerminalStyle()),
        ((80, 24), TerminalStyle("light", "16", True)),
        ((200, 60), TerminalStyle()),
    ],
)
async def test_every_view_draws(size, terminal):
    async with stage(size, terminal, patterns="3,4", start="cued", noise=0.45) as s:
        s.run(lambda: s.lab.converged and not s.lab.computing)
        for view in VIEWS:
            s.lab.show(view)
            text = await s.text()
            assert view.title in text
            assert not any(sign in text for sign in ("unexpected", "No room", "Not defined"))
            assert text.isascii() == terminal.ascii


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"nodes": 1024, "modules": 64, "degree": 120}, "Spins"),
        ({"patterns": 40}, "smaller"),
        ({"nodes": 100_000, "modules": 8, "degree": 4, "max_steps": 1}, "of nodes drawn"),
    ],
)
async def test_large_settings_stay_usable(values, words):
    async with stage(**values) as s:
        s.lab.sleep()
        s.app.press("r")
        s.run()
        assert words in await s.text()
        await s.press("tab", "z")
        await s.press("s")
        assert len(re.findall(r"[+−]ξ", await s.text())) == s.lab.state.params.modules


async def test_the_command_gives_the_numbers_on_screen(cli):
    async with stage(seed=5) as s:
        s.finish()
        s.app.press("p")
        s.set("directed", "yes")
        s.set("patterns", "3,5")
        s.finish()
        assert "pin" in await s.text()
        await s.press("c")
        shown = cli.json(*shlex.split(s.app.clipboard)[1:])
        assert shown["points"] == s.lab.state.curves().results.rows()
        assert shown["pinned"][0]["points"] == s.lab.state.overlays.pins[0].rows()


async def test_a_picked_start_ends_as_it_was_counted(cli):
    async with stage(r=1) as s:
        s.finish()
        await s.press("w", "down", "down", "enter")
        s.run(lambda: s.lab.converged)
        assert s.lab.player.frame.kind is Kind.MIXED_DIFF
        s.run(frames=60)
        assert "mixed, different signs" in await s.text()
        watched = cli.json(*s.lab.command(s.lab.shown["live"])[1:])["watched"]
        assert watched["overlaps"] == s.lab.player.frame.overlaps.tolist()


async def test_any_parameter_goes_on_the_x_axis():
    async with stage(networks=1, trials=8) as s:
        for field in s.lab.fields():
            s.lab.selected = field.parameter.name
            s.app.press("x")
            s.finish()
            assert (s.lab.state.plan.x == field.parameter.name) == field.parameter.sweepable
            assert "unexpected" not in await s.text()


async def test_the_mouse_picks_a_point_a_field_and_a_module():
    async with stage((80, 24), start="cued") as s:
        s.finish()
        await s.text()
        s.app.painter.click(77, 15)
        s.app.painter.click(5, 5)
        s.app.painter.click(21, 5)
        assert (s.lab.state.params.r, s.lab.state.params.patterns) == (1, 5)
        s.run(lambda: s.lab.converged)
        s.app.painter.click(34, 6)
        s.run()
        assert "healing" in await s.text()


async def test_settings_exports_and_runs_are_saved_and_opened(cli):
    async with stage(patterns="3,4") as s:
        s.run()
        for keys, name in (("S enter", "mine"), ("S down enter", "run"), ("e", "[b].svg")):
            await s.press(*keys.split())
            s.type(name)
        assert "Wrote '[b].svg'" in await s.text()
        s.finish()
        assert (
            load_run("run")
            == s.lab.state.curves().results.rows()
            == cli.json("sweep", "--config=mine.toml")["points"]
        )
        await s.press("e")
        s.type("[b].svg")
        assert "exists" in await s.text()
        plan = s.lab.state.plan
    async with stage() as s:
        await s.press("o", *"mi", "tab", "enter")
        assert s.lab.state.plan == plan


async def test_stored_runs_are_overlaid_and_followed(cli):
    from engine.sweeps.lock import WriterLock

    for name in ("modular", "ring"):
        cli.ok("sweep", *SMALL, "--r=0:1:4", "--networks=3", "--topology", name, "--out", name)
    part = Path("ring/part-0001.jsonl")
    whole = part.read_bytes()
    lock = WriterLock(Path("ring"))
    part.write_bytes(whole[: len(whole) // 2])
    async with stage() as s:
        for name in ("ring", "modular"):
            await s.press("o")
            s.type(name)
        s.run(frames=15)
        text = await s.text()
        assert "following ring" in text
        assert "■ modular" in text
        assert s.lab.state.progress is None
        part.write_bytes(whole)
        lock.release()
        s.run(frames=15)
        assert s.lab.state.curves().results.rows() == load_run("ring")
        assert "following" not in await s.text()


async def test_a_small_terminal_is_told_so_and_recovers():
    async with stage() as s:
        await s.pilot.resize_terminal(40, 10)
        assert "needs 60x18" in await s.text()
        await s.pilot.resize_terminal(100, 30)
        await s.press("?")
        assert "of a link between" in await s.text()

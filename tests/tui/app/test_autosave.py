import shutil
from pathlib import Path

import pytest

from engine import InputError
from tests.support import SAMPLES, SMALL, stage
from tui.app.autosave import (
    offer_saved_session,
    quit_folder,
    resume_latest,
    save_session,
    saved_sessions,
)


async def test_a_session_comes_back_with_its_labs_pins_views_and_results(monkeypatch):
    async with stage() as s:
        s.finish()
        s.app.press("p")
        s.set("patterns", "3")
        s.finish()
        s.lab.show(s.lab.definition.view("times"))
        rows = s.lab.state.curves().results.rows()
        headline = s.lab.headline()
        pinned_rows = s.lab.state.overlays.pins[0].rows()
        s.session.switch("lattice")
        s.set("side", "10")
        assert save_session(s.session, cut_off=False) == ""

    async with stage() as s:
        resume_latest(s.session)
        assert (s.lab.name, s.lab.state.params.side) == ("lattice", 10)
        # Whatever is shown now has come from the saved session.
        monkeypatch.setattr("engine.recall.model.RecallModel.run", lambda *_: 1 / 0)
        s.session.switch("recall")
        s.finish()
        assert s.lab.shown["main"].key == "times"
        assert s.lab.state.curves().results.rows() == rows
        assert s.lab.state.overlays.pins[0].rows() == pinned_rows
        assert s.lab.headline() == headline


async def test_opened_runs_come_back_from_any_folder_or_are_said_to_be_gone(cli, monkeypatch):
    for name in ("modular", "ring"):
        cli.ok("sweep", *SMALL, "--r=0:1:3", "--networks=2", "--topology", name, "--out", name)
    paths = [str(Path(name).resolve()) for name in ("modular", "ring")]
    async with stage() as s:
        s.session.open("modular")
        s.session.open("ring")
        save_session(s.session, cut_off=False)

    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    async with stage() as s:
        resume_latest(s.session)
        assert s.lab.state.overlays.paths == paths
        shutil.rmtree(paths[1])
        resume_latest(s.session)
        assert s.lab.state.overlays.paths == paths[:1]
        assert "no longer there" in s.session.notice


async def test_a_session_of_version_1_still_opens():
    shutil.copytree(SAMPLES / "session-1", quit_folder() / "2026-03-01_14.05.00_1")
    async with stage() as s:
        offer_saved_session(s.session, plain_launch=True)
        assert "Press L to resume your session of 2026-03-01 at 14:05" in await s.text()
        await s.press("L", "enter")
        assert s.lab.state.params.patterns == 3
        assert s.lab.shown["main"].key == "times"
        assert s.lab.state.overlays.pins[0].plan.base.patterns == 4


async def test_a_glance_at_the_app_does_not_replace_the_saved_session():
    shutil.copytree(SAMPLES / "session-1", quit_folder() / "2026-03-01_14.05.00_1")
    async with stage() as s:
        s.session.plain_launch = True
        save_session(s.session, cut_off=False)
    assert len(saved_sessions()) == 1


async def test_with_nothing_saved_there_is_nothing_to_resume():
    async with stage() as s:
        with pytest.raises(InputError, match="no saved session"):
            resume_latest(s.session)


async def test_a_session_that_cannot_be_saved_says_why():
    Path(".state").write_text("a file where the folder should be")
    async with stage() as s:
        problem = save_session(s.session, cut_off=False)
    assert "could not be saved" in problem
    assert "XDG_STATE_HOME" in problem

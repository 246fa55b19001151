import pytest

from tests.support import stage
from tui.labs.registry import LABS


async def test_changes_are_undone_and_redone_in_order():
    async with stage() as s:
        s.set("patterns", "5")
        s.set("r", "0.3")
        await s.press("U")
        assert (s.lab.state.params.patterns, s.lab.state.params.r) == (5, 0.14)
        assert "r 0.3" in await s.text()
        await s.press("U", "U")
        assert s.lab.state.params.patterns == 4
        assert "Nothing to undo" in await s.text()
        await s.press("Y", "Y")
        assert (s.lab.state.params.patterns, s.lab.state.params.r) == (5, 0.3)


async def test_a_new_change_ends_what_can_be_redone():
    async with stage() as s:
        s.set("patterns", "5")
        await s.press("U")
        s.set("patterns", "3")
        await s.press("Y")
        assert s.lab.state.params.patterns == 3


@pytest.mark.parametrize("lab", LABS)
async def test_a_preset_is_undone_as_one_step(lab):
    async with stage(lab=lab) as s:
        s.set("seed", "77")
        mine = s.lab.settings()
        s.app.press("d")
        s.app.press("up")
        s.app.press("enter")
        assert s.lab.settings() != mine
        s.app.press("U")
        assert s.lab.settings() == mine


async def test_removing_the_pins_is_undone():
    async with stage() as s:
        s.finish()
        await s.press("p", "u")
        assert not s.lab.state.overlays.pins
        await s.press("U")
        assert len(s.lab.state.overlays.pins) == 1


async def test_a_setting_that_comes_back_has_its_finished_curve_at_once():
    async with stage() as s:
        s.finish()
        rows = s.lab.state.curves().results.rows()
        s.set("patterns", "5")
        s.run()
        s.app.press("U")
        assert s.lab.state.curves().results.rows() == rows

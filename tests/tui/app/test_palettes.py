import pytest

from tests.support import stage
from tui.labs.registry import LABS


@pytest.mark.parametrize(
    ("key", "query", "view"),
    [
        ("v", "heat", "heatmap"),
        ("v", "haetmap", "heatmap"),
        ("v", "phase diagram", "heatmap"),
        (":", "energy", "energy"),
    ],
)
async def test_a_search_opens_the_view_that_it_means(key, query, view):
    async with stage() as s:
        s.app.press(key)
        s.type(query)
        assert s.session.view.key == view


@pytest.mark.parametrize("lab", LABS)
async def test_every_view_is_found_by_its_name(lab):
    async with stage(lab=lab) as s:
        for view in s.lab.views:
            s.session.key("v")
            for key in [*view.key, "enter"]:
                s.session.key(key)
            assert s.session.view is view


async def test_the_palette_reaches_presets_parameters_and_actions():
    async with stage() as s:
        s.app.press(":")
        s.type("seed 7")
        assert s.lab.state.sampling.seed == 7

        s.app.press(":")
        s.type("threshold")
        s.type("0.9")
        assert s.lab.state.params.threshold == 0.9

        s.app.press(":")
        s.type("light theme")
        assert s.session.terminal.theme == "light"

        s.app.press(":")
        s.type("chimeras")
        assert s.lab.state.params.patterns == 2


async def test_a_search_that_finds_nothing_changes_nothing():
    async with stage() as s:
        settings = s.lab.settings()
        s.app.press(":")
        s.type("[zzzz]")
        assert s.lab.settings() == settings

from pathlib import Path

import numpy as np
import pytest

from engine.base.settings import Settings
from tests.engine.landscape.support import spin_glass
from tests.support import stage
from tui.app.autosave import resume_latest, save_session
from tui.figures.export import export
from tui.figures.kinds import Message
from tui.labs.landscape.wording import attractor_colours


def landscape_of(s):
    return s.lab.focus.landscape


def states_of(s):
    return [attractor.state for attractor in landscape_of(s).attractors]


def null_entropies(s):
    return [row["null_entropy"] for row in s.lab.state.curves().results.rows()]


def use(s, **values):
    s.session.load(Settings({"networks": 1, "resamples": 5, **values}))
    s.finish()


async def words(s):
    return " ".join((await s.text()).split())


async def test_the_gallery_fills_in_and_a_start_falls_into_the_chosen_attractor():
    async with stage(lab="landscape", r=0.5, networks=1) as s:
        s.run(lambda: s.lab.focus, frames=0)
        assert landscape_of(s).starts < 256
        assert "so far" in s.lab.headline()
        s.finish()
        text = await s.text()
        assert f"{landscape_of(s).count} attractors" in text
        assert "With no modules" in await words(s)
        assert "1 Recall" in text
        assert "6 Landscape" in text

        await s.press("j", "j")
        s.run(lambda: s.lab.converged)
        assert "attractor 3" in await s.text()
        pattern = abs(landscape_of(s).attractors[2].module_patterns[0]) - 1
        assert {tile.colour for tile in s.lab.figure("live").tiles} == {pattern}
        assert {tile.value for tile in s.lab.figure("live").tiles} == {"1.00"}

        gallery_colours = [row[1].colour for row in s.lab.figure("main").rows[:4]]
        assert gallery_colours != [0, 1, 2, 3]  # they follow the patterns, and not the ranks
        assert attractor_colours(landscape_of(s), 4) == gallery_colours

        await s.press("p")
        s.set("patterns", "2")
        s.finish()
        assert "for the pin" in s.lab.headline()


async def test_a_rugged_landscape_says_what_to_try():
    async with stage(lab="landscape", patterns=12, networks=1) as s:
        s.finish()
        assert "Too rugged to exhaust" in await s.text()
        assert "fewer patterns" in await words(s)


async def test_every_view_of_series_is_drawn_and_its_command_gives_its_numbers(cli):
    async with stage(lab="landscape") as s:
        use(s, series="example", between=(0, 1, 2))
        assert [view.tab for view in s.lab.tabs] == ["Gallery", "Tree", "Shares", "Count", "Path"]
        for view in s.lab.views:
            if view.key == "heatmap" or view.panel != "main":
                continue
            s.lab.show(view)
            s.finish()
            figure = s.lab.figure("main")
            assert not isinstance(figure, Message), view.key
            assert "No room" not in await s.text()
            export(figure, view.title, f"{view.key}.csv")
            cli.ok(*s.lab.command(view)[1:], "--export=command.csv", "--force")
            assert Path("command.csv").read_text() == Path(f"{view.key}.csv").read_text(), view.key
        for key in ("tree", "path"):
            s.lab.show(s.lab.definition.view(key))
            export(s.lab.figure("main"), key, f"{key}.svg")

        s.lab.walk(s.lab.shown["main"], "right")
        assert s.lab.figure("main").x.positions[0] == 51


async def test_a_file_is_opened_undone_and_resumed():
    np.save("J.npy", spin_glass(10)[0])
    async with stage(lab="landscape") as s:
        s.finish()
        of_model = states_of(s)
        await s.press("o", *"J.npy", "enter", "enter")
        s.run(lambda: not s.lab.state.params.is_model)
        s.finish()
        assert landscape_of(s).exact
        of_file = states_of(s)
        await s.press("U")
        s.finish()
        assert states_of(s) == of_model
        await s.press("Y")
        s.finish()
        await s.press("j")
        assert states_of(s) == of_file
        entropies = null_entropies(s)
        s.session.stop(0)
        save_session(s.session, cut_off=False)

    async with stage() as s:
        resume_latest(s.session)
        s.run(lambda: s.lab.name == "landscape" and not s.lab.state.params.is_model)
        s.finish()
        assert (states_of(s), s.lab.focus.rank) == (of_file, 1)
        assert null_entropies(s) == entropies


async def test_a_refused_file_leaves_the_last_landscape():
    Path("flat.csv").write_text("a,still,c\n" + "1,5,2\n3,5,1\n2,5,7\n" * 9)
    async with stage(lab="landscape") as s:
        use(s, couplings="example", between=(0, 1), starts=100)
        before = states_of(s)
        s.set("series", "flat.csv")
        s.finish()
        assert "'still' is constant" in await words(s)
        assert states_of(s) == before


async def test_the_model_goes_to_recall_and_back_with_the_same_patterns():
    async with stage(lab="recall", r=0.3, patterns=3, seed=5, networks=1) as s:
        s.run(lambda: s.lab.player.frame)
        patterns = s.lab.player.frame.patterns
        before = s.lab.state.params
        await s.press("<")
        s.run(lambda: s.lab.focus)
        assert np.array_equal(landscape_of(s).patterns, patterns)
        s.set("patterns", "2")
        await s.press("<")
        assert s.lab.name == "recall"
        assert s.lab.state.params.changed() == {**before.changed(), "patterns": 2}


async def test_signed_couplings_go_to_modules_and_back():
    async with stage(lab="landscape") as s:
        use(s, couplings="example", between=(0, 1), starts=300)
        energy = landscape_of(s).attractors[0].energy
        await s.press(">")
        s.run(lambda: s.lab.name == "modules")
        s.finish()
        assert s.lab.focus.subject_modules.network.signed
        await s.press("A")
        s.run(lambda: s.lab.name == "landscape" and s.lab.state.params.couplings != "example")
        s.run(lambda: s.lab.focus and not s.lab.focus.is_growing)
        assert landscape_of(s).attractors[0].energy == pytest.approx(energy)

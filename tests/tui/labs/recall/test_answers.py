"""What the tab says and shows about its results."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from engine.hebbian.params import RecallParams
from engine.recall.frame import Case
from tests.support import SMALL, stage
from tui.labkit.icons import icon_pixels
from tui.labs.recall.spin_views import icons
from tui.labs.recall.watching import play_to_end

WARM = (*SMALL, "--networks=2", "--trials=64", "--r=0.5")


def numbers_in(text):
    return [float(number) for number in re.findall(r"[-+]?\d+\.\d+", text.replace("−", "-"))]


async def test_the_headline_gives_the_best_r_and_the_gain_over_no_modules():
    async with stage(nodes=1024, modules=8, degree=120, networks=12) as s:
        s.finish()
        headline = s.lab.headline()
        results = s.lab.state.curves().results
        best, _, r, low, high, plain, _, gain, _ = numbers_in(headline.replace("–", " "))
        assert headline.startswith("Modules help")
        assert low < r < high
        assert r == pytest.approx(0.13, abs=0.03)
        assert plain == pytest.approx(100 * results.rows()[-1]["v_g"], abs=0.51)
        assert gain == pytest.approx(best - plain, abs=1.1)  # each of the three is rounded
        s.app.press("c")
        assert "--optimum" in await s.text()


async def test_with_a_pin_the_headline_gives_the_difference():
    async with stage(patterns=2) as s:
        s.finish()
        s.app.press("p")
        s.set("patterns", "9")
        s.finish()
        assert "is below the pin" in s.lab.headline()
        assert "difference −" in s.lab.headline()


async def test_with_a_file_the_headline_compares_it_with_its_rewired_copies(cli):
    cliques = [(a, b) for a in range(60) for b in range(a) if a // 30 == b // 30]
    Path("two.csv").write_text("".join(f"n{a},n{b}\n" for a, b in [*cliques, (0, 59)]))
    async with stage(patterns=2, networks=8) as s:
        s.session.open("two.csv")
        s.finish()
        assert re.search(
            r"below that of rewired copies.*yours .*rewired .*difference −", s.lab.headline()
        )


def test_a_recalled_module_is_its_icon_and_a_wrong_spin_inverts_one_pixel():
    frame = play_to_end(Case(RecallParams(nodes=256, modules=4, degree=50, patterns=1), seed=1))
    icon = icon_pixels(frame.case.params, pattern=0, spins=64)
    assert np.array_equal(icons(frame).tiles[0].lit, icon)

    spins = frame.spins.copy()
    spins[5] *= -1
    disturbed = icons(replace(frame, spins=spins)).tiles[0].lit
    assert np.flatnonzero(disturbed != icon).tolist() == [5]


async def test_choosing_a_cue_adds_noise_and_shows_the_cue_and_the_target():
    async with stage((120, 40)) as s:
        s.set("start", "cued")
        s.run()
        assert s.lab.state.params.noise > 0
        names = [tile.name for tile in s.lab.figure("live").tiles]
        assert names[-2:] == ["cue", "target"]


async def test_compare_shows_no_modules_or_else_the_pin():
    async with stage() as s:
        s.lab.show(s.lab.definition.view("compare"))
        s.run(lambda: s.lab.converged and not s.lab.computing)
        assert "No modules" in await s.text()
        s.app.press("p")
        s.set("degree", "30")
        s.run(lambda: s.lab.converged)
        assert "Other: degree 50" in await s.text()


async def test_sweeping_the_temperature_shows_the_overlap():
    async with stage(networks=1, trials=8) as s:
        s.set("temperature", "0,0.8")
        assert s.lab.state.sampling.measure_key == "m"
        assert s.lab.shown["main"].key == "measure"


def test_a_threshold_that_decides_the_result_is_named_everywhere(cli):
    outcome = cli("sweep", *WARM, "--temperature=0,0.7", "--export=a.svg", "--json")
    for text in (outcome.out, outcome.err, Path("a.svg").read_text()):
        assert "threshold 0.95 decides" in text


@pytest.mark.parametrize("words", ["--temperature=0,0.1", "--temperature=0 --r=0,0.02"])
def test_true_failures_are_not_blamed_on_the_threshold(cli, words):
    assert "decides" not in cli("sweep", *WARM, *words.split()).err


async def test_a_family_without_peaks_says_so_once():
    async with stage() as s:
        s.set("patterns", "1,2")
        s.finish()
        assert s.lab.figure("main").caption == "none of the 2 curves has a significant peak"


async def test_the_kinds_of_mixture_have_plain_names():
    async with stage() as s:
        s.lab.show(s.lab.definition.view("mixtures"))
        s.finish()
        text = await s.text()
        assert "unequal signs" in text
        assert "f_mix" not in text


async def test_where_chimeras_prevail_the_headline_says_so_and_names_the_point():
    async with stage(patterns=2, r=(0, 0.5, 1)) as s:
        s.lab.state.set("r", 0.01)
        s.finish()
        assert "modules recall different patterns" in s.lab.headline()
        assert "r = 0 (nearest to 0.01)" in s.lab.headline()

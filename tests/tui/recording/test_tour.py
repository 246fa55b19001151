from tests.support import stage
from tui.recording.script import parse_script
from tui.recording.tour import Tour, tour_script

SHORT_TOUR = """version 1
caption One
set patterns 2
wait 1
caption Two
set patterns 3
wait 1
"""


def play(tour, seconds):
    for _ in range(10 * seconds):
        tour.advance(0.1)


async def test_it_shows_its_progress_pauses_and_steps_back():
    async with stage() as s:
        tour = Tour(parse_script(SHORT_TOUR, "short"), s.session)
        tour.advance(0.1)
        assert "●○ 1/2" in await s.text()

        tour.key("space")
        play(tour, 10)
        assert s.session.caption == "One"
        assert "paused" in await s.text()

        tour.key("space")
        play(tour, 10)
        assert (s.session.caption, s.lab.state.params.patterns) == ("Two", 3)

        tour.key("left")
        assert (s.session.caption, s.lab.state.params.patterns) == ("One", 2)


async def test_any_other_key_hands_the_app_over():
    async with stage() as s:
        tour = Tour(parse_script(SHORT_TOUR, "short"), s.session)
        tour.advance(0.1)
        assert not tour.key("escape")
        assert (s.session.caption, s.session.tour_controls) == ("", "")


def test_the_main_result_is_the_second_stop():
    captions = [step.text for step in tour_script().steps if step.action.name == "CAPTION"]
    assert captions[1].startswith("The main result")

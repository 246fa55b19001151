import pytest

from tests.support import stage


@pytest.mark.parametrize(
    ("values", "beginning"),
    [
        ({"networks": 8}, "Activity is confined at first: the source's community is active"),
        ({"networks": 2}, "Too few networks to tell"),
        ({"networks": 4, "inter_degree": "40,60"}, "No clear confinement"),
        ({"inter_degree": "0,0.001"}, "Activity never takes hold of another community"),
        ({"communities": "ER"}, "No lead to measure"),
    ],
)
async def test_the_headline_follows_the_data(values, beginning):
    async with stage(lab="spikes", **values) as s:
        s.finish()
        assert s.lab.headline().startswith(beginning)


async def test_the_tab_opens_on_the_spikegram_and_its_headline_has_the_measured_lead():
    async with stage((120, 40), lab="spikes", networks=8) as s:
        s.finish()
        assert s.lab.shown["main"].key == "spikegram"
        assert "WS Watts–Strogatz" in await s.text()
        assert f"{s.lab.state.probe().estimates['lead']} steps before" in s.lab.headline()


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ("--steps 60", "no onset within 60 steps in 3 of 4 communities"),
        ("--steps 100 --networks 2 --inter-degree 1", "have no onset before the run ends"),
        ("--view spectrum", "limited transfer shown"),
    ],
)
def test_a_setting_that_decides_the_result_is_named_once(cli, words, warning):
    assert cli("spikes", *words.split(), "--json").err.count(warning) == 1


def test_an_ordinary_run_gets_no_warning(cli):
    assert "onset" not in cli("spikes", "--json").err

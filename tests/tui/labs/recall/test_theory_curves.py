from pathlib import Path

import pytest

ALL_LINKED = ["--nodes=300", "--modules=1", "--degree=299"]
DILUTED = ["--nodes=200", "--modules=4", "--degree=40"]
HEATED = ["--x=temperature", "--temperature=0.2,0.5,0.8", "--steps=12", "--measure=m"]
LOADED = ["--x=patterns", "--patterns=20,40,60", "--start=cued", "--view=cue"]


@pytest.mark.parametrize(
    ("words", "has_theory"),
    [
        ([*ALL_LINKED, *HEATED, "--patterns=1"], True),
        ([*DILUTED, *HEATED, "--patterns=1", "--r=1"], True),
        ([*DILUTED, *HEATED, "--patterns=1", "--r=0.01"], False),
        ([*DILUTED, *HEATED, "--patterns=8", "--r=1"], False),
        ([*ALL_LINKED, *HEATED, "--patterns=3", "--view=mixtures", "--threshold=0.7"], True),
        ([*ALL_LINKED, *LOADED], True),
        ([*ALL_LINKED, *LOADED, "--noise=0.3"], False),
        ([*DILUTED, *LOADED], False),
    ],
)
def test_the_theory_is_drawn_only_where_it_applies(cli, words, has_theory):
    assert ("theory" in cli.ok("sweep", *words, "--networks=2")) is has_theory


def test_the_theory_is_in_an_exported_figure_but_not_among_its_numbers(cli):
    words = ["sweep", *ALL_LINKED, *HEATED, "--patterns=1", "--networks=2"]
    cli.ok(*words, "--export=chart.svg")
    cli.ok(*words, "--export=chart.csv")
    assert "theory" in Path("chart.svg").read_text()
    assert "theory" not in Path("chart.csv").read_text()

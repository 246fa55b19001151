from collections import Counter
from pathlib import Path

import pytest

from tools.make_results import PAGE, verdicts_on_page, with_tallies, with_verdicts
from tui.cli.reproduce import PAPERS

EXPECTED_VERDICTS = {
    "pradhan": {"Same-sign mixtures": "does not hold", "Chimeras at low r": "holds"},
    "costa": {"precise times": "does not hold", "changes little": "holds", "PCA": "partly"},
    "gund": {"T_c is 2.9": "does not hold", "eq. 5": "does not hold", "multifractal": "undecided"},
    "meunier": {"Q = 0.303": "holds", "node orders": "does not hold", "more modular": "undecided"},
    "theory": {"load of 0.138": "partly"},
    "landscape": {"20 attractors": "holds", "264 regions": "undecided"},
}
EXPECTED_FIGURES = {
    "pradhan": "fig-1 fig-2 fig-3 fig-4",
    "costa": "fig-1 fig-3 fig-9 fig-10 fig-11 fig-12 fig-13 fig-14 fig-15 table-1",
    "gund": "fig-1b fig-2a fig-3 fig-4a fig-4b fig-5 fig-6 table-1",
    "meunier": "fig-2 fig-4a fig-5 table-1",
    "theory": "temperature load mixture",
    "landscape": "1-four-patterns-without-modules",
}


@pytest.mark.parametrize("paper", PAPERS)
def test_a_quick_run_gives_verdicts_and_figures_and_agrees_with_the_manual(cli, paper):
    report = cli.json("reproduce", paper, "--quick", "--figures=out", "--figure-format=svg")
    verdicts = {claim["claim"]: claim["verdict"] for claim in report["claims"]}
    for words, expected in EXPECTED_VERDICTS[paper].items():
        [claim] = [claim for claim in verdicts if words in claim]
        assert verdicts[claim] == expected, claim
    assert Counter(report["tally"]) == Counter(verdicts.values())

    names = {f"{paper}-{name}.svg" for name in EXPECTED_FIGURES[paper].split()}
    assert {path.name for path in Path("out").iterdir()} == names

    # The page comes from a full run. That decides more, but must not reverse a verdict.
    on_page = verdicts_on_page(PAGE.read_text("utf-8"), paper)
    assert list(on_page) == list(verdicts), "run: make results"
    for claim in report["claims"]:
        if claim["holds"] is not None:
            assert claim["holds"] == (on_page[claim["claim"]] == "holds"), claim


def test_the_manual_has_every_paper_and_counts_its_verdicts():
    page = PAGE.read_text("utf-8")
    assert all(verdicts_on_page(page, paper) for paper in PAPERS)
    assert with_tallies(page) == page


def test_new_verdicts_replace_only_those_of_their_paper():
    page = PAGE.read_text("utf-8")
    claim = {"verdict": "partly", "claim": "It rains", "expected": "rain", "measured": "drizzle"}
    changed = with_verdicts(page, "costa", [claim])
    assert verdicts_on_page(changed, "costa") == {"It rains": "partly"}
    assert verdicts_on_page(changed, "gund") == verdicts_on_page(page, "gund")
    assert "| `costa` | 0 | 1 | 0 | 0 |" in changed


def test_the_text_ends_with_the_tally(cli):
    last_line = cli.ok("reproduce", "landscape", "--quick").strip().splitlines()[-1]
    assert last_line == "Tally of 4 claims: holds 1, partly 0, does not hold 0, undecided 3"


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["pradan"], "did you mean pradhan"),
        (["costa", "notes.txt"], "take data"),
        (["costa", "--figure-format=png"], "only with --figures"),
        (["costa", "--figures=notes.txt"], "is not a folder"),
        (["costa", "--figures=old"], "add --force"),
        (["gund", "missing", "--figures=new"], "missing"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(cli, words, advice):
    Path("notes.txt").write_text("1 2 3")
    Path("old").mkdir()
    Path("old/costa-fig-1.pdf").write_text("mine")
    assert advice in cli.refuses("reproduce", *words)
    assert Path("old/costa-fig-1.pdf").read_text() == "mine"
    assert not Path("new").exists()

import pytest

from engine.base.statistics import Estimate
from engine.papers.claims import above, all_of, within


def test_a_verdict_needs_the_sample_to_decide():
    assert [above(Estimate(value, 0.1), 0, 100) for value in (0.4, 0.1, -0.4)] == [
        True,
        None,
        False,
    ]
    assert above(Estimate(0.4, 0.1), 0, 3) is None
    assert within(Estimate(float("nan"), float("nan")), 0, 1, 9) is None
    assert (all_of([True, None]), all_of([None, False]), all_of([True])) == (None, False, True)


def test_pradhan(cli):
    claims = {c["claim"]: c for c in cli.json("reproduce", "pradhan", "--quick")["claims"]}
    assert all(
        {"paper", "claim", "expected", "measured", "holds"} <= c.keys() for c in claims.values()
    )
    assert claims["Same-sign mixtures outweigh different-sign ones"]["holds"] is False
    assert claims["Chimeras at low r, mixed states at high r"]["holds"] is True
    assert sum("p_max" in claim for claim in claims) == 3
    assert "undecided" in {claim["verdict"] for claim in claims.values()}


def test_an_unknown_paper_is_refused(cli):
    assert "did you mean pradhan" in cli.refuses("reproduce", "pradan")


@pytest.mark.parametrize(
    ("paper", "verdicts"),
    [
        ("costa", {"gives precise times": False, "changes little": True, "period 68": False}),
        ("gund", {"T_c is 2.9": False, "eq. 5": False, "EEG is multifractal": None}),
        ("meunier", {"Q = 0.303": True, "node orders": False, "Brain networks": None}),
    ],
)
def test_the_other_papers(cli, paper, verdicts):
    claims = cli.json("reproduce", paper, "--quick")["claims"]
    for words, holds in verdicts.items():
        assert [claim["holds"] for claim in claims if words in claim["claim"]] == [holds], words

import json
import tomllib
from pathlib import Path

import pytest

from tests.support import SMALL

SWEEP = ("sweep", *SMALL, "--r=0.1,0.5,1", "--networks=2")
HOT_SWEEP = (*SWEEP, "--temperature=0.8", "--patterns=1", "--trials=32")


def warning_beside(csv_name):
    return tomllib.loads(Path(f"{csv_name}.toml").read_text())["export"].get("warning", "")


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (HOT_SWEEP, "The threshold 0.95 decides this"),
        (("sweep", "--modules=16", "--networks=1", "--trials=8"), "cannot hold degree"),
        ((*SWEEP, "--precision=1e-5", "--max-networks=3"), "before the precision"),
        (("spikes", "--steps=60"), "no onset within 60 steps"),
    ],
)
def test_a_warning_reaches_the_json_stderr_and_the_export(cli, words, warning):
    outcome = cli(*words, "--json", "--export=x.csv")
    notes = json.loads(outcome.out)["notes"]
    assert sum(warning in note for note in notes) == 1
    assert outcome.err.count(warning) == 1
    assert warning_beside("x.csv").count(warning) == 1


def test_a_stored_run_keeps_its_warning(cli):
    cli.ok(*HOT_SWEEP, "--out=run")
    assert "decides this" in cli.json("show", "run", "--export=x.svg")["notes"][0]
    assert "decides this" in Path("x.svg").read_text()
    assert "decides this" in cli("show", "run", "--csv", "--tidy=t.csv").err
    assert "decides this" in warning_beside("t.csv")


def test_a_warning_about_the_result_is_drawn_in_any_view(cli):
    cli.ok(*SWEEP, "--precision=1e-5", "--max-networks=3", "--view=times", "--export=x.svg")
    assert "before the precision" in Path("x.svg").read_text()


def test_a_failed_write_still_leaves_the_json(cli, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    outcome = cli(*SWEEP, "--json", "--export=x.csv")
    assert outcome.status == 1
    assert len(json.loads(outcome.out)["points"]) == 3


def test_a_picture_of_icons_says_that_they_are_labels(cli):
    cli.ok(*SWEEP, "--view=icons", "--export=x.svg")
    assert "icons are only labels" in Path("x.svg").read_text()

"""``modtui inspect``, and the notes in the JSON of other commands."""

from pathlib import Path

import pytest

from engine.files.inspection import inspect_file
from engine.files.options import AnyOptions
from tests.support import SAMPLES
from tui.base.style import TerminalStyle
from tui.figures.lines import width_of
from tui.labkit.file_account import account_lines

INPUTS = SAMPLES / "inputs"


def test_it_prints_the_format_the_counts_the_notes_and_the_corner(cli):
    Path("a.csv").write_text(
        "source,target,weight,year\n[b]x,y,2.5,1999\ny,z,-1,2001\ny,y,1,2001\n"
    )
    text = cli.ok("inspect", "a.csv")
    for words in ("text edge list", "3 nodes", "'year'", "1 self-loop", "negative"):
        assert words in text
    assert ["[b]x", "y", "2.5"] in [line.split() for line in text.splitlines()]


def test_it_counts_what_modules_analyses(cli):
    path = INPUTS / "stack_beside_coords_a.mat"
    [account] = cli.json("inspect", path)["files"]
    analysed = cli.json("modules", path)["networks"]
    assert len(analysed) == 3
    for counts, network in zip(account["networks"], analysed, strict=True):
        for key in ("part", "nodes", "edges", "directed", "negative_edges"):
            assert counts[key] == network[key]
    assert "not used: variable 'xyz'" in account["notes"]
    assert account["preview"]["header"][:3] == ["", "Vis1", "Vis2"]


def test_series_are_recognised_and_take_the_reading_options(cli):
    [account] = cli.json("inspect", INPUTS / "mne_epochs_csv_a.csv", "--drop", "Cz")["files"]
    series = account["series"]
    assert account["names"] == ["Fz", "Pz"]
    assert (series["count"], series["trials"], series["max_samples"]) == (4, 2, 96)
    assert series["rates"] == [pytest.approx(128, abs=0.01)]


def test_a_file_that_cannot_be_read_is_refused(cli):
    Path("a.dl").write_text("dl n=2 nm=2\ndata:\n0 1 1 0 0 1 1 0")
    assert "--variable '1' or '2'" in cli.refuses("inspect", "a.dl")
    assert "no such file" in cli.refuses("inspect", "missing.csv")


@pytest.mark.parametrize("width", [30, 76])
def test_the_account_fits_a_dialog_and_holds_no_control_characters(width):
    Path("a.json").write_text('{"edges": [["a\\u001b[2J%s", "b"]]}' % ("x" * 200))
    lines = account_lines(inspect_file("a.json", AnyOptions()), TerminalStyle(), width)
    assert max(map(width_of, lines)) <= width
    assert not any("\x1b" in segment.text for line in lines for segment in line)


def test_the_json_of_signal_has_every_note(cli):
    outcome = cli("signal", INPUTS / "openbci_a.txt", "--json")
    document = cli.json("signal", INPUTS / "openbci_a.txt")
    assert "Timestamp" in document["files"][0]["notes"][-1]
    assert document["files"][0]["notes"][-1] in document["notes"]
    assert all(note in outcome.err for note in document["notes"])

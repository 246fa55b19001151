import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from tests.support import SMALL, stage

SWEEP = ("sweep", *SMALL, "--r=0:1:3", "--networks=2")
LATTICE = ("lattice", "--side=8", "--runs=2", "--sweeps=50", "--burn-in=10", "--temperature=2,3")


def files_here():
    return sorted(path.name for path in Path().iterdir() if not path.name.startswith("."))


def record_of(csv_name):
    return tomllib.loads(Path(f"{csv_name}.toml").read_text())["export"]


@pytest.mark.parametrize(
    "words",
    [
        (*SWEEP, "--seed=7", "--patterns=2,3", "--view=heatmap"),
        ("spikes", "--seed=3"),
        LATTICE,
        ("modules", "--view=levels"),
        ("signal",),
    ],
    ids=lambda words: words[0],
)
def test_the_settings_beside_a_csv_give_it_again(cli, words):
    cli.ok(*words, "--export=first.csv")
    cli.ok(words[0], "--config=first.csv.toml", "--export=again.csv")
    assert Path("again.csv").read_text() == Path("first.csv").read_text()
    record = record_of("first.csv")
    assert record["command"] == f"modtui {' '.join(words)} --export=first.csv"
    assert record["finished"] is True


def test_the_tidy_table_has_every_point_of_a_heat_map_and_its_pin(cli):
    options = ("--patterns=2,3", "--view=heatmap", "--pin=degree=40", "--tidy=t.csv")
    document = cli.json(*SWEEP, *options)
    table = pd.read_csv("t.csv")
    points = pd.DataFrame(document["points"] + document["pinned"][0]["points"])
    columns = ["r", "patterns", "nodes", "degree", "networks", "v_g", "v_g_se"]
    pd.testing.assert_frame_equal(table[columns], points[columns])
    assert table["run"].value_counts().to_dict() == {"sweep": 6, "pin degree=40": 6}


def test_an_unfinished_run_is_marked_in_the_picture_and_the_settings(cli):
    cli.ok(*SWEEP, "--out=run")
    part = next(Path("run").glob("part-*"))
    part.write_text("".join(part.read_text().splitlines(keepends=True)[:4]))
    cli.ok("show", "run", "--export=v.svg", "--export=v.csv", "--tidy=t.csv")
    assert "Unfinished: run is 50% done" in Path("v.svg").read_text()
    for name in ("v.csv", "t.csv"):
        assert record_of(name)["finished"] is False
        assert record_of(name)["unfinished"] == "run is 50% done (3 of 6 units)"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((*SWEEP, "--export=x.mp4"), "must end in .pdf"),
        ((*SWEEP, "--tidy=x.xlsx"), "must end in .csv"),
        ((*SWEEP, "--save-config=x.json"), "must end in .toml"),
        ((*LATTICE, "--save-series=x.mp3"), "must end in .csv"),
        (("modules", "--save-nodes=x.parquet"), "must end in .csv"),
        (("modules", "--save-network=x.gml"), "must end in .graphml"),
        ((*SWEEP, "--export=x.csv", "--tidy=./x.csv"), "written twice"),
        ((*SWEEP, "--export=x.csv", "--save-config=x.csv.toml"), "written twice"),
        (("modules", "--level=9", "--save-config=x.toml"), "too high"),
        (("signal", "--shown=999", "--save-config=x.toml"), "999"),
    ],
)
def test_a_refused_command_writes_nothing(cli, words, message):
    outcome = cli(*words)
    assert outcome.status == 2
    assert message in outcome.err
    assert files_here() == []


def test_names_that_promise_no_format_are_accepted(cli):
    cli.ok(*SWEEP, "--save-config=r0.25", "--tidy=points.txt")
    assert files_here() == ["points.txt", "points.txt.toml", "r0.25"]


def test_only_modtuis_own_settings_beside_a_csv_are_replaced(cli):
    cli.ok(*SWEEP, "--export=x.csv")
    Path("x.csv").unlink()
    cli.ok(*SWEEP, "--seed=5", "--export=x.csv")
    assert "seed = 5" in Path("x.csv.toml").read_text()
    Path("y.csv.toml").write_text("mine")
    assert "exists" in cli.refuses(*SWEEP, "--export=y.csv")
    assert Path("y.csv.toml").read_text() == "mine"


def test_matplotlib_is_not_imported_without_a_picture():
    code = "import sys, tui.app.launch, tui.labs.recall.command; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


async def test_the_app_marks_what_it_exports_before_the_sweep_ends(cli):
    async with stage(networks=40) as s:
        s.run(lambda: s.lab.state.curves() is not None, frames=1)
        await s.press("e")
        s.type("early.csv")
        s.finish()
        await s.press("e")
        s.type("late.csv")
        await s.press("S", "up", "enter")
        s.type("tidy.csv")
    assert "% done" in record_of("early.csv")["unfinished"]
    assert record_of("late.csv")["finished"] is True
    assert len(pd.read_csv("tidy.csv")) >= 20
    cli.ok("sweep", "--config=late.csv.toml", "--export=again.csv")
    assert Path("again.csv").read_text() == Path("late.csv").read_text()


async def test_page_keys_scroll_a_table_that_has_a_chosen_row():
    async with stage() as s:
        s.lab.show(s.lab.definition.view("table"))
        s.finish()

        async def rows_after(*keys):
            await s.press(*keys)
            text = await s.text()
            return text.partition("rows ")[2].split()[:3]

        at_first = await rows_after()
        assert await rows_after("pagedown") != at_first
        assert await rows_after("pageup") == at_first
        shown, _, count = await rows_after(*["pagedown"] * 9)
        assert shown.endswith(f"–{count}")
        assert (await rows_after(*["pageup"] * 9))[0].startswith("1–")


def test_files_are_written_even_if_the_reader_of_a_pipe_has_gone():
    words = [sys.executable, "-m", "tui", *SWEEP, "--tidy=points.csv"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == 128 + signal.SIGPIPE
    assert len(pd.read_csv("points.csv")) == 3

"""The commands and examples that the docs show are run, on synthetic files."""

import re
import shlex
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import engine
from tests.support import ROOT
from tools.make_reference import page
from tui.cli.root import COMMANDS, modtui
from tui.labs.registry import LABS, lab_definition

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(path, language):
    return re.findall(rf"^```{language}\n(.*?)^```", path.read_text(), re.M | re.S)


def commands(path, language):
    lines = "".join(blocks(path, language)).splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("modtui")]


@pytest.fixture
def _files():
    random = np.random.default_rng(1)
    nx.write_gml(nx.karate_club_graph(), "network.gml")
    rows = (
        f"{a},{b},{1 + a % 3},{'chemical' if b % 4 else 'electrical'}\n"
        for a, b in nx.karate_club_graph().edges
    )
    Path("edges.csv").write_text("Source,Target,Weight,Type\n" + "".join(rows))
    regions = "".join(f"{node},{'LR'[node % 2]},net{node // 12}\n" for node in range(34))
    Path("atlas.csv").write_text("node,hemisphere,network\n" + regions)
    for folder in ("scans", "eeg"):
        Path(folder).mkdir()
    header = "\t".join(f"#{region}" for region in range(1, 31))
    for name in "abc":
        np.savetxt(
            f"scans/{name}.1D",
            random.normal(size=(150, 30)),
            delimiter="\t",
            header=header,
            comments="",
        )
    for trial in range(4):
        lines = [f"# {'S2 match' if trial % 2 else 'S1 obj'} , trial {trial}"]
        for channel in ("CZ", "FP1"):
            lines += [
                f"# {channel} chan 0",
                *(f"{trial} {channel} {sample} {random.normal():.3f}" for sample in range(256)),
            ]
        Path(f"eeg/trial.rd.{trial:03}").write_text("\n".join(lines))


@pytest.mark.usefixtures("_files")
@pytest.mark.parametrize("path", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda path: path.stem)
def test_the_examples_of_a_page_run(cli, path):
    for script in blocks(path, "script"):
        Path("demo.txt").write_text(script)
    for words in commands(path, "sh"):
        outcome = cli(*words)
        opens_app = not words or words[0] not in COMMANDS or words[0] == "tour"
        assert "needs a terminal" in outcome.err if opens_app else outcome.status == 0, (
            words,
            outcome.err,
        )
    for name, *words in commands(path, "bash"):  # these take minutes, or need a cluster
        assert modtui.get_command(None, name).make_context(name, words).params
    for code in blocks(path, "python"):
        exec(code, {})
    for settings in blocks(path, "toml"):
        Path("s.toml").write_text(settings)
        assert cli.json("sweep", "--config=s.toml", "--networks=1")["points"]
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", path.read_text()):
        linked = path.parent / target if target else path
        assert linked.exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in linked.read_text().lower()


def test_the_page_of_parameters_is_current():
    assert (ROOT / "docs/parameters.md").read_text() == "\n".join(page()) + "\n", (
        "run: make reference"
    )


def test_every_public_name_view_command_and_page_is_documented():
    api = (ROOT / "docs/python.md").read_text()
    assert [
        name
        for name in engine.__all__
        if not re.search(rf"`{name}\b", api) or not getattr(engine, name)
    ] == []
    for lab in LABS:
        text = (ROOT / f"docs/{lab}.md").read_text()
        assert [view.key for view in lab_definition(lab).views if f"`{view.key}`" not in text] == []
    assert [
        name for name in COMMANDS if f"modtui {name}" not in (ROOT / "docs/commands.md").read_text()
    ] == []
    assert [
        path.name for path in PAGES[1:] if f"(docs/{path.name})" not in PAGES[0].read_text()
    ] == []

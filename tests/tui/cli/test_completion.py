"""The scripts are tried in the real shells, by pressing Tab in a pseudo-terminal."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import Terminal
from tui.cli.root import COMMANDS

# What is typed, and what the line holds after Tab.
CASES = {
    "sw": "sweep",
    "attr": "attractors",
    "--res": "--resume",
    "sweep --max-n": "sweep --max-networks",
    "sweep --preset chi": "sweep --preset chimeras",
    "sweep --preset=chi": "sweep --preset=chimeras",
    "sweep --r 0:1:5 --json --view hea": "sweep --r 0:1:5 --json --view heatmap",
    "sweep --topology ring,hi": "sweep --topology ring,hierarchical",
    "sweep --directed --order pe": "sweep --directed --order permutation",
    "sweep --at tem": "sweep --at temperature=",
    "sweep --network gen": "sweep --network generated",
    "sweep --network my": r"sweep --network my\ net.gml",
    "sweep --nodes my": "sweep --nodes my",
    "sweep --config data/s": "sweep --config data/s.toml",
    "lattice --view bin": "lattice --view binder",
    "attractors --view gal": "attractors --view gallery",
    "modules --no-bin": "modules --no-binary",
    "modules --binary my": r"modules --binary my\ net.gml",
    "modules --check nu": "modules --check nulls",
    "--view bas": "--view basins",
    "--lab lattice --view bin": "--lab lattice --view binder",
    "--lab=lattice --set expo": "--lab=lattice --set exponent=",
    "reproduce --seed 3 pra": "reproduce --seed 3 pradhan",
    "reproduce gund data/s": "reproduce gund data/s.toml",
    "record tou": "record tour",
    "completion fi": "completion fish",
}
STARTS = {
    "bash": ["--norc", "--noprofile"],
    "zsh": ["-f"],
    "fish": ["--no-config", "--private"],
}
# A stand-in for modtui prints the words that the shell gives it, so nothing is computed.
STAND_IN = '#!/bin/sh\nprintf "<%s>" "$@"; echo " ended"\n'


def require(shell):
    program = shutil.which(shell)
    if program is None:
        pytest.skip(f"{shell} is not installed")
    return program


def words_after_tab(terminal, typed):
    terminal.raw = b""
    terminal.send(f"modtui {typed}\t\r")
    while not (printed := re.search(rb"(<[^\r\n]*>) ended", terminal.raw)):
        assert terminal.read(seconds=20, emulate=False), (typed, terminal.raw)
    return re.findall("<(.*?)>", printed[1].decode())


@pytest.mark.parametrize("shell", STARTS)
def test_tab_completes_commands_flags_presets_views_choices_and_files(cli, shell, tmp_path):
    program = require(shell)
    Path("script").write_text(cli.ok("completion", shell))
    Path("my net.gml").touch()
    Path("data").mkdir()
    Path("data/s.toml").touch()
    Path("bin").mkdir()
    Path("bin/modtui").write_text(STAND_IN)
    Path("bin/modtui").chmod(0o755)

    environment = {
        "HOME": str(tmp_path),
        "XDG_CONFIG_HOME": str(tmp_path / ".config"),
        "PATH": f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}",
    }
    with Terminal(*STARTS[shell], program=program, size=(200, 50), **environment) as terminal:
        terminal.send("source ./script; modtui ready\r")
        terminal.expect("<ready> ended")
        completed = {typed: words_after_tab(terminal, typed) for typed in CASES}
    assert completed == {typed: shlex.split(line) for typed, line in CASES.items()}


def test_fish_offers_every_command_with_its_summary(cli):
    Path("script").write_text(cli.ok("completion", "fish"))
    command = [require("fish"), "--no-config", "-c", "source ./script; complete -C 'modtui '"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    offered = dict(line.split("\t") for line in lines)
    assert offered.keys() == COMMANDS.keys()
    assert offered["tour"] == "A guided tour of the app"


def test_an_unknown_shell_is_refused(cli):
    assert "fish" in cli.refuses("completion", "tcsh")

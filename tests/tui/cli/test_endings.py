"""No option writes a file whose name promises another format."""

from pathlib import Path

import pytest

from tests.support import SAMPLES, stage
from tui.cli.root import COMMANDS, modtui

WRITING_FLAGS = ("--out", "--export", "--tidy", "--record", "--figures", "--save-")


def writing_options():
    """Every option that names a file or a folder to write, with the words that it needs."""
    options = [("--record",)]
    arguments = {
        "modules": [str(SAMPLES / "inputs/named_a.csv")],
        "signal": [str(SAMPLES / "inputs/openbci_a.txt")],
        "show": [str(SAMPLES / "run-1")],
        "reproduce": ["costa"],
        "record": ["tour"],
    }
    for name in COMMANDS:
        for option in modtui.get_command(None, name).params:
            if option.opts[0].startswith(WRITING_FLAGS):
                options.append((name, *arguments.get(name, []), option.opts[0]))
    return options


@pytest.mark.parametrize("words", writing_options(), ids=lambda words: f"{words[0]} {words[-1]}")
def test_a_format_that_is_not_written_is_refused(cli, words):
    for name in ("a.mp4", "a.MP3", "a.xlsx"):
        assert name in cli.refuses(*words, name)
        assert not Path(name).exists()


def test_the_app_records_only_casts_and_says_how_to_get_a_gif(cli):
    assert "--out X.gif" in cli.refuses("--record", "demo.gif")


async def test_the_app_does_not_save_settings_under_another_format():
    async with stage() as app:
        await app.press("S", "enter")
        app.type("a.mp4")
        assert "must end in .toml" in await app.text()
    assert list(Path().glob("a.mp4*")) == []

"""Text that is no value gets a line that says so: from the parser, the command and the form."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.base.errors import InputError
from engine.base.parameters import ParameterKind, format_values
from tests.support import stage
from tui.labs.registry import LABS, lab_definition

NOT_NUMBERS = [
    "0:1:1000000000x",
    "0:1:" + "9" * 5000,
    "0:1:²",
    "0:1",
    "1:2:3:4",
    "::",
    ",",
    "nan",
    "1e999",
    "0:inf:3",
    "[/b]",
]
PIECES = [*"0129.,:-e _²٣x\n", "inf", "nan", "1e308", "9" * 400, "yes", "all", "auto"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=7).map("".join)


@pytest.mark.parametrize("lab", LABS)
@settings(max_examples=150)
@given(text=TEXTS)
def test_any_text_gives_values_that_read_back_or_one_line(lab, text):
    for parameter in lab_definition(lab).declarations.values():
        if parameter.kind is ParameterKind.FILE:
            continue  # reading files has tests of its own
        try:
            values = parameter.parse(text)
        except InputError as error:
            assert "\n" not in str(error)  # noqa: PT017 (either outcome is right)
        else:
            assert parameter.parse(format_values(values)) == values


@pytest.mark.parametrize("text", NOT_NUMBERS, ids=lambda text: text[:16])
def test_the_command_names_the_parameter(cli, text):
    for flag in ("r", "patterns", "seed", "optimum"):
        assert cli.refuses("sweep", f"--{flag}={text}").startswith(f"modtui: {flag}")
    assert cli.refuses("sweep", f"--at=r={text}").startswith("modtui: r ")
    assert cli.refuses("sweep", f"--pin=r={text}").startswith("modtui: r")
    assert "shard" in cli.refuses("sweep", "--out=run", f"--shard={text}")


async def test_the_form_shows_the_error_and_keeps_its_value():
    async with stage(size=(120, 40)) as s:
        before = s.lab.state.plan
        s.set("r", "0:1:1000000000x")
        assert "a range is start:stop:count" in await s.text()
        for text in NOT_NUMBERS:
            with pytest.raises(InputError):
                s.lab.state.enter("r", text)
        assert s.lab.state.plan == before

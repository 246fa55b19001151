import re
import shlex

import click
import pytest

from engine.base.parameters import ParameterKind
from tui.cli.root import COMMANDS, modtui
from tui.labs.registry import LAB_COMMANDS, lab_definition


def command_named(name):
    if name == "":
        return modtui
    return modtui.get_command(None, name)


def help_of(cli, name):
    return cli.ok(*name.split(), "--help")


def entry_of(page, flag):
    """The words that the page has for a flag, up to the next flag or title."""
    entry = re.search(rf"^  {flag}[ ,\n].*?(?=^  -|^\S|\Z)", page, re.M | re.S)
    return set(re.findall(r"[\w-]+", entry[0]))


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_begins_with_two_examples_and_lists_every_option_once(cli, name):
    page = help_of(cli, name)
    titles = re.findall(r"^(\S.*):$", page, re.M)
    assert titles[0] == "Examples"
    examples = re.findall(r"^  # .*\n  (.*modtui.*)$", page, re.M)
    assert len(examples) == 2

    options = [item for item in command_named(name).params if isinstance(item, click.Option)]
    if options:
        assert "Common options" in titles[1:3]
    listed = re.findall(r"^  (--[\w-]+)(?=[ ,\n])", page[page.index("Examples:") :], re.M)
    listed = [flag for flag in listed if flag != "--help"]  # click adds that one itself
    assert sorted(listed) == sorted(option.opts[0] for option in options if not option.hidden)
    assert max(map(len, page.splitlines())) <= 80


@pytest.mark.parametrize("name", [name for name in COMMANDS if name != "completion"])
def test_the_examples_are_valid_command_lines(name):
    command = command_named(name)
    for line in command.examples[1::2]:
        program, first_word, *words = shlex.split(line)
        assert (program, first_word) == ("modtui", name)
        assert command.make_context(name, words).params


@pytest.mark.parametrize("lab", LAB_COMMANDS)
def test_help_lists_the_presets_the_views_and_every_choice(cli, lab):
    page = help_of(cli, next(iter(LAB_COMMANDS[lab])))
    definition = lab_definition(lab)
    assert {preset.name for preset in definition.presets} <= entry_of(page, "--preset")
    assert {view.key for view in definition.views} <= entry_of(page, "--view")
    for parameter in definition.declarations.values():
        if parameter.kind in (ParameterKind.CHOICE, ParameterKind.FILE):
            assert set(parameter.choices) <= entry_of(page, f"--{parameter.key}")

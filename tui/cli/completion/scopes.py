"""What can be completed where. It is read from the parser, so a new option needs nothing here.

The scripts hold all their words, and do not call modtui: starting Python at every Tab would be
slow, above all from a network file system.
"""

import re
from dataclasses import dataclass, replace

import click

from tui.base.style import TerminalStyle
from tui.headless.choices import YES_OR_NO, Suggested, choices_of
from tui.labs.registry import LABS, lab_definition

# An option or argument takes a path if one of these stands for its value in the help.
_PATH_METAVARS = re.compile(r"\b(FILE|DIR|FOLDER|RUN|SCRIPT|DATA|SERIES|ADDRESS)\b")
_LONGEST_SUMMARY = 70


@dataclass(frozen=True)
class Values:
    """What to offer for the value of an option, or for an argument."""

    words: tuple[str, ...] = ()
    files: bool = False
    takes_list: bool = False
    """Whether another word may follow after a comma."""


@dataclass(frozen=True)
class Flag:
    """One long option. A switch has no values."""

    name: str
    summary: str
    values: Values | None
    repeats: bool
    value_is_optional: bool


@dataclass(frozen=True)
class Scope:
    """The flags and arguments of a command, or those of the app when it opens on one lab."""

    name: str
    """The command's name, or "app-" and the lab's."""
    flags: tuple[Flag, ...]
    first_argument: Values = Values()
    later_arguments: Values = Values()


@dataclass(frozen=True)
class CommandLine:
    """All that a script needs to know."""

    commands: dict[str, str]
    """The summary of each command, by its name."""
    scopes: tuple[Scope, ...]
    usual_lab: str


def describe_command_line(root: click.Context) -> CommandLine:
    """Read the root command and every command under it."""
    assert isinstance(root.command, click.Group)
    scopes = [_app_scope(root, lab) for lab in LABS]
    commands = {}
    for name in root.command.list_commands(root):
        command = root.command.get_command(root, name)
        assert command is not None
        commands[name] = _summary(command.short_help or "")
        scopes.append(_command_scope(name, click.Context(command, parent=root)))
    return CommandLine(commands=commands, scopes=tuple(scopes), usual_lab=LABS[0])


def _app_scope(root: click.Context, lab: str) -> Scope:
    """The app's presets, views and parameters are those of the lab that ``--lab`` names."""
    definition = lab_definition(lab)
    lab_words = {
        "--preset": [preset.name for preset in definition.presets],
        "--view": [view.key for view in definition.views],
        "--set": [f"{parameter.key}=" for parameter in definition.declarations.values()],
    }
    flags = []
    # The hidden flags are the parameters of the first lab.
    for flag in _flags(root, with_hidden=lab == LABS[0]):
        if flag.name in lab_words:
            flag = replace(flag, values=Values(tuple(lab_words[flag.name])))
        flags.append(flag)
    return Scope(f"app-{lab}", tuple(flags))


def _command_scope(name: str, context: click.Context) -> Scope:
    scope = Scope(name, tuple(_flags(context, with_hidden=False)))
    arguments = [item for item in context.command.params if isinstance(item, click.Argument)]
    if arguments:
        scope = replace(scope, first_argument=_values(arguments[0]))
        if len(arguments) > 1 or arguments[0].nargs == -1:
            scope = replace(scope, later_arguments=_values(arguments[-1]))
    return scope


def _flags(context: click.Context, *, with_hidden: bool) -> list[Flag]:
    flags = []
    for option in context.command.get_params(context):
        if not isinstance(option, click.Option) or (option.hidden and not with_hidden):
            continue
        values = None if option.is_flag else _values(option)
        summary = _summary(option.help or "")
        for name in option.opts + option.secondary_opts:
            if name.startswith("--"):
                flag = Flag(
                    name=name,
                    summary=summary,
                    values=values,
                    repeats=option.multiple,
                    value_is_optional=option.metavar == YES_OR_NO,
                )
                flags.append(flag)
    return flags


def _values(parameter: click.Parameter) -> Values:
    metavar = parameter.metavar or parameter.human_readable_name
    return Values(
        words=choices_of(parameter),
        files=_PATH_METAVARS.search(metavar) is not None,
        takes_list=isinstance(parameter.type, Suggested) and parameter.type.takes_list,
    )


def _summary(text: str) -> str:
    """The first sentence of a help text, short and in ASCII, as a shell's menu needs it."""
    sentence = TerminalStyle(ascii=True).text(text).split(". ")[0].removesuffix(".")
    if len(sentence) > _LONGEST_SUMMARY:
        return sentence[:_LONGEST_SUMMARY].rpartition(" ")[0] + "..."
    return sentence

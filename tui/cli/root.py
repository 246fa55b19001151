"""``modtui`` itself: it opens the app, and lists the commands without importing them."""

from importlib import import_module
from typing import Any, NamedTuple

import click

from engine.base.errors import unknown_choice_error
from engine.recall.model import RECALL
from engine.recall.presets import PRESETS
from engine.runtime.memory import prepare_to_start
from engine.sweeps.plan import all_declarations
from engine.version import VERSION
from tui.headless.help_page import GroupedCommand, write_section
from tui.headless.options import (
    parameter_options,
    screen_options,
    settings_options,
)
from tui.labs.registry import LAB_COMMANDS, LABS


class CommandEntry(NamedTuple):
    """Where a command is, and its line in the help. The function has the command's name."""

    module: str
    summary: str


_OTHER_COMMANDS = {
    "inspect": CommandEntry("tui.cli.inspect", "Show how a data file is read, without analysis."),
    "show": CommandEntry("tui.cli.show", "Chart and table of stored runs."),
    "reproduce": CommandEntry("tui.cli.reproduce", "Measure a paper's claims and figures again."),
    "tour": CommandEntry("tui.cli.demos", "A guided tour of the app."),
    "record": CommandEntry("tui.cli.demos", "Make a GIF, a PNG or a cast of a demo."),
    "warm": CommandEntry("tui.cli.warm", "Compile all kernels now, for job scripts and images."),
    "doctor": CommandEntry("tui.cli.doctor", "Check the terminal and the machine, and advise."),
    "completion": CommandEntry("tui.cli.completion.command", "Tab completion for your shell."),
}


def _all_commands() -> dict[str, CommandEntry]:
    commands = {}
    for lab, summaries in LAB_COMMANDS.items():
        for name, summary in summaries.items():
            commands[name] = CommandEntry(f"tui.labs.{lab}.command", summary)
    return commands | _OTHER_COMMANDS


COMMANDS = _all_commands()


class _LazyGroup(GroupedCommand, click.Group):
    """Imports a command only when it is run, so that ``--help`` and the app start quickly."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            raise unknown_choice_error("command", cmd_name, COMMANDS)
        if cmd_name != "doctor":  # that is how one finds out about the limits
            prepare_to_start()
        entry = COMMANDS[cmd_name]
        command: click.Command = getattr(import_module(entry.module), cmd_name)
        command.short_help = entry.summary
        return command

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        summaries = [(name, entry.summary) for name, entry in COMMANDS.items()]
        write_section(formatter, "Commands", summaries)
        super().format_options(ctx, formatter)


@click.group(
    cls=_LazyGroup,
    examples="""
        # Open the app
        modtui
        # Open it on your own network
        modtui --open network.gml
    """,
    common="--lab --open --preset --view --set --resume --record",
    invoke_without_command=True,
    subcommand_metavar="[COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option("--resume", is_flag=True, help="Continue the last session.")
@click.option("--lab", type=click.Choice(LABS), help="The lab to open on.")
@click.option(
    "--open",
    "files",
    metavar="FILE",
    multiple=True,
    help="A file, settings or a stored run to open; repeat it for several.",
)
@click.option("--set", metavar="NAME=VALUE", multiple=True, help="Set a parameter of that lab.")
@settings_options(PRESETS)
@click.option(
    "--view",
    metavar="NAME",
    help="The view to open on. The --help of a lab's command lists its views and its presets.",
)
# These are the flags of sweep, which lists them in its own help.
@click.option("--x", hidden=True)
@click.option("--at", multiple=True, hidden=True)
@parameter_options(all_declarations(RECALL), hidden=True)
@screen_options
@click.version_option(VERSION, message="modtui %(version)s")
@click.pass_context
def modtui(context: click.Context, /, **options: Any) -> int | None:
    """A terminal lab for modular networks.

    With no command, this opens the full-screen app, where ? explains the keys. The app also
    takes the parameters of sweep, such as --seed 7 --modules 16 --patterns 2,4,7. Each command
    has its own --help.
    """
    if context.invoked_subcommand is None:
        prepare_to_start()
        from tui.cli.opening import open_app

        return open_app(options, all_declarations(RECALL))
    # click would take the options before a command's name as the app's, and they would be lost.
    for option in context.command.params:
        source = context.get_parameter_source(option.name or "")
        if source is click.core.ParameterSource.COMMANDLINE:
            raise click.UsageError(f"{option.opts[0]} goes after the command's name")
    return None

"""``modtui`` itself: it opens the app, and lists the commands without importing them."""

from importlib import import_module
from typing import Any

import click

from engine.base.errors import unknown_choice_error
from engine.recall.model import RECALL
from engine.recall.presets import PRESETS
from engine.sweeps.plan import all_declarations
from engine.version import VERSION
from tui.headless.options import (
    parameter_options,
    screen_options,
    settings_options,
)
from tui.labs.registry import LAB_COMMANDS, LABS

_OTHER_COMMANDS = {
    "inspect": ("tui.cli.inspect", "How a data file is read, before any analysis."),
    "show": ("tui.cli.show", "Chart and table of stored runs."),
    "reproduce": ("tui.cli.reproduce", "A paper's figures and claims, measured afresh."),
    "tour": ("tui.cli.demos", "A guided tour of the app."),
    "record": ("tui.cli.demos", "Record a scripted demo, with no terminal."),
    "warm": ("tui.cli.warm", "Compile every lab's kernels now, for job scripts and images."),
    "doctor": ("tui.cli.doctor", "What was found on this machine, and what to change."),
}


def _all_commands() -> dict[str, tuple[str, str]]:
    """Each command's module and its line in the help, by the command's name."""
    commands = {}
    for lab, summaries in LAB_COMMANDS.items():
        for name, summary in summaries.items():
            commands[name] = (f"tui.labs.{lab}.command", summary)
    return commands | _OTHER_COMMANDS


COMMANDS = _all_commands()


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            raise unknown_choice_error("command", cmd_name, COMMANDS)
        command: click.Command = getattr(import_module(COMMANDS[cmd_name][0]), cmd_name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    subcommand_metavar="[COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option("--resume", is_flag=True, help="Go on where the last session ended.")
@click.option("--lab", type=click.Choice(LABS), help="The tab to open on.")
@click.option(
    "--open",
    "files",
    metavar="FILE",
    multiple=True,
    help="A file, settings or a stored run to open; repeat it for several.",
)
@click.option("--set", metavar="NAME=VALUE", multiple=True, help="A parameter of that lab.")
@settings_options(PRESETS)
@click.option("--view", metavar="NAME", help="The view to open on.")
@click.option("--x", hidden=True)
@click.option("--at", multiple=True, hidden=True)
@parameter_options(all_declarations(RECALL), hidden=True)
@screen_options
@click.version_option(VERSION, message="modtui %(version)s")
@click.pass_context
def modtui(context: click.Context, /, **options: Any) -> int | None:
    """A terminal lab for modular networks.

    With no command, this opens the full-screen app, where ? explains the keys. The app also
    takes the parameters of sweep, such as --seed 7 --modules 16 --patterns 2,4,7.
    """
    if context.invoked_subcommand is None:
        from tui.cli.opening import open_app

        return open_app(options, all_declarations(RECALL))
    for option in context.command.params:
        source = context.get_parameter_source(option.name or "")
        if source is click.core.ParameterSource.COMMANDLINE:
            raise click.UsageError(f"{option.opts[0]} goes after the command's name")
    return None

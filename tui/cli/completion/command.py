"""``modtui completion``."""

import click

from tui.cli.completion.bash import bash_script
from tui.cli.completion.fish import fish_script
from tui.cli.completion.scopes import describe_command_line
from tui.cli.completion.zsh import zsh_script
from tui.headless.help_page import GroupedCommand

_SCRIPTS = {"bash": bash_script, "zsh": zsh_script, "fish": fish_script}


@click.command(
    cls=GroupedCommand,
    examples="""
        # In this shell only; the same works in zsh
        eval "$(modtui completion bash)"
        # In every new fish
        modtui completion fish > ~/.config/fish/completions/modtui.fish
    """,
)
@click.argument("shell", type=click.Choice(list(_SCRIPTS)), metavar="bash|zsh|fish")
@click.pass_context
def completion(context: click.Context, shell: str) -> None:
    """Print a script with which Tab completes commands, options, presets, views and choices.

    To keep it in bash or zsh, save it to a file, and source that file in ~/.bashrc or ~/.zshrc.
    Save it again after an upgrade of modtui.
    """
    write_script = _SCRIPTS[shell]
    print(write_script(describe_command_line(context.find_root())), end="")

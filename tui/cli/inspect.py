"""``modtui inspect``."""

from dataclasses import asdict
from typing import Any

import click

from engine.files.inspection import FileAccount, inspect_file
from engine.files.options import AnyOptions, find_files, require_files
from tui.base.signals import SIGNALLED
from tui.headless.help_page import GroupedCommand
from tui.headless.options import json_option, parameter_options, style_options
from tui.headless.output import Output
from tui.labkit.file_account import account_lines


@click.command(
    cls=GroupedCommand,
    examples="""
        # How a network is read
        modtui inspect edges.csv
        # How time series are read
        modtui inspect --series scans/a.1D
    """,
    common="--series --layout --header --variable --json",
)
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--series", is_flag=True, help="Read time series, as modtui signal does.")
@parameter_options(AnyOptions.declarations())
@json_option
@style_options
def inspect(files: tuple[str, ...], series: bool, **options: Any) -> None:
    """Show how files are read, without analysing them.

    For each file this prints its format, its counts, all that was assumed or set aside, and
    the corner of its data. The other commands take the same reading options.
    """
    given = {name: options[name] for name in AnyOptions.declarations() if options[name] is not None}
    reading_options = AnyOptions.of(given)
    output = Output(options)
    documents = []
    for position, file in enumerate(require_files(find_files(files))):
        account = inspect_file(file, reading_options, series=series, stop=SIGNALLED)
        documents.append(_describe(file, account))
        if position:
            output.lines([[]])
        output.words(file, "accent")
        output.lines(account_lines(account, output.terminal, output.width))
    output.document(files=documents)


def _describe(file: str, account: FileAccount) -> dict[str, Any]:
    return {"file": file, **asdict(account)}

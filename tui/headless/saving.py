"""``--save-network``, for the commands that make a network."""

from collections.abc import Callable, Mapping
from typing import Any

import click

from engine.network.graph import Network
from engine.runtime.context import RunContext
from tui.base.endings import ending_of
from tui.headless.output import Output
from tui.labkit.sending import check_network_name, network_file

save_network_flag = click.option(
    "--save-network", metavar="FILE", help="Write the network as .graphml, or as a compact .npz."
)


def check_network_target(options: Mapping[str, Any], output: Output) -> None:
    """Refuse, before any work, a name that could not be written."""
    if path := options.get("save_network"):
        output.files.claim(check_network_name(path), ending_of(path))


def save_network(
    options: Mapping[str, Any], output: Output, build: Callable[[RunContext], Network]
) -> None:
    """Write the file, if it was asked for."""
    if path := options["save_network"]:
        with output.working(options["threads"]) as context:
            output.files.add({path: network_file(build(context), path, context)})

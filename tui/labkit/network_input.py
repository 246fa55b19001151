"""Reads a network file as the value of a sweep's ``network`` parameter."""

from collections.abc import Callable

from engine.base.parameters import Parameter, Source
from engine.files.options import join_name, require_files, short_name
from engine.inputs.choice import NetworkChoice
from engine.runtime.context import RunContext
from tui.figures.lines import number
from tui.labkit.host import Host


def names_a_file(parameter: Parameter, text: str) -> bool:
    """Whether typed text is a file name, and not one or several of the parameter's choices."""
    words = text.strip().lower().split(",")
    return not set(words) <= set(parameter.choices)


def read_network(host: Host, file: str, then: Callable[[Source], None]) -> None:
    """Read a file in the background. The last network goes on running until ``then``."""

    def read(context: RunContext) -> Source:
        from engine.inputs.source import load_network  # slow to import, so not on the screen

        return load_network(context, file)

    def use(source: Source) -> None:
        then(source)
        host.notify(f"{short_name(file)}: {source.about}.")

    def retry(option: str, choice: str) -> None:
        read_network(host, join_name(file, {option: choice}), then)

    require_files((file,))
    host.run_in_background(f"Reading {short_name(file)}", read, use, retry)


def file_facts(params: NetworkChoice) -> list[tuple[str, str]]:
    """The size of a network from a file, for the form. Empty for a generated network."""
    return [(name, number(value, 3)) for name, value in params.file_columns().items()]

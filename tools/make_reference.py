"""Prints docs/parameters.md, from the declarations of the parameters."""

from collections.abc import Iterable, Iterator

from engine.base.parameters import Parameter
from engine.files.options import AnyOptions
from tui.labs.registry import LABS, lab_definition


def table(title: str, parameters: Iterable[Parameter]) -> Iterator[str]:
    """The lines of one section."""
    yield f"\n## {title}\n\n| Flag | Default | Values | Meaning |\n|---|---|---|---|"
    for parameter in parameters:
        meaning = parameter.help
        if parameter.applies_when:
            meaning += f" Only when {parameter.applies_when.words}."
        default = parameter.display(parameter.default)
        cells = (f"`--{parameter.key}`", default, parameter.allowed, meaning)
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def page() -> Iterator[str]:
    """The lines of the page."""
    yield "# Parameters\n\nEach is a flag, a line of the app's form and a key of the settings."
    yield "`make reference` makes this page from their declarations."
    reading_options = AnyOptions.declarations()
    for lab in LABS:
        declarations = lab_definition(lab).declarations
        own = [declarations[name] for name in declarations if name not in reading_options]
        yield from table(lab.title(), own)
    yield from table("Reading files", reading_options.values())


if __name__ == "__main__":
    print("\n".join(page()))

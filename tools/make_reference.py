"""Prints docs/parameters.md, from the declarations of the parameters."""

from collections.abc import Iterable, Iterator

from engine.base.parameters import Parameter
from engine.files.options import AnyOptions
from engine.sweeps.plan import all_declarations
from tui.labkit.file_state import FileLab
from tui.labkit.sweep_state import SweepLab
from tui.labs.registry import LABS, lab_class


def table(title: str, declarations: Iterable[Parameter]) -> Iterator[str]:
    """One section."""
    yield f"\n## {title}\n\n| Flag | Default | Values | Meaning |\n|---|---|---|---|"
    for parameter in declarations:
        condition = f" Only when {parameter.applies_when.words}." if parameter.applies_when else ""
        cells = (
            f"`--{parameter.key}`",
            parameter.display(parameter.default),
            parameter.allowed,
            parameter.help + condition,
        )
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def page() -> Iterator[str]:
    """The lines."""
    yield "# Parameters\n\nEach is a flag, a field of the form and a key of the settings."
    yield "`make reference` makes this page from their declarations."
    for name in LABS:
        lab = lab_class(name)
        assert issubclass(lab, SweepLab | FileLab)
        declarations = (
            all_declarations(lab.model)
            if issubclass(lab, SweepLab)
            else lab.params_type.declarations()
        )
        own = (
            parameter
            for parameter in declarations.values()
            if parameter.name not in AnyOptions.declarations()
        )
        yield from table(name.title(), own)
    yield from table("Reading files", AnyOptions.declarations().values())


if __name__ == "__main__":
    print("\n".join(page()))

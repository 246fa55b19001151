"""Prints docs/parameters.md, from the declarations of the parameters."""

from collections.abc import Iterable, Iterator

from engine.base.parameters import Spec
from engine.files.options import AnyOptions
from engine.sweeps.plan import all_specs
from tui.labkit.file_state import FileLab
from tui.labkit.sweep_state import SweepLab
from tui.labs.registry import LABS, lab_class


def table(title: str, specs: Iterable[Spec]) -> Iterator[str]:
    """One section."""
    yield f"\n## {title}\n\n| Flag | Default | Values | Meaning |\n|---|---|---|---|"
    for spec in specs:
        condition = f" Only when {spec.only.words}." if spec.only else ""
        cells = (f"`--{spec.key}`", spec.display(spec.default), spec.allowed, spec.help + condition)
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def page() -> Iterator[str]:
    """The lines."""
    yield "# Parameters\n\nEach is a flag, a field of the form and a key of the settings."
    yield "`make reference` makes this page from their declarations."
    for name in LABS:
        lab = lab_class(name)
        assert issubclass(lab, SweepLab | FileLab)
        specs = all_specs(lab.model) if issubclass(lab, SweepLab) else lab.params_type.specs()
        own = (spec for spec in specs.values() if spec.name not in AnyOptions.specs())
        yield from table(name.title(), own)
    yield from table("Reading files", AnyOptions.specs().values())


if __name__ == "__main__":
    print("\n".join(page()))

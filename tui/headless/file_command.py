"""The command of a lab that analyses files."""

from collections.abc import Mapping
from typing import Any, TypeVar

import click

from engine.base.parameters import Params
from engine.sweeps.plan import require_effect
from tui.headless.command import Command
from tui.headless.options import combine, common_options, parameter_options
from tui.labkit.definition import FileDefinition
from tui.labkit.file_state import file_choice
from tui.labkit.sources import FileSources

P = TypeVar("P", bound=Params)

# The repetition time describes the data, so it is no mistake to give it where it is not used.
_MAY_HAVE_NO_EFFECT = {"tr"}


def file_options(definition: FileDefinition[Any]) -> Any:
    """The files, a lab's parameters, and the options of every lab's command."""
    declarations = definition.declarations
    names = (*definition.first_fields, *declarations)
    return combine(
        click.argument("files", metavar="[FILE]...", nargs=-1),
        parameter_options({name: declarations[name] for name in names}),
        common_options(definition),
    )


class FileCommand(Command[FileSources[P]]):
    """Adds the files, and the parameters to analyse them with."""

    def __init__(self, definition: FileDefinition[P], options: Mapping[str, Any]) -> None:
        super().__init__(definition, options)
        values = dict(self.settings.values)
        if options["files"]:
            values["files"] = options["files"]
        self.choice = file_choice(definition.params_type, values)
        self.view = definition.view(self.settings.view or definition.usual_view)

        params = self.choice.params
        for name, parameter in definition.declarations.items():
            if getattr(params, name) != parameter.default and name not in _MAY_HAVE_NO_EFFECT:
                require_effect(parameter, (params,))
        self.save_settings(self.choice.settings(definition.name, self.settings.view))
        if not self.choice.files:
            self.output.note("no file was named, so this is the built-in synthetic example")

    def sources(self, **changes: Any) -> FileSources[P]:
        """What the views are computed from, with some parameters changed."""
        return self.choice.changed(**changes).sources(self.run)

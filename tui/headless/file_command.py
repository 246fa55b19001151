"""What the commands that analyse files have in common."""

from collections.abc import Mapping
from typing import Any

import click

from engine.files.settings_file import format_settings
from engine.files.writing import check_writable, write_text
from engine.sweeps.plan import require_effect
from tui.headless.options import (
    combine,
    gather_settings,
    json_option,
    parameter_options,
    save_config_option,
    settings_options,
    style_options,
    threads_option,
    view_options,
)
from tui.headless.output import Output
from tui.labkit.file_state import FileLab, settings_for, state_of
from tui.labkit.lab import find_view


def file_options(lab: type[FileLab]) -> Any:
    """The files, a lab's parameters, and the options of any command."""
    declarations = lab.params_type.declarations()
    return combine(
        click.argument("files", metavar="[FILE]...", nargs=-1),
        parameter_options(
            {name: declarations[name] for name in (*lab.first_fields, *declarations)}
        ),
        settings_options(lab.presets),
        save_config_option,
        view_options(view.key for view in lab.views),
        threads_option,
        json_option,
        style_options,
    )


class FileCommand:
    """Checks all its input when it is made, so that no work is done before a refusal."""

    def __init__(self, lab: type[FileLab], options: Mapping[str, Any], usual_view: str) -> None:
        self.lab, self.options = lab, options
        declarations = lab.params_type.declarations()
        settings = gather_settings(options, declarations, lab.presets, lab.name)
        files = {"files": options["files"]} if options["files"] else {}
        self.state = state_of(lab.params_type, {**settings.values, **files})
        for name in settings.values.keys() & declarations.keys() - {"tr"}:
            if getattr(self.state.params, name) != declarations[name].default:
                require_effect(declarations[name], (self.state.params,))
        self.view = find_view(lab.views, settings.view or usual_view)
        self.view_was_chosen = bool(settings.view)
        self.output = Output(options)
        if path := options["save_config"]:
            check_writable(path, replace=self.output.force)
            text = format_settings(settings_for(lab.name, self.state, settings.view))
            write_text(path, text, replace=self.output.force)
        if not self.state.files:
            self.output.note("no file was named, so this is the built-in synthetic example")

    def compute(self, kind: str, **changes: Any) -> Any:
        """The result of an analysis."""
        with self.output.working(self.options["threads"]) as context:
            params = self.state.params.replace(**changes)
            return self.lab.analysis(kind, self.state.files, params)(context)

    def show(self, key: str, result: Any, title: str = "", **changes: Any) -> None:
        """Print a view of a result; the chosen view is exported too."""
        view, params = find_view(self.lab.views, key), self.state.params.replace(**changes)
        figure = view.build(self.lab.present(view.source, result, params))
        self.output.figure(" · ".join(filter(None, (view.title, title))), figure)
        if view is self.view and not changes:
            self.output.export(view.title, figure)

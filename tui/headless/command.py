"""What every lab's command does: read settings, run analyses, and print views."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Generic, TypeVar

import click

from engine.base.settings import Settings
from engine.files.settings_file import format_settings
from engine.runtime.context import Task
from tui.base.endings import ending_of
from tui.base.sent_files import keep_sent_files
from tui.headless.options import gather_settings
from tui.headless.output import Output
from tui.labkit.definition import LabDefinition
from tui.labkit.view import AnyView

S = TypeVar("S")
T = TypeVar("T")


class Command(Generic[S]):
    """One run of a lab's command, whose views are computed from sources of type ``S``.

    A command checks all its input when it is made, so that no work is done before a refusal.
    """

    view: AnyView[S]
    """The view that is drawn and exported."""

    def __init__(self, definition: LabDefinition[S], options: Mapping[str, Any]) -> None:
        self.options = options
        self.settings = gather_settings(
            options, definition.declarations, definition.presets, definition.name
        )
        self.output = Output(options)
        self._results: dict[Task[Any], Any] = {}
        self.check_targets("save_config")

    @property
    def view_was_chosen(self) -> bool:
        """Whether the user named the view, in a flag, a preset or a settings file."""
        return bool(self.settings.view)

    def check_targets(self, *option_names: str) -> None:
        """Refuse, before any work, files that these options name and that cannot be written.

        An option's metavar, such as FILE.csv, gives the format.
        """
        parameters = {option.name: option for option in click.get_current_context().command.params}
        for name in option_names:
            if path := self.options[name]:
                self.output.files.claim(path, ending_of(parameters[name].metavar or ""))

    def run(self, task: Task[T]) -> T:
        """The result of an analysis, with its progress shown. Each is run only once."""
        if task not in self._results:
            with self.output.working(self.options["threads"]) as context:
                self._results[task] = task(context)
        result: T = self._results[task]
        return result

    def show(self, view: AnyView[S], sources: S, subtitle: str = "") -> None:
        """Print a view. The command's own view is exported too."""
        figure = view.figure(sources)
        title = view.title
        if subtitle:
            title += f" · {subtitle}"
        self.output.figure(title, figure)
        if view is self.view:
            self.output.export(view.title, figure)

    def save_settings(self, settings: Settings) -> None:
        """Record the settings for exports, and write them if ``--save-config`` names a file."""
        self.output.record_settings(replace(settings, view=self.view.key))
        text = format_settings(settings)
        keep_sent_files(text)  # a script that names one will want it again
        if path := self.options["save_config"]:
            self.output.files.add({path: text.encode(errors="backslashreplace")})

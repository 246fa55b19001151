"""The part of a lab that holds a list of files and one set of parameters."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

from engine.base.errors import AmbiguousInput, InputError
from engine.base.parameters import Params, format_value
from engine.base.settings import Settings
from engine.files.options import AnyOptions, find_files, require_files
from tui.labkit.analysis_cache import AnalysisCache
from tui.labkit.command_line import file_argument, flags
from tui.labkit.controls import Field, Key, next_possible
from tui.labkit.definition import FileDefinition
from tui.labkit.host import Host
from tui.labkit.outcome import Failed, Outcome, Ready
from tui.labkit.sources import FileSources, RunTask
from tui.labkit.view import LabView

P = TypeVar("P", bound=Params)

_READING_GROUP = "File options"


@dataclass(frozen=True)
class FileChoice(Generic[P]):
    """Files, and the parameters to analyse them with. No files means the synthetic example."""

    files: tuple[str, ...]
    params: P

    def changed(self, **values: Any) -> "FileChoice[P]":
        """The same files, with some parameters changed."""
        return FileChoice(self.files, self.params.replace(**values))

    def settings(self, lab: str, view: str) -> Settings:
        """The inverse of `file_choice`."""
        return Settings({"files": self.files, **self.params.changed()}, view=view, lab=lab)

    def sources(self, run: RunTask) -> FileSources[P]:
        """What a lab's views are computed from."""
        return FileSources(files=self.files, params=self.params, run=run)


def file_choice(params_type: type[P], values: Mapping[str, Any]) -> FileChoice[P]:
    """Check the values of settings, whose ``files`` may name folders and patterns."""
    values = dict(values)
    files = values.pop("files", ())
    if isinstance(files, str):
        files = [files]
    if not isinstance(files, list | tuple) or not all(isinstance(file, str) for file in files):
        raise InputError("files must be a list of names")
    params = params_type.of(values)
    return FileChoice(require_files(find_files(files)), params)


class FileOwner(Protocol):
    """What a `FileState` needs from its lab."""

    host: Host
    analyses: AnalysisCache

    def update_analyses(self) -> None:
        """Take in finished analyses, and start those that are missing."""

    def reading(self) -> Outcome[object]:
        """The analysis that reads the files. If it fails, the last change is taken back."""

    def understood(self) -> str:
        """What was read, in a line."""

    def changes_for(self, name: str, value: Any) -> dict[str, Any]:
        """The values to set when the user sets one, which may reset others."""


class FileState(Generic[P]):
    """Whether files and parameters go together shows only once the files have been read.

    A change is therefore adopted at once, and taken back if the reading fails.
    """

    computing = False

    def __init__(self, definition: FileDefinition[P], lab: FileOwner) -> None:
        self.choice = FileChoice((), definition.params_type())
        self._last_good = self.choice
        self._refused: list[FileChoice[P]] = []
        self._definition = definition
        self._lab = lab
        self._host = lab.host
        self._announce_files = False

    @property
    def files(self) -> tuple[str, ...]:
        return self.choice.files

    @property
    def params(self) -> P:
        return self.choice.params

    def fields(self) -> list[Field]:
        declarations = self.params.declarations()
        reading_options = AnyOptions.declarations()
        reading_options_last = sorted(declarations, key=lambda name: name in reading_options)
        fields = []
        for name in dict.fromkeys((*self._definition.first_fields, *reading_options_last)):
            parameter = declarations[name]
            if name in reading_options:
                # Most files are read well without them, so the form folds them away.
                parameter = replace(parameter, group=_READING_GROUP, advanced=True)
            if parameter.applies(self.params):
                value = getattr(self.params, name)
                fields.append(Field(parameter, parameter.display(value), format_value(value)))
        return fields

    def sweeps(self, name: str) -> bool:
        return False

    def enter(self, name: str, text: str) -> None:
        self.set(name, self.params.declarations()[name].convert(text))

    def nudge(self, name: str, direction: int) -> None:
        parameter = self.params.declarations()[name]
        next_possible(parameter, getattr(self.params, name), direction, partial(self.set, name))

    def set(self, name: str, value: Any) -> None:
        """Change one value, with what follows from it."""
        self.change(**self._lab.changes_for(name, value))

    def change(self, **values: Any) -> None:
        """Change exactly these values."""
        self.adopt(self.choice.changed(**values))

    def adopt(self, choice: FileChoice[P]) -> None:
        """Make a choice the current one, and start its analyses."""
        if choice.files != self.files:
            self._announce_files = True
        self.choice = choice
        self._lab.analyses.retry()
        self._lab.update_analyses()
        if self._host.deterministic:
            # A script must hear of a refusal at the line that caused it.
            self._lab.update_analyses()
            self.tick(0)

    def settings(self, view: str) -> Settings:
        return self.choice.settings(self._definition.name, view)

    def load(self, settings: Settings) -> None:
        """Settings that name no files apply to those that are open, read as they are now."""
        values = dict(settings.values)
        if "files" not in values:
            reading_options = self._changed_among(AnyOptions.declarations())
            values = {"files": self.files, **reading_options, **values}
        self.adopt(file_choice(self._definition.params_type, values))

    def snapshot(self) -> FileChoice[P]:
        return self.choice

    def restore(self, snapshot: FileChoice[P]) -> bool:
        if snapshot in self._refused:
            return False
        self.adopt(snapshot)
        return True

    def open(self, path: str, *, more: bool = False) -> None:
        """Open a file, a folder or a pattern."""
        files = require_files(find_files([path]))
        params = self.params
        if more or not self.files:
            files = tuple(dict.fromkeys((*self.files, *files)))
        else:
            # What suited the last file is unlikely to suit this one.
            lasting = self._changed_among(self._definition.lasting)
            params = self._definition.params_type.of(lasting)
        if set(files) & set(self.files) and not more:
            # Opening a file again is a way to see what has changed in it.
            self._lab.analyses.forget()
        self._announce_files = True
        self.adopt(FileChoice(files, params))

    def command(self, view: LabView) -> list[str]:
        files = [file_argument(file) for file in self.files]
        options = flags(self.params.changed(), self.params.declarations())
        return ["modtui", self._definition.name, *files, *options, "--view", view.key]

    def keys(self) -> list[Key]:
        """The keys for files."""
        return [
            Key.single("O", "open more files, beside those that are open", self._prompt_for_more),
            Key.single("u", "close the files, and go back to the example", self._close_files),
            Key.single(
                "r",
                "read the files again, and compute what was cancelled",
                self._lab.analyses.forget,
            ),
        ]

    def tick(self, seconds: float) -> None:
        reading = self._lab.reading()
        if isinstance(reading, Ready):
            self._last_good = self.choice
            if self.choice in self._refused:
                self._refused.remove(self.choice)  # the file has been mended
            if self._announce_files and self.files:
                self._host.notify(self._lab.understood())
            self._announce_files = False
        elif isinstance(reading, Failed) and reading.error and self.choice != self._last_good:
            self._take_back(reading.error)

    def wake(self) -> None:
        """There is no work besides the lab's analyses."""

    def save_results(self, folder: Path) -> None:
        """Analyses are computed again from the files."""

    def restore_results(self, folder: Path) -> None:
        """Analyses are computed again from the files."""

    def _take_back(self, error: Exception) -> None:
        refused = self.choice
        self._refused.append(refused)
        self.adopt(self._last_good)
        self._announce_files = False
        if isinstance(error, InputError) and not isinstance(error, AmbiguousInput):
            raise error

        def retry(option: str, value: str) -> None:
            self.adopt(refused.changed(**{option: value}))

        self._host.show_error(error, retry)

    def _changed_among(self, names: Collection[str]) -> dict[str, Any]:
        return {name: value for name, value in self.params.changed().items() if name in names}

    def _prompt_for_more(self) -> None:
        add = partial(self.open, more=True)
        self._host.prompt("Add files", self._definition.open_hint, "", add, files=True)

    def _close_files(self) -> None:
        self.load(Settings({"files": ()}))

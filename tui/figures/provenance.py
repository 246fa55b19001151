"""Where an export came from, so that it can be made again."""

import os
import shlex
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.base.seeds import Seeded
from engine.base.settings import Settings
from engine.files.settings_file import format_settings
from engine.version import VERSION
from tui.base.sent_files import keep_sent_files
from tui.base.style import TerminalStyle

SETTINGS_HEADER = "# Written by modtui with the CSV file of the same name. --config reads it.\n"


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """The command and the settings behind an export, and whether their work was finished."""

    command: tuple[str, ...] = ()
    """The words of a command that gives the same numbers, starting with "modtui"."""
    settings: Settings = field(default_factory=Settings)
    unfinished: str = ""
    """How far the work was, if it was not finished."""

    @property
    def seed(self) -> int:
        """The seed. Settings name it only where it is not the default."""
        return int(self.settings.values.get("seed", Seeded.seed))

    def description(self) -> str:
        """Lines for the metadata of a picture."""
        lines = [f"command: {self._command_line()}", f"seed: {self.seed}", f"version: {VERSION}"]
        if self.unfinished:
            lines.append(f"unfinished: {self.unfinished}")
        # The command may name a settings file that is changed or lost later.
        lines += ["settings:", *self._settings_text().splitlines()]
        return "\n".join(map(TerminalStyle().text, lines))

    def settings_file(self, warning: str = "") -> str:
        """The text of the TOML file that goes beside a CSV file."""
        import tomli_w

        record = {
            "command": self._command_line(),
            "version": VERSION,
            "finished": not self.unfinished,
        }
        if self.unfinished:
            record["unfinished"] = self.unfinished
        if warning:
            record["warning"] = warning
        return f"{SETTINGS_HEADER}{self._settings_text()}\n{tomli_w.dumps({'export': record})}"

    def file_names(self) -> list[str]:
        """The names of the user's files and stored runs, as a legend or a title may show them."""
        paths = [Path(word) for word in self.command if os.path.exists(word)]
        return [path.name for path in paths] + [path.stem for path in paths]

    def _command_line(self) -> str:
        return TerminalStyle().text(shlex.join(self.command))

    def _settings_text(self) -> str:
        values = {**self.settings.values, "seed": self.seed}
        text = format_settings(replace(self.settings, values=values))
        keep_sent_files(text)  # every export holds this text, and can be made again from it
        return text

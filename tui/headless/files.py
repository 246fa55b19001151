"""The files that a command writes. A command that is refused writes none of them."""

from pathlib import Path
from typing import Self

import click

from engine.base.errors import InputError, quoted
from engine.files.writing import check_writable
from tui.base.endings import check_ending, ending_of
from tui.figures.export import (
    Files,
    check_settings_beside,
    check_target,
    settings_path,
    write_files,
)


class OutputFiles:
    """Checks names before the work, and keeps the contents until the command ends.

    Some input can be refused only after a file has been read or a result is there. Writing last
    is the one rule that covers all such cases. An interrupted command still writes what it has.
    """

    def __init__(self, *, replace: bool) -> None:
        self._replace = replace
        self._claimed: set[Path] = set()
        self._waiting: list[Files] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _type: object, error: BaseException | None, _traceback: object) -> None:
        if not isinstance(error, InputError | click.UsageError):
            for files in self._waiting:
                write_files(files, replace=self._replace)

    @property
    def any_claimed(self) -> bool:
        """Whether the command is to write any file."""
        return bool(self._claimed)

    def claim_export(self, path: str) -> None:
        """Refuse a name that a figure could not be exported to."""
        check_target(path, replace=self._replace)
        self.claim(path, ending_of(path))

    def claim(self, path: str, ending: str) -> None:
        """Refuse a name that a file in the format of ``ending`` could not be written to."""
        check_ending(path, ending)
        check_writable(path, replace=self._replace)
        paths = [path]
        if ending == ".csv":
            check_settings_beside(path, replace=self._replace)
            paths.append(settings_path(path))
        for claimed in paths:
            real_path = check_writable(claimed, replace=True)
            if real_path in self._claimed:
                raise InputError(f"{quoted(claimed)} would be written twice; give different names")
            self._claimed.add(real_path)

    def add(self, files: Files) -> None:
        """Write these files when the command ends."""
        self._waiting.append(files)

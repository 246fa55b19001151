"""The folder that ``modtui reproduce --figures`` fills."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from engine.base.errors import InputError, RunError, os_reason, quoted
from engine.files.writing import check_writable
from tui.base.endings import check_folder_name
from tui.figures.export import Files, export_files
from tui.figures.kinds import Message
from tui.headless.output import Output
from tui.papers.request import PaperFigure, TitledFigure

FORMATS = ("pdf", "png", "svg")


class FigureFolder:
    """Is checked before any work, but made only when there are figures to put into it."""

    def __init__(self, path: str, file_format: str, papers: Iterable[str], output: Output) -> None:
        """Raises `InputError` if the figures of these papers could not be written there."""
        self._path = Path(os.path.expanduser(path))
        self._format = file_format
        self._output = output
        check_folder_name(path, "--figures", advice="--figure-format chooses the format")
        if not path.strip() or not os.path.lexists(self._path):
            check_writable(path)  # a new folder needs what a new file needs
            return
        if not self._path.is_dir():
            raise InputError(f"{quoted(path)} is not a folder; --figures needs one")
        if not os.access(self._path, os.R_OK | os.W_OK | os.X_OK):
            raise InputError(f"cannot write into {quoted(path)}: permission denied")
        for paper in papers:
            self._check_earlier_figures(paper)

    def save(self, paper: str, figures: Sequence[PaperFigure]) -> None:
        """Draw a paper's figures. They are written when the command ends."""
        files: Files = {}
        for figure in figures:
            path = self._path / f"{paper}-{figure.name}.{self._format}"
            files |= export_files(figure.figure, figure.title, str(path), self._output.provenance)
        try:
            self._path.mkdir(exist_ok=True)
        except OSError as error:
            raise RunError(f"cannot make {quoted(self._path)}: {os_reason(error)}") from None
        self._output.files.add(files)

    def _check_earlier_figures(self, paper: str) -> None:
        # Which figures there will be depends on the data, so any of this paper's is in the way.
        for path in sorted(self._path.glob(f"{paper}-*.{self._format}")):
            if not self._output.force:
                raise InputError(f"{quoted(path)} exists; choose another folder, or add --force")
            check_writable(path, replace=True)


def named_by_title(printed: Iterable[TitledFigure]) -> list[PaperFigure]:
    """The figures to write for a paper that has no layout of its own: those that are printed."""
    figures = []
    for number, (title, figure) in enumerate(printed, start=1):
        if not isinstance(figure, Message):
            words = re.findall("[a-z0-9]+", title.lower())[:4]
            figures.append(PaperFigure("-".join([str(number), *words]), title, figure))
    return figures

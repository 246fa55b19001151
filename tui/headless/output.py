"""What a command prints: results on stdout, progress and notes on stderr."""

import json
import math
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, Literal, TextIO

import click
from rich.console import Console
from rich.segment import Segment, Segments

from engine.base.errors import InputError
from engine.base.settings import Settings
from engine.base.statistics import Estimate
from engine.runtime.context import LastResults, RunContext
from engine.version import VERSION
from tui.base.signals import SIGNALLED
from tui.base.style import style_from_options
from tui.figures.draw import draw
from tui.figures.export import csv_files, export_files, figure_warnings, with_warnings
from tui.figures.kinds import Figure, Panels, Report, Table
from tui.figures.lines import Line, span, wrap
from tui.figures.panels import needed_height
from tui.figures.provenance import Provenance
from tui.figures.swatches import swatch_columns
from tui.headless.files import OutputFiles
from tui.headless.progress import ProgressMeter

# Rich's name for each colour depth.
_COLOUR_SYSTEMS: dict[str, Literal["truecolor", "256", "standard"]] = {
    "truecolor": "truecolor",
    "256": "256",
    "16": "standard",
}
_NARROWEST = 60
_WIDEST = 120
_PLOT_HEIGHT = 18
_PANEL_HEIGHT = 14
_UNLIMITED = 10**7


class Output:
    """Prints and exports as the shared options ask: the style, ``--json``, ``--export`` and so on.

    It is made inside a running command. Its JSON is printed and its files are written when that
    command ends, so the JSON has every note, and a command that is refused leaves neither.
    """

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.terminal = style_from_options(options)
        self.as_json = bool(options.get("as_json"))
        self.force = bool(options.get("force"))
        self.exports: tuple[str, ...] = options.get("exports", ())
        columns = shutil.get_terminal_size(fallback=(100, 24)).columns
        self.width = max(_NARROWEST, min(columns, _WIDEST))
        self._notes: list[str] = []
        self._memory: LastResults = {}
        self._warnings: list[str] = []
        self._document: dict[str, Any] | None = None
        self._reader_has_gone = False
        self._always_colour = options["colors"] != "auto"
        context = click.get_current_context()
        self.files = context.with_resource(OutputFiles(replace=self.force))
        # Resources end in reverse order, so a file that cannot be written costs no JSON.
        context.with_resource(self._printing_document())
        self.provenance = Provenance(command=("modtui", *(context.obj or ())))
        """What is recorded with every export. The context's object holds the typed words."""
        for path in self.exports:
            self.files.claim_export(path)
        self.tidy_path: str | None = options.get("tidy")
        if self.tidy_path:
            self.files.claim(self.tidy_path, ".csv")

    def console(self, stream: TextIO) -> Console:
        """Colours go to a terminal only, unless they were asked for."""
        system = None
        if stream.isatty() or self._always_colour:
            system = _COLOUR_SYSTEMS.get(self.terminal.depth)
        return Console(
            file=stream, color_system=system, no_color=False, highlight=False, markup=False
        )

    def lines(self, lines: Iterable[Line]) -> None:
        """Print lines, unless JSON was asked for."""
        if self.as_json or self._reader_has_gone:
            return
        segments = []
        for line in lines:
            segments += [*_trimmed(line), Segment.line()]
        try:
            self.console(sys.stdout).print(Segments(segments), crop=False, end="")
        except (BrokenPipeError, SystemExit):  # Rich turns the first into the second
            # The reader has gone, as after "| head". The files are still wanted.
            if not self.files.any_claimed:
                raise
            self._reader_has_gone = True

    def words(self, text: str, role: str = "text") -> None:
        """Print paragraphs."""
        self.lines(wrap(self.terminal, text, self.width, role))

    def figure(self, title: str, figure: Figure) -> None:
        """Print a figure at its natural size. In JSON, only its warnings appear, as notes."""
        if self.as_json:
            for warning in figure_warnings(figure):
                self.note_once(warning)
            return
        if heading := " · ".join(filter(None, (title, figure.state))):
            self.lines([[span(self.terminal, heading, "accent")]])
        # A drawing would cut the warning and the caption short, so they are printed separately.
        bare = replace(figure, caption="", warning="")
        width = self.width
        if isinstance(bare, Table):
            bare = replace(bare, chosen=None, illustration=None)
            if not swatch_columns(bare.rows[:1]):  # strips of colour stretch to any width
                width = _UNLIMITED
        if isinstance(bare, Panels) and bare.columns == 1:
            # Each part then gets its own natural size, and no table loses rows or columns.
            for part_title, part in bare.figures:
                self.figure(part_title, part)
        else:
            self.lines(draw(bare, width, _natural_height(bare, width), self.terminal).lines)
        if figure.warning:
            self.words(f"! {figure.warning}", "warn")
        if figure.caption:
            self.words(figure.caption, "good")
        self.lines([[]])

    def export(self, title: str, figure: Figure) -> None:
        """Write the files that ``--export`` names, with the warnings that `warn` was given."""
        figure = with_warnings(figure, self._warnings)
        for path in self.exports:
            self.files.add(export_files(figure, title, path, self.provenance))

    def save_csv(self, path: str, table: bytes, warning: str = "") -> None:
        """Write a CSV file. The settings beside it get its warning, and those of `warn`."""
        others = [other for other in self._warnings if other not in warning]
        self.files.add(
            csv_files(path, table, self.provenance, " ".join([warning, *others]).strip())
        )

    def record_settings(self, settings: Settings) -> None:
        """Name the settings that exports are to record."""
        self.provenance = replace(self.provenance, settings=settings)

    def document(self, **content: Any) -> None:
        """Give the content of the JSON document. It is printed at the end, if it was asked for."""
        if self.as_json:
            self._document = content

    @contextmanager
    def _printing_document(self) -> Iterator[None]:
        try:
            yield
        except (InputError, click.UsageError):
            self._document = None
            raise
        finally:
            if self._document is not None:
                document = {"version": VERSION, **self._document, "notes": self._notes}
                print(json.dumps(_as_json(document), allow_nan=False))
        if self._reader_has_gone:
            raise BrokenPipeError

    @contextmanager
    def working(self, threads: int | None) -> Iterator[RunContext]:
        """For an analysis, with its progress shown. Steps that are done are remembered."""
        with self.progress_meter() as meter:
            yield RunContext(threads, SIGNALLED, self._memory, meter.report)

    def progress_meter(self) -> ProgressMeter:
        """A bar on stderr if that is a terminal, and otherwise a line now and then."""
        console = self.console(sys.stderr) if sys.stderr.isatty() else None
        plain = self.terminal.ascii or self.terminal.depth == "none"
        return ProgressMeter(console, self.status, plain=plain)

    def warn(self, warning: str) -> None:
        """Give a note that limits what the result means. Exports carry it, whatever their view.

        An empty warning is no warning, and none is given twice.
        """
        if warning and warning not in self._warnings:
            self._warnings.append(warning)
            self.note_once(warning)

    def note_once(self, text: str) -> None:
        """Give as a note whatever part of a text the notes do not say yet."""
        # A figure joins several warnings, and a note may have a name in front of one.
        if any(text in note for note in self._notes):
            return
        for note in self._notes:
            text = text.replace(note, "")
        if text := text.strip("; \n"):
            self.note(text)

    def note(self, text: str) -> None:
        """Tell the user something about the result, on stderr and in the JSON document."""
        self._notes.append(text)
        self.status(text)

    def status(self, text: str) -> None:
        """Tell the user how the work is going, on stderr only."""
        with suppress(OSError):
            print(f"modtui: {self.terminal.text(text)}", file=sys.stderr)


def _natural_height(figure: Figure, width: int) -> int:
    """The lines that a figure gets in a command's output, which has no panel to limit it."""
    if isinstance(figure, Table) and swatch_columns(figure.rows[:1]):
        return len(figure.rows) + 2  # with more room, its rows would grow taller
    if isinstance(figure, Table | Report):
        return _UNLIMITED
    if isinstance(figure, Panels):
        return _panels_height(figure, width)
    return needed_height(figure, width) or _PLOT_HEIGHT


def _panels_height(panels: Panels, width: int) -> int:
    columns = panels.columns or 2
    heights = []
    for title, part in panels.figures:
        if isinstance(part, Panels):
            height = _panels_height(part, width // columns)
        else:
            height = needed_height(part, width // columns) or _PANEL_HEIGHT
        heights.append(height + 1 if title else height)
    return sum(max(heights[start : start + columns]) for start in range(0, len(heights), columns))


def _trimmed(line: Line) -> Line:
    """The line without the blanks at its end. Those with a background are part of a picture."""
    line = list(line)
    while line and not line[-1].text.strip(" "):
        style = line[-1].style
        if style and style.bgcolor:
            break
        line.pop()
    return line


def _as_json(value: Any) -> Any:
    """JSON's own types, with null for what is undefined."""
    if hasattr(value, "tolist"):  # a numpy array or number
        value = value.tolist()
    if isinstance(value, Estimate):
        value = {"value": value.value, "se": value.error}
    if isinstance(value, dict):
        return {str(key): _as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value

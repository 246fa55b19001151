"""What a command prints: results on stdout, progress and notes on stderr."""

import json
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, Literal, Self, TextIO

import click
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn
from rich.segment import Segment, Segments

from engine.base.settings import Settings
from engine.base.statistics import Estimate
from engine.kernels.status import compiling
from engine.runtime.context import LastResults, RunContext
from engine.version import VERSION
from tui.base.signals import SIGNALLED
from tui.base.style import style_from_options
from tui.figures.draw import draw
from tui.figures.export import csv_files, export_files
from tui.figures.kinds import Bars, Figure, Message, Panels, Report, Table
from tui.figures.lines import Line, span, wrap
from tui.figures.provenance import Provenance
from tui.figures.swatches import swatch_columns
from tui.headless.files import OutputFiles
from tui.labkit.curves import Curves
from tui.labkit.exporting import tidy_csv, unfinished_work

_SYSTEMS: dict[str, Literal["truecolor", "256", "standard"]] = {
    "truecolor": "truecolor",
    "256": "256",
    "16": "standard",
}
_LOG_SECONDS = 30
_UNLIMITED = 10**7


class Output:
    """Reads the shared options: the look, ``--json``, ``--export`` and ``--force``."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.terminal = style_from_options(options)
        self.as_json = bool(options.get("as_json"))
        self.force = bool(options.get("force"))
        self.exports: tuple[str, ...] = options.get("exports", ())
        self.width = max(60, min(shutil.get_terminal_size((100, 24)).columns, 120))
        self._notes: list[str] = []
        self._memory: LastResults = {}
        self._warnings: set[str] = set()
        self._always_colour = options["colors"] != "auto"
        context = click.get_current_context()
        self.files = context.with_resource(OutputFiles(replace=self.force))
        self.provenance = Provenance(command=("modtui", *(context.obj or ())))
        """What is recorded with every export. The context's object holds the typed words."""
        for path in self.exports:
            self.files.claim_export(path)
        self._tidy_path: str | None = options.get("tidy")
        if self._tidy_path:
            self.files.claim(self._tidy_path, ".csv")

    def console(self, stream: TextIO) -> Console:
        """Colours go to a terminal only, unless they were asked for."""
        coloured = stream.isatty() or self._always_colour
        system = _SYSTEMS.get(self.terminal.depth) if coloured else None
        return Console(
            file=stream, color_system=system, no_color=False, highlight=False, markup=False
        )

    def lines(self, lines: Iterable[Line]) -> None:
        """Print lines, unless JSON was asked for."""
        if not self.as_json:
            segments = [part for line in lines for part in (*_trimmed(line), Segment.line())]
            self.console(sys.stdout).print(Segments(segments), crop=False, end="")

    def words(self, text: str, role: str = "text") -> None:
        """Print paragraphs."""
        self.lines(wrap(self.terminal, text, self.width, role))

    def figure(self, title: str, figure: Figure) -> None:
        """Print a figure at its natural size, with all of its caption."""
        if self.as_json:
            return
        width, height = self.width, 18
        if isinstance(figure, Table):
            width, height, figure = _UNLIMITED, _UNLIMITED, replace(figure, chosen=None)
            if swatch_columns(figure.rows[:1]):
                width = self.width  # its pictures stretch to any width
        elif isinstance(figure, Bars):
            height = len(figure.labels) + 1
        elif isinstance(figure, Panels):
            height = 14 * -(-len(figure.figures) // 2)
        elif isinstance(figure, Report):
            height = _UNLIMITED
        elif isinstance(figure, Message):
            height = 4
        heading = " · ".join(filter(None, (title, figure.state)))
        self.lines([[span(self.terminal, heading, "accent")]] * bool(heading))
        self.lines(draw(replace(figure, caption=""), width, height, self.terminal).lines)
        self.words(figure.caption + "\n" * bool(figure.caption), "good")

    def export(self, title: str, figure: Figure) -> None:
        """Write the files that ``--export`` names."""
        for path in self.exports:
            self.files.add(export_files(figure, title, path, self.provenance))

    def export_sweep(self, title: str, figure: Figure, curves: Curves) -> None:
        """Write the files that ``--export`` and ``--tidy`` name, and mark an unfinished sweep."""
        self.provenance = replace(self.provenance, unfinished=unfinished_work(curves))
        self.export(title, figure)
        if self._tidy_path:
            self.save_csv(self._tidy_path, tidy_csv(curves))

    def save_csv(self, path: str, table: bytes) -> None:
        """Write a CSV file, with the settings beside it."""
        self.files.add(csv_files(path, table, self.provenance))

    def record_settings(self, settings: Settings) -> None:
        """Name the settings that exports are to record."""
        self.provenance = replace(self.provenance, settings=settings)

    def document(self, **content: Any) -> None:
        """Print the JSON document, if it was asked for, with the notes given so far."""
        if self.as_json:
            document = {"version": VERSION, **content, "notes": self._notes}
            print(json.dumps(_plain(document), allow_nan=False))

    @contextmanager
    def working(self, threads: int | None) -> Iterator[RunContext]:
        """For an analysis, with its progress shown. Steps that are done are remembered."""
        with ProgressMeter(self, "") as meter:
            yield RunContext(threads, SIGNALLED, self._memory, meter.report)

    def warn(self, warning: str) -> None:
        """Give a figure's warning as a note, unless it is empty or has been given already."""
        if warning and warning not in self._warnings:
            self._warnings.add(warning)
            self.note(warning)

    def note(self, text: str) -> None:
        """Tell the user something about the result, on stderr and in the JSON document."""
        self._notes.append(text)
        self.status(text)

    def status(self, text: str) -> None:
        """Tell the user how the work is going, on stderr only."""
        with suppress(OSError):
            print(f"modtui: {self.terminal.text(text)}", file=sys.stderr)


class ProgressMeter:
    """A progress bar with the time left; in a log file, a line now and then."""

    def __init__(self, output: Output, what: str) -> None:
        self._output, self._what = output, what
        self._first: tuple[float, int] | None = None
        self._due = time.monotonic() + 2
        self._bar: Progress | None = None
        if sys.stderr.isatty():
            plain = output.terminal.ascii or output.terminal.depth == "none"
            columns = [*[BarColumn()] * (not plain), TextColumn("{task.description}", markup=False)]
            self._bar = Progress(
                *columns, console=output.console(sys.stderr), transient=True, auto_refresh=False
            )
            self._task, self._plain, self._due = self._bar.add_task(""), plain, 0

    def __enter__(self) -> Self:
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            with suppress(OSError):
                self._bar.stop()

    @property
    def due(self) -> bool:
        """Whether it is time for an update."""
        return time.monotonic() >= self._due

    def report(self, what: str, done: int, total: int) -> None:
        """Show how far one of several stages is."""
        if what != self._what or (self._first and done < self._first[1]):
            self._what, self._first = what, None
        if self.due:
            self.update(done, total)

    def update(self, done: int, total: int) -> None:
        """Show how far the work is."""
        now = time.monotonic()
        words = f"{done:,} of {total:,} {self._what}"
        if compiling() or self._first is None:
            self._first = (now, done)
            words += ", compiling kernels (first use only)" * compiling()
        elif done > self._first[1]:
            left = round((now - self._first[0]) * (total - done) / (done - self._first[1]))
            words += f", {left // 3600}:{left // 60 % 60:02}:{left % 60:02} left"
        if self._bar:
            filled = 30 * done // max(total, 1)
            bar = f"[{'#' * filled:<30}] " * self._plain
            with suppress(OSError):
                self._bar.update(
                    self._task, completed=done, total=total, description=bar + words, refresh=True
                )
        else:
            self._output.status(words)
        self._due = now + (0.1 if self._bar else _LOG_SECONDS)


def _trimmed(line: Line) -> Line:
    while line and not line[-1].text.strip(" ") and not (line[-1].style and line[-1].style.bgcolor):
        line = line[:-1]
    return line


def _plain(value: Any) -> Any:
    """JSON's own types, with null for what is undefined."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Estimate):
        value = {"value": value.value, "se": value.error}
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and value - value != 0 else value

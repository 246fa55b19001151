"""Saves a figure as CSV, PDF, PNG or SVG, together with its provenance."""

import csv
import io
import logging
import math
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from engine.base.errors import InputError, quoted
from engine.files.writing import check_writable, write_bytes
from tui.base.endings import ending_of
from tui.base.style import TerminalStyle
from tui.figures.csv_rows import figure_rows
from tui.figures.kinds import Figure, Message, Panels
from tui.figures.provenance import SETTINGS_HEADER, Provenance

ENDINGS = (".csv", ".pdf", ".png", ".svg")

Files = dict[str, bytes]
"""The content of each file to write, by its path."""

_FORMULA_STARTS = ("=", "+", "-", "@")


def check_target(path: str, *, replace: bool = False) -> None:
    """Refuse a name that `export` could not write."""
    if ending_of(path) not in ENDINGS:
        raise InputError(f"{quoted(path)} must end in .pdf, .png, .svg or .csv")
    check_writable(path, replace=replace)
    if ending_of(path) == ".csv":
        check_settings_beside(path, replace=replace)


def export(
    figure: Figure,
    title: str,
    path: str,
    provenance: Provenance | None = None,
    *,
    replace: bool = False,
) -> None:
    """Write the figure in the format that the name ends in."""
    check_target(path, replace=replace)
    write_files(export_files(figure, title, path, provenance or Provenance()), replace=replace)


def export_files(figure: Figure, title: str, path: str, provenance: Provenance) -> Files:
    """What `export` writes: a picture, or a CSV file and its settings."""
    if isinstance(figure, Message):
        raise InputError(f"there is nothing to export: {figure.text}")
    if ending_of(path) == ".csv":
        table = to_csv(figure_rows(figure)).encode()
        return csv_files(path, table, provenance, warning=" ".join(figure_warnings(figure)))
    if provenance.unfinished:
        warning = f"Unfinished: {provenance.unfinished}.\n{figure.warning}".strip()
        figure = replace(figure, warning=warning)
    # Their remarks on caches and fonts would land in the middle of the app's screen.
    for library in ("matplotlib", "fontTools"):
        logging.getLogger(library).setLevel(logging.ERROR)
    # matplotlib takes longer to import than many commands run.
    from tui.figures.picture.document import render

    return {path: render(figure, title, ending_of(path).lstrip("."), provenance)}


def figure_warnings(figure: Figure) -> list[str]:
    """The warnings of a figure and of its panels, each once."""
    warnings = [figure.warning]
    if isinstance(figure, Panels):
        for _, part in figure.figures:
            warnings += figure_warnings(part)
    return [warning for warning in dict.fromkeys(warnings) if warning]


def with_warnings(figure: Figure, warnings: Iterable[str]) -> Figure:
    """The figure with more warnings, except those that it gives already, in more or fewer words."""
    own = figure_warnings(figure)
    lines = [figure.warning]
    for warning in warnings:
        if not any(warning in given or given in warning for given in own):
            lines.append(warning)
    return replace(figure, warning="\n".join(lines).strip())


def csv_files(path: str, table: bytes, provenance: Provenance, warning: str = "") -> Files:
    """A CSV file, and the settings file that goes beside it."""
    settings = provenance.settings_file(warning).encode(errors="backslashreplace")
    return {path: table, settings_path(path): settings}


def settings_path(csv_path: str) -> str:
    """The settings of x.csv are x.csv.toml, since x.toml may well be the user's own input."""
    return f"{csv_path}.toml"


def check_settings_beside(csv_path: str, *, replace: bool = False) -> None:
    """Refuse a CSV file whose settings could not be written beside it."""
    path = settings_path(csv_path)
    check_writable(path, replace=replace or _is_settings_of_a_csv(path))


def write_files(files: Files, *, replace: bool = False) -> None:
    """Write each file whole. Settings that a deleted CSV file left behind are replaced."""
    for path, content in files.items():
        is_beside_csv = path in map(settings_path, files)
        write_bytes(
            path, content, replace=replace or (is_beside_csv and _is_settings_of_a_csv(path))
        )


def to_csv(rows: Iterable[Sequence[Any]]) -> str:
    """CSV with an empty cell for what is undefined, and no cell that a spreadsheet would run."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _is_settings_of_a_csv(path: str) -> bool:
    path = os.path.expanduser(path)
    if os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as file:
            return file.read(len(SETTINGS_HEADER)) == SETTINGS_HEADER.encode()
    return False


def _cell(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, str):
        value = TerminalStyle().text(value)
        if value.lstrip().startswith(_FORMULA_STARTS) and not _is_number(value):
            return "'" + value
    return value


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False

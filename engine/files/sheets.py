"""A sheet of an Excel workbook, as tab-separated text for the reader of tables."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from engine.base.errors import AmbiguousInput, InputError, quoted, unknown_name_error
from engine.base.parameters import format_value
from engine.files.table import MAX_CELLS
from engine.files.text import normalised

Sheets = dict[str, Callable[[], Iterable[Sequence[Any]]]]
_LEAST_FOR_DATA = 4


def sheet_text(data: bytes, name: str, wanted: str) -> tuple[str, str]:
    """The text of the chosen sheet, or of the only one with a table; and a note."""
    sheets = _new_sheets(data, name) if data.startswith(b"PK") else _old_sheets(data)
    if wanted and wanted not in sheets:
        raise unknown_name_error(f"sheet of {name}", wanted, list(sheets))
    filled = [wanted] if wanted else [key for key in sheets if _has_table(sheets[key]())]
    filled = filled or list(sheets)[:1]
    if len(filled) > 1:
        raise AmbiguousInput(f"{name} has tables on {len(filled)} sheets", "variable", filled)
    return "\n".join(_lines(sheets[filled[0]](), name)), f"sheet {quoted(filled[0])}"


def _new_sheets(data: bytes, name: str) -> Sheets:
    import openpyxl

    if not any(
        entry.startswith("xl/workbook.xml")
        for entry in zipfile.ZipFile(io.BytesIO(data)).namelist()
    ):
        raise InputError(
            f"{name} is an office document but no Excel workbook; save it as .xlsx or .csv"
        )
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # writers state them wrongly
    return {s.title: partial(s.iter_rows, values_only=True) for s in book.worksheets}


def _old_sheets(data: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, ragged_rows=True, logfile=io.StringIO())
    return {s.name: partial(_old_rows, s) for s in book.sheets()}


def _old_rows(sheet: Any) -> Iterator[Sequence[Any]]:
    return map(sheet.row_values, range(sheet.nrows))


def _has_table(rows: Iterable[Sequence[Any]]) -> bool:
    """Sheets of notes have one column of text."""
    cells = 0
    for row, _ in zip(rows, range(200), strict=False):
        filled = [cell for cell in row if cell not in (None, "")]
        cells += (
            len(filled) if len(filled) > 1 or not all(isinstance(c, str) for c in filled) else 0
        )
    return cells >= _LEAST_FOR_DATA


def _lines(rows: Iterable[Sequence[Any]], name: str) -> list[str]:
    table, width = [], 0
    for row in rows:
        table.append("\t".join(map(_cell, row)).rstrip("\t"))
        width = max(width, table[-1].count("\t") + 1)
        if len(table) * width > MAX_CELLS:
            raise InputError(f"{name} has more cells than the limit of {MAX_CELLS:,}")
    return [line + "\t" * (width - 1 - line.count("\t")) for line in table]


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return (
            "" if value is None else format_value(int(value) if isinstance(value, bool) else value)
        )
    text = " ".join(normalised(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text

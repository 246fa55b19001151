"""Turns a sheet of an Excel workbook into tab-separated text, for the reader of text tables."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from engine.base.errors import AmbiguousInput, InputError, quoted, unknown_name_error
from engine.base.parameters import format_value
from engine.files.table import check_cells
from engine.files.text import normalised

SheetRows = Iterable[Sequence[object]]
Sheets = dict[str, Callable[[], SheetRows]]
"""For each sheet's title, a function that reads its rows from the top."""

_MIN_CELLS_OF_TABLE = 4
_INSPECTED_ROWS = 200


def sheet_text(data: bytes, name: str, wanted: str) -> tuple[str, str]:
    """The text of the wanted sheet, or else of the only one with a table, and a note naming it."""
    sheets = _open_workbook(data, name)
    title = _choose_sheet(sheets, name, wanted)
    lines = _tab_separated_lines(sheets[title](), name)
    return "\n".join(lines), f"sheet {quoted(title)}"


def _open_workbook(data: bytes, name: str) -> Sheets:
    if data.startswith(b"PK"):  # an .xlsx file is a zip
        return _xlsx_sheets(data, name)
    return _xls_sheets(data)


def _xlsx_sheets(data: bytes, name: str) -> Sheets:
    import openpyxl

    entries = zipfile.ZipFile(io.BytesIO(data)).namelist()
    if not any(entry.startswith("xl/workbook.xml") for entry in entries):
        raise InputError(
            f"{name} is an office document but not an Excel workbook; save it as .xlsx or .csv"
        )
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets: Sheets = {}
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state the wrong size
        sheets[sheet.title] = partial(sheet.iter_rows, values_only=True)
    return sheets


def _xls_sheets(data: bytes) -> Sheets:
    import xlrd

    # Without a log file of its own, xlrd prints warnings on standard output.
    book = xlrd.open_workbook(file_contents=data, ragged_rows=True, logfile=io.StringIO())
    return {sheet.name: partial(_xls_rows, sheet) for sheet in book.sheets()}


def _xls_rows(sheet: Any) -> Iterator[Sequence[object]]:
    return map(sheet.row_values, range(sheet.nrows))


def _choose_sheet(sheets: Sheets, name: str, wanted: str) -> str:
    if wanted:
        if wanted not in sheets:
            raise unknown_name_error(f"sheet of {name}", wanted, list(sheets))
        return wanted
    titles = [title for title, read_rows in sheets.items() if _has_table(read_rows())]
    if len(titles) > 1:
        raise AmbiguousInput(f"{name} has tables on {len(titles)} sheets", "variable", titles)
    if titles:
        return titles[0]
    return next(iter(sheets))


def _has_table(rows: SheetRows) -> bool:
    """Whether a sheet holds more than notes, which have one cell of text in a row.

    >>> _has_table([["Notes"], ["Scanned in May"], ["by the lab"], ["next door"]])
    False
    >>> _has_table([["a", "b"], ["b", "c"]])
    True
    """
    data_cells = 0
    for row in islice(rows, _INSPECTED_ROWS):
        filled = [cell for cell in row if cell not in (None, "")]
        is_note = len(filled) == 1 and isinstance(filled[0], str)
        if not is_note:
            data_cells += len(filled)
    return data_cells >= _MIN_CELLS_OF_TABLE


def _tab_separated_lines(rows: SheetRows, name: str) -> list[str]:
    """A line for each row. All have as many cells as the widest."""
    lines = []
    most_tabs = 0
    for row in rows:
        line = "\t".join(map(_cell_text, row)).rstrip("\t")
        lines.append(line)
        most_tabs = max(most_tabs, line.count("\t"))
        check_cells(len(lines) * (most_tabs + 1), name)
    return [line + "\t" * (most_tabs - line.count("\t")) for line in lines]


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(int(value))
    if not isinstance(value, str):
        return format_value(value)
    # A tab or a line break inside a cell would split it.
    text = " ".join(normalised(value).split())
    if '"' in text:
        return '"' + text.replace('"', '""') + '"'
    return text

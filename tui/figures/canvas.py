"""A grid of characters that knows where the data are, so that labels can keep clear of them."""

from collections.abc import Iterable

from rich.cells import cell_len
from rich.style import Style

from tui.figures.lines import Cell, Line, from_cells

EMPTY: Cell = (" ", None)


class Canvas:
    """Cells by row and column, counted from the top left."""

    def __init__(self, rows: int, columns: int, fill: Cell = EMPTY) -> None:
        self.rows = rows
        self.columns = columns
        self.cells = [[fill] * columns for _ in range(rows)]
        self._taken: set[tuple[int, int]] = set()

    def put(self, row: int, column: int, cell: Cell) -> None:
        """Draw something that no label may cover."""
        self.cells[row][column] = cell
        self._taken.add((row, column))

    def put_behind(self, row: int, column: int, cell: Cell) -> None:
        """Draw a guide line. It gives way to data and to labels."""
        if (row, column) not in self._taken:
            self.cells[row][column] = cell

    def write(self, text: str, style: Style, starts: Iterable[tuple[int, int]]) -> bool:
        """Write text from the first row and column where it covers nothing. False if none does."""
        width = cell_len(text)
        for row, column in starts:
            if self._is_free(row, range(column, column + width)):
                # The text goes whole into its first cell, since a character may be two cells wide.
                for offset in range(width):
                    self.put(row, column + offset, ("", style))
                self.put(row, column, (text, style))
                return True
        return False

    def write_centred(self, text: str, style: Style, column: int) -> bool:
        """Write a label around a column of the first row, if a space remains on both sides."""
        width = cell_len(text)
        start = max(0, min(column - (width - 1) // 2, self.columns - width))
        if (0, start - 1) in self._taken or (0, start + width) in self._taken:
            return False
        return self.write(text, style, [(0, start)])

    def lines(self) -> list[Line]:
        """The finished rows."""
        return [from_cells(row) for row in self.cells]

    def _is_free(self, row: int, columns: range) -> bool:
        if not (0 <= row < self.rows and 0 <= columns.start < columns.stop <= self.columns):
            return False
        return not any((row, column) in self._taken for column in columns)

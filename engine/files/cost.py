"""The memory that reading a file takes.

That is known only bit by bit: first the file's size, then its unpacked size and its format, then
its number of cells or links. So a reader asks again before each stage.
"""

from engine.files.signatures import Format
from engine.runtime.limits import MIB
from engine.runtime.memory import require_memory

_NEGLIGIBLE_BYTES = 4 * MIB

# What a parser takes for each byte of a file. Formats that can hold compressed arrays ask again
# when they know the unpacked size.
_BYTES_PER_BYTE = {
    Format.GML: 23,
    Format.JSON: 18,
    Format.GRAPHML: 9,
    Format.GEXF: 9,
    Format.MATRIX_MARKET: 3,
    Format.EXCEL: 24,
    Format.EDF: 10,
}
# Any other text is split into lines and cells.
_BYTES_PER_LINE = 190
_BYTES_PER_CELL = 14
_BYTES_PER_CHARACTER = 3


def require_for_reading(size: float, name: str) -> None:
    """Refuse a stage of reading a file that needs this many bytes. ``name`` is quoted already."""
    if size > _NEGLIGIBLE_BYTES:
        require_memory(size, f"reading {name}")


def parsing_bytes(file_format: Format, data: bytes, text: str) -> int:
    """An estimate of what the parser takes, for a binary file's ``data`` or another's ``text``."""
    if file_format in _BYTES_PER_BYTE:
        return _BYTES_PER_BYTE[file_format] * len(data or text)
    if data:
        return len(data)
    lines = text.count("\n")
    # Spaces may only pad the cells, and are then many.
    delimiters = text.count(",") + text.count(";") + text.count("\t")
    if not delimiters:
        delimiters = text.count(" ") - text.count("  ")
    return (
        _BYTES_PER_LINE * lines
        + _BYTES_PER_CELL * (lines + delimiters)
        + _BYTES_PER_CHARACTER * len(text)
    )

"""Notes on the reading options that had no effect on a file.

They are not refused, because one set of options may serve files of several kinds.
"""

from collections.abc import Collection

from engine.files.options import FileOptions, NetworkOptions
from engine.files.signatures import SERIES_FORMATS, Format

_PURPOSES = {
    "variable": "files with several arrays, sheets or relations",
    "stack": "three-dimensional arrays",
    "member": "zip files",
    "header": "tables in text or in a sheet",
    "decimal": "tables in text or in a sheet",
    "encoding": "text files",
    "time": "series in a table or an array",
    "drop": "time series",
    "layout": "networks in a table or an array",
    "direction": "networks",
    "columns": "edge lists in a table",
    "keep": "edge lists in a table",
    "weight": "links with columns or attributes",
    "numbering": "a partition file that numbers the nodes of a list of links",
}
_TABLE_FORMATS = (Format.TEXT, Format.EXCEL)
_FORMATS_WITH_CELLS = (*_TABLE_FORMATS, Format.KONECT, Format.UCI_EEG, Format.OPENBCI)


def notes_on_unused(options: FileOptions, unused: Collection[str]) -> tuple[str, ...]:
    """A note for each of some options that was given. They are named as their fields are."""
    notes = []
    for name, parameter in options.declarations().items():
        if name in unused and getattr(options, name) != parameter.default:
            notes.append(f"--{name} had no effect: it is for {_PURPOSES[name]}")
    return tuple(notes)


def unused_by_format(file_format: Format, *, has_arrays: bool, is_text: bool) -> set[str]:
    """The options that mean nothing for a format, whatever the file holds."""
    unused = set()
    if not has_arrays:
        unused.add("stack")
        if file_format not in (Format.EXCEL, Format.UCINET):
            unused.add("variable")
    if file_format not in (*_TABLE_FORMATS, Format.OPENBCI):
        unused.add("header")
    if file_format not in _FORMATS_WITH_CELLS:
        unused.add("decimal")
    if not is_text:
        unused.add("encoding")
    if file_format in SERIES_FORMATS:
        unused.add("time")
    return unused


def unused_by_network(
    options: NetworkOptions, file_format: Format, used: Collection[str], *, has_arrays: bool
) -> set[str]:
    """The options that a network had no use for. ``used`` names those that its reader took."""
    unused = {"drop", "columns", "keep", "weight", "numbering"}.difference(used)
    if options.weight == "none":
        unused.discard("weight")  # the weights of any network can be ignored
    if not has_arrays and file_format not in _TABLE_FORMATS:
        unused.add("layout")
    return unused


UNUSED_BY_SERIES = ("layout", "direction", "columns", "keep", "weight", "numbering")

"""Opens a data file: unpacks it, decodes it and recognises its format, whatever its name."""

from __future__ import annotations

import os
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from engine.base.errors import InputError, quoted
from engine.files import arrays
from engine.files.arrays import Arrays
from engine.files.cost import parsing_bytes, require_for_reading
from engine.files.hdf5 import read_hdf5
from engine.files.netcc import read_netcc
from engine.files.options import FileOptions
from engine.files.raw import MAX_BYTES, Origin, header_of, read_bytes
from engine.files.rows import TextRows, split_rows
from engine.files.sheets import sheet_text
from engine.files.signatures import SERIES_FORMATS, Format, binary_format, text_format
from engine.files.table import Table
from engine.files.text import decode
from engine.files.text_table import find_table
from engine.files.unread_formats import refuse_unread_format
from engine.files.unused_options import notes_on_unused, unused_by_format
from engine.runtime.cancel import Stop
from engine.runtime.isolated_call import SubprocessDied, call_in_subprocess
from engine.runtime.memory import HELPER_BYTES, wait_for_memory

T = TypeVar("T")
Options = TypeVar("Options", bound=FileOptions)

_ARRAY_READERS = {
    Format.NPY: arrays.read_npy,
    Format.NPZ: arrays.read_user_npz,
    Format.MATLAB: arrays.read_mat,
    Format.HDF5: read_hdf5,
}
_SMALL_FILE_BYTES = 2**16
_GLANCE_BYTES = 2000
_COPIES_WHILE_DECODING = 2
_GUESSED_BYTES_PER_BYTE = 25
"""Decides only how many files are read at once. The helper makes the real estimates."""
# Printable ASCII that cannot be XML (<), GML ([) or Matrix Market (% at the start), which
# would go to a compiled parser.
_PLAIN_TEXT = re.compile(rb"(?!%)[\t\n\r -;=-Z_a-~]*")


@dataclass(frozen=True)
class Content:
    """A file, unpacked and decoded. A binary format has `data`, and any other has `text`."""

    name: str
    """The file's name, already quoted for messages."""
    format: Format
    data: bytes
    text: str
    notes: tuple[str, ...]
    options: FileOptions
    origin: Origin

    @property
    def has_arrays(self) -> bool:
        """Whether the format is one of named arrays, which `arrays` reads."""
        return self.format in _ARRAY_READERS or self.format == Format.NETCC

    def arrays(self) -> Arrays:
        """The file's variables, by name."""
        return self._variables

    @cached_property
    def _variables(self) -> Arrays:
        if self.format == Format.NETCC:
            return read_netcc(self.text, self.name)
        return _ARRAY_READERS[self.format](self.data, self.name)

    def table(self, wanted: str) -> Table:
        """The table of a text file or a workbook. ``wanted`` is as for `rows`."""
        return find_table(self.rows(wanted))

    def rows(self, wanted: str) -> TextRows:
        """The lines of a text file or a workbook that may hold data.

        ``wanted`` says what the caller is looking for, such as "a network", for the message
        about any other format.
        """
        if self.format == Format.EXCEL:
            text, note = sheet_text(self.data, self.name, self.options.variable)
            delimiter = "\t" if "\t" in text else ""
            rows = split_rows(text, self.name, self.options, delimiter)
            return replace(rows, notes=(note,), is_sheet=True)
        if self.format != Format.TEXT:
            raise InputError(
                f"{self.name} is in {self.format} format, which cannot be read as {wanted}; "
                "save the data as a table, such as CSV"
            )
        return split_rows(self.text, self.name, self.options)


def open_content(path: str, options: FileOptions, limit: int = MAX_BYTES) -> Content:
    """Read a file of at most ``limit`` bytes, and recognise its format."""
    name = quoted(path)
    header = header_of(path)
    if header and os.path.isfile(header):
        raise InputError(f"{name} is part of a recording; open its header, {quoted(header)}")
    raw = read_bytes(path, limit, options.member)
    if not raw.data:
        raise InputError(f"{name} is empty")
    refuse_unread_format(raw.data, name)
    content = Content(
        name=name,
        format=binary_format(raw.data) or Format.TEXT,
        data=raw.data,
        text="",
        notes=raw.notes,
        options=options,
        origin=raw.origin,
    )
    if content.format != Format.TEXT:
        return content
    require_for_reading(_COPIES_WHILE_DECODING * len(raw.data), name)
    text, decoding_notes = decode(raw.data, name, options.encoding)
    notes = raw.notes + decoding_notes
    return replace(content, format=text_format(text), data=b"", text=text, notes=notes)


def looks_like_eeg(path: str) -> bool:
    """A quick guess from the first bytes. It only decides the tab in which a file opens."""
    try:
        if not os.path.isfile(path):
            return False
        with open(path, "rb") as file:
            head = file.read(_GLANCE_BYTES)
        if head.startswith(b"\x1f\x8b"):
            gzip_stream = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)
            head = gzip_stream.decompress(head, _GLANCE_BYTES)
    except (OSError, ValueError, zlib.error):
        return False
    # These words stand in the trial files of the UCI EEG Database, and in its CSV copies.
    if b" chan 0" in head or b"sensor value" in head:
        return True
    file_format = binary_format(head) or text_format(head.decode("utf-8-sig", "replace"))
    return file_format in SERIES_FORMATS or path.endswith(".set")


def guarded(
    reader: Callable[[Content, Options], T], path: str, options: Options, stop: Stop = None
) -> T:
    """Open a file and return ``reader(content, options)``, so that no parser can do harm.

    Compiled parsers hold the GIL, and some crash on a damaged file. So the call is made in a
    subprocess, unless the file is small and plain text. Whatever a parser raises becomes an
    `InputError`.
    """
    if _is_small_text(path):
        return _open_and_read(reader, path, options)
    guess = HELPER_BYTES
    with suppress(OSError, ValueError):  # the reader will say what is wrong with the name
        guess += _GUESSED_BYTES_PER_BYTE * os.path.getsize(os.path.expanduser(path))
    try:
        with wait_for_memory(guess, stop):
            return call_in_subprocess(
                _read_in_folder, os.getcwd(), reader, path, options, stop=stop
            )
    except SubprocessDied as error:
        raise InputError(f"cannot read {quoted(path)}, which may be damaged: {error}") from None


def _is_small_text(path: str) -> bool:
    try:
        if not os.path.isfile(path) or os.path.getsize(path) >= _SMALL_FILE_BYTES:
            return False
        with open(path, "rb") as file:
            return _PLAIN_TEXT.fullmatch(file.read()) is not None
    except (OSError, ValueError):
        return False


def _read_in_folder(
    folder: str, reader: Callable[[Content, Options], T], path: str, options: Options
) -> T:
    # A subprocess is reused, and its parent may have changed folder since it started.
    os.chdir(folder)
    return _open_and_read(reader, path, options)


def _with_notes_on_options(content: Content) -> Content:
    is_text = not content.data
    unused = unused_by_format(content.format, has_arrays=content.has_arrays, is_text=is_text)
    if not content.origin.member:
        unused.add("member")
    return replace(content, notes=(*content.notes, *notes_on_unused(content.options, unused)))


def _open_and_read(reader: Callable[[Content, Options], T], path: str, options: Options) -> T:
    content = open_content(path, options)
    require_for_reading(parsing_bytes(content.format, content.data, content.text), content.name)
    content = _with_notes_on_options(content)
    try:
        return reader(content, options)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has its own exceptions for a damaged file
        # igraph puts its source line before the reason, and an error code after it.
        reason = re.sub(r"^Error at \S+ |\s*--.*", "", str(error)) or type(error).__name__
        raise InputError(
            f"{content.name} is not a valid {content.format} file: {quoted(reason, 140)}"
        ) from None

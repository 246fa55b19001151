"""Opens a data file and says what it is, by its content and never by its name."""

from __future__ import annotations

import os
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from engine.base.errors import InputError, quoted
from engine.files import arrays
from engine.files.options import FileOptions
from engine.files.raw import MAX_BYTES, read_bytes
from engine.files.sheets import sheet_text
from engine.files.table import Table, parse_table
from engine.files.text import decode
from engine.runtime.cancel import Stop
from engine.runtime.isolated_call import SubprocessDied, call_in_subprocess

T = TypeVar("T")
_ARRAYS = {
    "NumPy array": arrays.read_npy,
    "NumPy archive": arrays.read_npz,
    "MATLAB": arrays.read_mat,
    "HDF5": arrays.read_hdf5,
}
_BINARY = {
    "NumPy array": rb"\x93NUMPY",
    "HDF5": rb"MATLAB 7\.3 MAT|\x89HDF",
    "MATLAB": rb"MATLAB 5\.0 MAT",
    "Excel": rb"\xd0\xcf\x11\xe0",
    "EDF": rb"0 {7}.{160}\d\d.\d\d.\d\d\d\d.\d\d.\d\d|\xffBIOSEMI",
}
_OLD_MATLAB = rb"[\0-\x34]\0{3}...\0...\0[\0\1]\0{3}[\x02-\x40]\0{3}[A-Za-z]\w*\0"
_REFUSED = {
    "a pickle, which could run code": rb"\x80[\x02-\x05]",
    "an R data file": rb"RD[XA][23]\n|X\n\0\0\0",
    "compressed with bzip2 or xz; only gzip and zip are unpacked": rb"BZh\d1AY|\xfd7zXZ",
    "a tar archive; unpack it first": rb".{257}ustar",
    "a NIfTI image, not regional series": rb".{344}n[+i]1\0",
    "a Git LFS pointer, not the data": rb"version https://git-lfs",
    "a web page, not data": rb"(?i)\s*<(!doctype )?html",
}
_TEXT = {
    "Matrix Market": r"\A\s*%+\s*MatrixMarket",
    "GraphML": r"<(\w+:)?graphml[\s>]",
    "Pajek": r"^[ \t]*\*vertices[ \t]+\d",
    "GML": r"(^|\s)graph\s*\[",
    "UCI EEG": r"^#.*\bchan \d+\s*\n\s*\d+\s+\S+\s+\d+\s",
    "XML": r"\A\s*<(\?xml|gexf)",
    "JSON": r'\A\s*(\{\s*"|\[\s*[\[{])',
}
_LIGHT_BYTES = 2**16


@dataclass(frozen=True)
class Content:
    """A file, unpacked and decoded."""

    name: str
    """Quoted, for messages."""
    format: str
    data: bytes
    text: str
    notes: tuple[str, ...]
    options: FileOptions

    @property
    def has_arrays(self) -> bool:
        """Whether `arrays` reads it."""
        return self.format in _ARRAYS

    def arrays(self) -> arrays.Arrays:
        """The variables."""
        return _ARRAYS[self.format](self.data, self.name)

    def table(self, wanted: str) -> Table:
        """The table of a text file or a workbook; ``wanted`` says what the caller is after."""
        if self.format == "Excel":
            text, note = sheet_text(self.data, self.name, self.options.variable)
            table = parse_table(text, self.name, self.options, "\t" if "\t" in text else "")
            return replace(table, notes=(note, *table.notes))
        if self.format != "text":
            raise InputError(f"{self.name} is in {self.format} format, not read as {wanted}")
        return parse_table(self.text, self.name, self.options)


def open_content(path: str, options: FileOptions, limit: int = MAX_BYTES) -> Content:
    """Read a file."""
    name, (data, notes) = quoted(path), read_bytes(path, limit, options.member)
    if not data:
        raise InputError(f"{name} is empty")
    for what, signature in _REFUSED.items():
        if re.match(signature, data[:400], re.DOTALL):
            raise InputError(f"{name} is {what}")
    found = [kind for kind, mark in _BINARY.items() if re.match(mark, data[:400], re.DOTALL)]
    if data.startswith(b"PK\x03\x04"):
        found = ["NumPy archive" if b".npy" in data[30:300] else "Excel"]
    elif re.match(_OLD_MATLAB, data[:90], re.DOTALL):
        found = ["MATLAB"]
    if found:
        return Content(name, found[0], data, "", notes, options)
    text, guesses = decode(data, name, options.encoding)
    found = [kind for kind, mark in _TEXT.items() if re.search(mark, text[:20_000], re.I | re.M)]
    return Content(name, (*found, "text")[0], b"", text, notes + guesses, options)


def looks_like_eeg(path: str) -> bool:
    """A quick guess from the first bytes, which only decides the tab that a file opens in."""
    head = b""
    with suppress(OSError, ValueError, zlib.error):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                head = file.read(2000)
        head = zlib.decompressobj(31).decompress(head, 2000) if head[:2] == b"\x1f\x8b" else head
    return bool(
        re.match(_BINARY["EDF"], head, re.DOTALL) or re.search(rb" chan 0|sensor value", head)
    )


def guarded(reader: Callable[..., T], path: str, options: FileOptions, stop: Stop = None) -> T:
    """Call ``reader(content, options)``, in a helper process unless the file is small text.

    Parsers hold the GIL, and some crash on a damaged file.
    """
    if _is_small_text(path):
        return _read(reader, "", path, options)
    try:
        return call_in_subprocess(_read, reader, os.getcwd(), path, options, stop=stop)
    except SubprocessDied as error:
        raise InputError(f"cannot read {quoted(path)}, which may be damaged: {error}") from None


def _is_small_text(path: str) -> bool:
    with suppress(OSError, ValueError):
        if os.path.isfile(path) and os.path.getsize(path) < _LIGHT_BYTES:
            with open(path, "rb") as file:
                return bool(re.fullmatch(rb"(?!%)[\t\n\r -;=-Z_a-~]*", file.read()))
    return False


def _read(reader: Callable[..., T], folder: str, path: str, options: FileOptions) -> T:
    if folder:
        os.chdir(folder)
    content = open_content(path, options)
    try:
        return reader(content, options)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has its own exceptions for a damaged file
        reason = re.sub(r"^Error at \S+ |\s*--.*", "", str(error)) or type(error).__name__
        raise InputError(
            f"{content.name} is not a valid {content.format} file: {quoted(reason, 140)}"
        ) from None

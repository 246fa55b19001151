"""Recognises the format of a file by its first bytes, or by the start of its text."""

import re
from enum import StrEnum

from engine.base.errors import InputError


class Format(StrEnum):
    """A format that is recognised. Its value is its name in messages and in the output."""

    TEXT = "text"
    EXCEL = "Excel"
    NPY = "NumPy array"
    NPZ = "NumPy archive"
    MATLAB = "MATLAB"
    HDF5 = "HDF5"
    MATRIX_MARKET = "Matrix Market"
    GRAPHML = "GraphML"
    GML = "GML"
    PAJEK = "Pajek"
    XML = "XML"
    JSON = "JSON"
    EDF = "EDF"
    UCI_EEG = "UCI EEG"


_HEAD_BYTES = 400
_HEAD_CHARACTERS = 20_000

# In each of these tables, the first signature that matches decides.
_BINARY_SIGNATURES = (
    (Format.NPY, rb"\x93NUMPY"),
    (Format.HDF5, rb"MATLAB 7\.3 MAT|\x89HDF"),
    (Format.MATLAB, rb"MATLAB 5\.0 MAT"),
    # Version 4 has no mark. It starts with the header of its first variable: five small
    # integers (type, rows, columns, complex or not, length of the name) and the name.
    (Format.MATLAB, rb"[\0-\x34]\0{3}...\0...\0[\0\1]\0{3}[\x02-\x40]\0{3}[A-Za-z]\w*\0"),
    (Format.EXCEL, rb"\xd0\xcf\x11\xe0"),
    (Format.EDF, rb"0 {7}.{160}\d\d.\d\d.\d\d\d\d.\d\d.\d\d|\xffBIOSEMI"),
)
_TEXT_SIGNATURES = (
    (Format.MATRIX_MARKET, r"\A\s*%+\s*MatrixMarket"),
    (Format.GRAPHML, r"<(\w+:)?graphml[\s>]"),
    (Format.PAJEK, r"^[ \t]*\*vertices[ \t]+\d"),
    (Format.GML, r"(^|\s)graph\s*\["),
    (Format.UCI_EEG, r"^#.*\bchan \d+\s*\n\s*\d+\s+\S+\s+\d+\s"),
    (Format.XML, r"\A\s*<(\?xml|gexf)"),
    (Format.JSON, r'\A\s*(\{\s*"|\[\s*[\[{])'),
)
_NOT_READ = {
    "a pickle, which could run code": rb"\x80[\x02-\x05]",
    "an R data file": rb"RD[XA][23]\n|X\n\0\0\0",
    "compressed with bzip2 or xz; only gzip and zip are unpacked": rb"BZh\d1AY|\xfd7zXZ",
    "a tar archive; unpack it first": rb".{257}ustar",
    "a NIfTI image, not regional series": rb".{344}n[+i]1\0",
    "a Git LFS pointer, not the data": rb"version https://git-lfs",
    "a web page, not data": rb"(?i)\s*<(!doctype )?html",
}


def refuse_unread_format(data: bytes, name: str) -> None:
    """Raise `InputError` for a format that is recognised but not read."""
    for description, signature in _NOT_READ.items():
        if re.match(signature, data[:_HEAD_BYTES], re.DOTALL):
            raise InputError(f"{name} is {description}")


def binary_format(data: bytes) -> Format | None:
    """The format that the first bytes show, or None for what may be text."""
    head = data[:_HEAD_BYTES]
    if head.startswith(b"PK\x03\x04"):
        # Any other zip has been unpacked by now. The first member's name starts at byte 30.
        return Format.NPZ if b".npy" in head[30:300] else Format.EXCEL
    for file_format, signature in _BINARY_SIGNATURES:
        if re.match(signature, head, re.DOTALL):
            return file_format
    return None


def text_format(text: str) -> Format:
    """The format that the start of a text shows. A table has no signature, and is `TEXT`."""
    head = text[:_HEAD_CHARACTERS]
    for file_format, signature in _TEXT_SIGNATURES:
        if re.search(signature, head, re.IGNORECASE | re.MULTILINE):
            return file_format
    return Format.TEXT

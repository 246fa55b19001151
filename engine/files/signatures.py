"""Recognises the format of a file by its first bytes, or by the start of its text."""

import re
from enum import StrEnum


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
    GEXF = "GEXF"
    UCINET = "UCINET DL"
    KONECT = "KONECT"
    NETCC = "AFNI netcc"
    XML = "XML"
    JSON = "JSON"
    EDF = "EDF"
    UCI_EEG = "UCI EEG"
    BRAINVISION = "BrainVision"
    EEGLAB = "EEGLAB"
    FIF = "FIF"
    OPENBCI = "OpenBCI"


SERIES_FORMATS = (
    Format.EDF,
    Format.UCI_EEG,
    Format.BRAINVISION,
    Format.EEGLAB,
    Format.FIF,
    Format.OPENBCI,
)
"""The formats that hold nothing but time series."""


_HEAD_BYTES = 400
_EDF_BLOCK_BYTES = 256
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
    # The first tag of a FIF file is its id: of kind 100, of type 31, and 20 bytes long.
    (Format.FIF, rb"\0\0\0\x64\0\0\0\x1f\0\0\0\x14"),
)
_TEXT_SIGNATURES = (
    (Format.MATRIX_MARKET, r"\A\s*%+\s*MatrixMarket"),
    (Format.KONECT, r"\A\s*%\s*(sym|asym|bip)[ \t]+\w+[ \t]*$"),
    (Format.OPENBCI, r"\A\s*%\s*OpenBCI Raw"),
    (Format.NETCC, r"\A[^\n]{0,40}#\s{0,9}Number of network ROIs"),
    (Format.BRAINVISION, r"\A\s*Brain ?Vision [^\n]*Header File"),
    (Format.UCINET, r"\A\s*dl[\s,]+(n[rcm]?\s*=|n[rcm]?\s+\d+\s[^:]*:|format\s*=)"),
    (Format.JSON, r'\A\s*(\{\s*"|\[\s*[\[{])'),
    (Format.GRAPHML, r"<(\w+:)?graphml[\s>]"),
    (Format.GEXF, r"<(\w+:)?gexf[\s>]"),
    (Format.PAJEK, r"^[ \t]*\*vertices[ \t]+\d"),
    (Format.GML, r"(^|\s)graph\s*\["),
    (Format.UCI_EEG, r"^#.*\bchan \d+\s*\n\s*\d+\s+\S+\s+\d+\s"),
    (Format.XML, r"\A\s*<\?xml"),
)


def binary_format(data: bytes) -> Format | None:
    """The format that the first bytes show, or None for what may be text."""
    head = data[:_HEAD_BYTES]
    if head.startswith(b"PK\x03\x04"):
        # Any other zip has been unpacked by now. The first member's name starts at byte 30.
        return Format.NPZ if b".npy" in head[30:300] else Format.EXCEL
    for file_format, signature in _BINARY_SIGNATURES:
        if re.match(signature, head, re.DOTALL):
            return file_format
    if _has_edf_sizes(head):
        return Format.EDF
    return None


def _has_edf_sizes(head: bytes) -> bool:
    """Devices write the date in many wrong ways, but the header's length fits its signals."""
    header_bytes = head[184:192].strip()
    signals = head[252:256].strip()
    if not head.startswith(b"0 ") or not header_bytes.isdigit() or not signals.isdigit():
        return False
    return int(header_bytes) == _EDF_BLOCK_BYTES * (int(signals) + 1)


def text_format(text: str) -> Format:
    """The format that the start of a text shows. A table has no signature, and is `TEXT`."""
    head = text[:_HEAD_CHARACTERS].replace("\u00a0", " ")  # as copied from a web page
    for file_format, signature in _TEXT_SIGNATURES:
        if re.search(signature, head, re.IGNORECASE | re.MULTILINE):
            return file_format
    return Format.TEXT

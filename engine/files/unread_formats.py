"""Formats that are recognised but not read. Each is refused by name, with a way to convert it."""

import re
from typing import NamedTuple

from engine.base.errors import InputError

_HEAD_BYTES = 2000
_UNPACK = "unpack it first"
_AS_GRAPHML = "save it as GraphML"
_AS_EDF = "export it as EDF, or read it with MNE and save it as FIF"
_EXTRACT_SERIES = "extract the series of regions, with nilearn for example, and save them as CSV"
_OPEN_THE_DATA = "open the file that holds the numbers"


class _Unread(NamedTuple):
    signature: bytes
    """A pattern for the first bytes."""
    description: str
    remedy: str


def _through_pandas(function: str) -> str:
    return f"convert it with pandas.{function}(FILE).to_csv('data.csv')"


_FORMATS = (
    _Unread(rb"\x80[\x02-\x05]", "a pickle, which could run code", "save it with numpy.save"),
    _Unread(rb"PK\x03\x04.{26}[\w.-]*/data\.pkl", "a PyTorch file", "save it with numpy.save"),
    _Unread(rb"RD[XA][23]\n|X\n\0\0\0", "an R data file", "save it in R with write.csv"),
    _Unread(rb"PAR1\x15", "a Parquet file", _through_pandas("read_parquet")),
    _Unread(rb"ARROW1\0|FEA1\0", "a Feather or Arrow file", _through_pandas("read_feather")),
    _Unread(rb"<stata_dta>", "a Stata file", _through_pandas("read_stata")),
    _Unread(rb"\$FL[23]@", "an SPSS file", _through_pandas("read_spss")),
    _Unread(rb"SQLite format 3\0", "an SQLite database", "export a table as CSV"),
    _Unread(rb"CDF[\x01\x02\x05]", "a NetCDF 3 file", "save it as NetCDF 4, which is HDF5"),
    _Unread(rb".{257}ustar", "a tar archive", _UNPACK),
    _Unread(rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    _Unread(rb"Rar!\x1a", "a RAR archive", _UNPACK),
    _Unread(rb"\x28\xb5\x2f\xfd", "compressed with Zstandard", _UNPACK),
    _Unread(rb"\x04\x22\x4d\x18", "compressed with LZ4", _UNPACK),
    _Unread(rb".{344}n[+i]1\0", "a NIfTI image", _EXTRACT_SERIES),
    _Unread(
        rb".{4}n[+i]2\0", "a CIFTI or NIfTI-2 file", "convert it with wb_command -cifti-convert"
    ),
    _Unread(rb".{128}DICM", "a DICOM image", _EXTRACT_SERIES),
    _Unread(rb"\s*<.*<GIFTI\s", "a GIFTI file", _EXTRACT_SERIES),
    _Unread(rb"GDF [12]\.\d\d", "a GDF recording", _AS_EDF),
    _Unread(rb"XDF:", "an XDF recording", "read it with pyxdf and save a stream as CSV"),
    _Unread(rb"Version 3\.0\0", "a Neuroscan recording", _AS_EDF),
    _Unread(rb"MEG4[12](CP|RS)\0", "a CTF recording", _AS_EDF),
    _Unread(rb"RIFF.{4}WAVE", "a WAV file", "read it with scipy.io.wavfile and use numpy.save"),
    _Unread(
        rb"(\xef\xbb\xbf)?Brain ?Vision [^\n]*Marker File",
        "a BrainVision marker file",
        "open the .vhdr file beside it",
    ),
    _Unread(rb"\xe2\x9b\xbe gt", "a graph-tool file", _AS_GRAPHML),
    _Unread(rb"\s*<.*www\.cs\.rpi\.edu/XGMML", "an XGMML file", _AS_GRAPHML),
    _Unread(
        rb"\s*(/\*[^*]*\*/\s*|//[^\n]*\n\s*)*(strict\s+)?(di)?graph(\s+(\w+|\"[^\"]*\"))?\s*\{",
        "a Graphviz DOT file",
        "convert it with gv2gml",
    ),
    _Unread(rb"nodedef>", "a GUESS GDF file", _AS_GRAPHML),
    _Unread(rb"(?i)\*node data\s", "a NetDraw VNA file", _AS_GRAPHML),
    _Unread(rb"\(tlp\s", "a Tulip file", "save it as GML"),
    _Unread(rb"(#[^\n]*\n)*LEDA\.GRAPH", "a LEDA file", _AS_GRAPHML),
    _Unread(rb">>(graph|sparse|digraph)6<<", "a graph6 or sparse6 file", _AS_GRAPHML),
    _Unread(rb"(c\b[^\n]*\n)*p (edge|col|max|sp) +\d+ +\d+\s", "a DIMACS file", _AS_GRAPHML),
    _Unread(rb"version https://git-lfs", "a Git LFS pointer", "fetch the data with git lfs pull"),
    _Unread(rb"(?i)\s*<(!doctype )?html", "a web page", "download the raw file that it shows"),
    _Unread(rb"%PDF-", "a PDF document", _OPEN_THE_DATA),
    _Unread(rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", _OPEN_THE_DATA),
)


def refuse_unread_format(data: bytes, name: str) -> None:
    """Raise `InputError` if the first bytes show a format that is not read."""
    head = data[:_HEAD_BYTES]
    for unread in _FORMATS:
        if re.match(unread.signature, head, re.DOTALL):
            raise InputError(f"{name} is {unread.description}; {unread.remedy}")

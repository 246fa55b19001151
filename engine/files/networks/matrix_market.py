"""Reads Matrix Market files, through scipy."""

import io
import re

from engine.base.errors import InputError
from engine.files.arrays import check_nodes
from engine.files.content import Content
from engine.files.networks.raw_network import RawNetwork, check_links, from_matrix
from engine.files.options import NetworkOptions
from engine.files.table import MAX_CELLS

_COMMENTS = re.compile(r"(?:[ \t]*%[^\n]*\n)*")
_SIZE = re.compile(r"^[ \t%]*(\d+[ \t]+\d+[ \t]+(?P<entries>\d{1,18}))[ \t]*$", re.MULTILINE)


def read_matrix_market(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read a sparse or a dense matrix."""
    from scipy.io import mminfo, mmread

    name = content.name
    # scipy wants the banner spelled exactly, and no empty lines.
    text = re.sub(r"\A\s*%+\s*matrixmarket", "%%MatrixMarket", content.text, flags=re.IGNORECASE)
    data = _with_size_line(re.sub(r"\n\s*\n", "\n", text + "\n"), name).encode()

    rows, columns, entries, storage, number_type, _ = mminfo(io.BytesIO(data))
    check_nodes(max(rows, columns), name)
    if storage == "coordinate":
        check_links(entries // 2, name)
    elif entries > MAX_CELLS:
        raise InputError(f"{name} has more cells than the limit of {MAX_CELLS:,}")
    if number_type == "complex":
        raise InputError(f"{name} holds complex numbers; weights must be real")
    # scipy would read 1,5 as 1.
    if re.search(rb"^[^%\n]*,", data, re.MULTILINE):
        raise InputError(f"{name} has commas in its numbers; Matrix Market needs decimal points")
    return from_matrix(mmread(io.BytesIO(data)), name, options.direction)


def _with_size_line(text: str, name: str) -> str:
    """A sparse matrix begins with its rows, columns and entries. Some sites comment that out."""
    comments = _COMMENTS.match(text)
    assert comments is not None
    if "coordinate" not in text.partition("\n")[0].lower():
        return text
    body = text[comments.end() :]
    lines = body.count("\n")
    size = _SIZE.match(body)
    if size and int(size["entries"]) == lines - 1:
        return text
    for commented in _SIZE.finditer(comments[0]):
        if int(commented["entries"]) == lines:
            return f"{comments[0]}{commented[1]}\n{body}"
    if size is None:
        raise InputError(f"{name} has no size line; add one with its rows, columns and entries")
    return text

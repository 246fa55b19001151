"""Reads a user's patterns."""

import hashlib
import re

from engine.errors import InputError, quoted
from engine.files.text import read_text
from engine.params import Source

_MAX_BYTES = 2**26


def read_patterns(path: str) -> Source:
    """Rows of 1 and -1, or of 1 and 0."""
    rows = [
        re.split(r"[\s,;]+", line.strip())
        for line in read_text(path, _MAX_BYTES).text.split("\n")
        if line.strip()
    ]
    if not rows or len({len(row) for row in rows}) > 1:
        raise InputError(f"{quoted(path)} must have rows of one length")
    content = "".join("".join("1" if cell == "1" else "0" for cell in row) + "\n" for row in rows)
    return Source(path, hashlib.sha256(content.encode()).hexdigest(), content)

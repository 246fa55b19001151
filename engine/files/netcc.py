"""Reads the matrices of AFNI's 3dNetCorr (.netcc) and 3dTrackID (.grid)."""

import re

import numpy as np

from engine.base.errors import InputError, quoted
from engine.files.arrays import Arrays
from engine.files.numbers import parse_column
from engine.files.table import check_cells

_SIZE = re.compile(r"\s*#\s*(\d{1,9})\s*#")
_TITLE = re.compile(r"^[ \t]*#[ \t]*(.*)\n", re.MULTILINE)


def read_netcc(text: str, name: str) -> Arrays:
    """Each matrix under its title, such as CC or FZ, and the regions' names under "labels"."""
    text = text.replace("\u00a0", " ")
    size = _SIZE.match(text)
    if size is None:
        raise InputError(f"{name}: a netcc file must begin with # and the number of its regions")
    regions = int(size[1])
    # Splitting gives what precedes the first title, and then each title and its lines in turn.
    _, _size_line, _, *parts = _TITLE.split(text + "\n")
    arrays: Arrays = {}
    for title, body in zip(parts[::2], parts[1::2], strict=True):
        words = body.split()
        if "Number of" in title or title.startswith("WITH_ROI_LABELS"):
            # The regions' numbers follow their labels, or stand alone.
            if len(words) >= regions:
                arrays["labels"] = words[:regions]
            continue
        check_cells(len(words), name)
        values, first_text = parse_column(words, "point")
        if len(words) != regions**2 or first_text is not None:
            raise InputError(
                f"{name}: the netcc matrix {quoted(title)} is not {regions} by {regions} numbers"
            )
        arrays[title.strip()] = np.reshape(values, (regions, regions))
    return arrays

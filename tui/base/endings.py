"""The endings of file names, which must not promise a format that the file does not have."""

import os
import re

from engine.base.errors import InputError, quoted

# These say only that a file holds text.
_NEUTRAL_ENDINGS = (".txt", ".dat", ".out", ".tmp", ".cfg", ".conf", ".config")
# The ends of names such as "r0.25" and "nodes.v2" are no formats.
_FORMAT_ENDING = re.compile(r"\.(?!v\d+$)\d?[a-z][a-z0-9]{0,7}")


def ending_of(path: str) -> str:
    """The name from its last dot on, in lower case; empty if it has no dot."""
    _, dot, ending = os.path.basename(path).rpartition(".")
    if not dot:
        return ""
    return dot + ending.lower()


def names_other_format(path: str, expected: str) -> bool:
    """Whether a name's ending names another format than that of the text to be written."""
    ending = ending_of(path)
    if ending == expected or ending in _NEUTRAL_ENDINGS:
        return False
    if expected == ".graphml" and ending == ".xml":
        return False
    return _FORMAT_ENDING.fullmatch(ending) is not None


def check_ending(path: str, expected: str) -> None:
    """Refuse a name whose ending names another format than that of the text to be written."""
    if names_other_format(path, expected):
        ending = ending_of(path)
        raise InputError(f"{quoted(path)} must end in {expected}: this is not written as {ending}")

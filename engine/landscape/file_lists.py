"""Several files as the value of one parameter."""

import os
from collections.abc import Mapping

from engine.files.options import join_name, short_name

FILE_SEPARATOR = "|"
"""Stands between the files in the value of ``series``. A comma may be part of a reading option."""


def split_files(text: str) -> list[str]:
    """The names in such a value. An existing file may have the separator in its own name."""
    path, _, options = text.partition("?")
    if os.path.lexists(path) and FILE_SEPARATOR not in options:
        return [text]
    return text.split(FILE_SEPARATOR)


def short_names(text: str) -> str:
    """The name of the first file without its folders, and how many more there are."""
    first, *others = split_files(text)
    if not others:
        return short_name(first)
    return f"{short_name(first)} and {len(others):,} more"


def with_options(text: str, options: Mapping[str, object]) -> str:
    """The same value, with reading options added to the name of each file."""
    return FILE_SEPARATOR.join(join_name(file, options) for file in split_files(text))

"""The endings of file names, which must not promise a format that the file does not have."""

import os
import re

from engine.base.errors import InputError, quoted

# These say only that a file holds text.
_NEUTRAL_ENDINGS = (".txt", ".dat", ".out", ".tmp", ".cfg", ".conf", ".config")
# The ends of names such as "r0.25" and "nodes.v2" are no formats.
_FORMAT_ENDING = re.compile(r"\.(?!v\d+$)\d?[a-z][a-z0-9]{0,7}")

# A folder may have any other ending, as "phase.run" has.
_FILE_FORMATS = re.compile(
    r"\.(csv|tsv|jsonl?|toml|ya?ml|xml|html?|xlsx?|docx?|pptx?|tex|np[yz]|mat|h5|hdf5|nc|pkl"
    r"|parquet|graphml|gml|zip|tar|gz|pdf|e?ps|svg|png|jpe?g|tiff?|bmp|gif|web[mp]|cast"
    r"|mp[34]|m4[av]|mov|avi|mkv|wav|ogg|flac)"
)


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


def check_folder_name(path: str, flag: str, *, advice: str) -> None:
    """Refuse to make a folder whose name promises a file. One that exists may be used."""
    ending = ending_of(path)
    if _FILE_FORMATS.fullmatch(ending) and not os.path.exists(os.path.expanduser(path)):
        raise InputError(
            f"{flag} makes a folder, so {quoted(path)} must not end in {ending}; {advice}"
        )

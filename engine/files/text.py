"""Bytes to text: byte-order marks, UTF-16, legacy code pages and line ends."""

import codecs
import os
import re
import string
import unicodedata
from typing import NamedTuple

from engine.base.errors import InputError, quoted
from engine.files.raw import MAX_BYTES, read_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NARROW = {0xFEFF: "", **{ord(c) + 0xFEE0: c for c in string.ascii_letters + string.digits + ".-"}}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([-\w.]+)""")


class Text(NamedTuple):
    """A file's text, with ``\\n`` for every line end."""

    text: str
    notes: tuple[str, ...]


def read_text(path: str | os.PathLike[str], limit: int = MAX_BYTES) -> Text:
    """Read and decode a file."""
    raw = read_bytes(path, limit)
    text, notes = decode(raw.data, quoted(path))
    return Text(text, raw.notes + notes)


def decode(data: bytes, name: str, encoding: str = "") -> Text:
    """Decode by ``encoding`` or by what the bytes show. A guess is reported in the notes."""
    notes: tuple[str, ...] = ()
    chosen = encoding or _marked_encoding(data)
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(f"{name}: unknown encoding {quoted(chosen)}") from None
    except UnicodeError:
        if chosen:
            raise InputError(f"{name} is not valid {chosen} text") from None
        text = data.decode("utf-8", "modtui-cp1252")
        notes = ("not UTF-8, so read as Windows-1252; --encoding names another code page",)
    if "\0" in text:
        raise InputError(f"{name} is not a text file")
    text = normalised(text).removesuffix("\x1a")
    return Text(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), notes)


def normalised(text: str) -> str:
    """One spelling for characters that look the same: composed accents, narrow digits."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_NARROW))


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Only the bytes that are no UTF-8, so that one stray byte spoils no other character."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("modtui-cp1252", _as_cp1252)


def _marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    for zeros, others, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > len(head) / 4 > 20 * head[others::2].count(0):
            return encoding
    declared = _DECLARED.match(head)
    return declared[1].decode() if declared and b"16" not in declared[1] else ""

"""Turns bytes into text: byte-order marks, UTF-16, legacy code pages and line ends."""

import codecs
import os
import re
import string
import unicodedata
from typing import NamedTuple

from engine.base.errors import InputError, quoted
from engine.files.raw import MAX_BYTES, read_bytes

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([-\w.]+)""")
_INSPECTED_BYTES = 2000
_DOS_END_OF_FILE = "\x1a"
_CP1252_FALLBACK = "modtui-cp1252"

# East Asian keyboards type full-width letters and digits, which Unicode keeps at a fixed offset.
_FULL_WIDTH_OFFSET = 0xFEE0
_TO_ASCII = {
    ord(character) + _FULL_WIDTH_OFFSET: character
    for character in string.ascii_letters + string.digits + ".-"
}
_TO_ASCII[ord("\ufeff")] = ""  # files that were joined have byte-order marks in the middle


class Text(NamedTuple):
    """A file's text, with ``\\n`` for every line end, and notes on how it was decoded."""

    text: str
    notes: tuple[str, ...]


def read_text(path: str | os.PathLike[str], limit: int = MAX_BYTES) -> Text:
    """Read a text file of at most ``limit`` bytes, and decode it."""
    raw = read_bytes(path, limit)
    text, notes = decode(raw.data, quoted(path))
    return Text(text, raw.notes + notes)


def decode(data: bytes, name: str, encoding: str = "") -> Text:
    """Decode bytes with the given encoding, or else with the one that they show.

    Bytes that show none and are not UTF-8 are read as Windows-1252, and a note says so.
    """
    notes: tuple[str, ...] = ()
    encoding = encoding or _evident_encoding(data)
    if encoding and "\0" in encoding:  # Python would not even look this name up
        raise InputError(f"{name}: unknown encoding {quoted(encoding)}")
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{name}: unknown encoding {quoted(encoding)}") from None
    except UnicodeError:
        if encoding:
            raise InputError(
                f"{name} is not valid {encoding} text; name its encoding with --encoding"
            ) from None
        text = data.decode("utf-8", _CP1252_FALLBACK)
        notes = ("not UTF-8, so read as Windows-1252; use --encoding for another code page",)
    if "\0" in text:
        raise InputError(f"{name} is not a text file")
    text = normalised(text).removesuffix(_DOS_END_OF_FILE)
    # Python's csv module writes the first of these on Windows, if it is used carelessly.
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    return Text(text, notes)


def normalised(text: str) -> str:
    """Give characters that look the same one spelling: composed accents and ASCII digits."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text.translate(_TO_ASCII))


def _decode_as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Decode only the bytes that are not UTF-8, so that a stray byte spoils no other character."""
    assert isinstance(error, UnicodeDecodeError)
    stray_bytes = error.object[error.start : error.end]
    return stray_bytes.decode("cp1252", "replace"), error.end


codecs.register_error(_CP1252_FALLBACK, _decode_as_cp1252)


def _evident_encoding(data: bytes) -> str:
    """The encoding that the first bytes show, or an empty string."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding

    # In UTF-16, every second byte of ASCII text is zero, and hardly any other byte is.
    head = data[:_INSPECTED_BYTES]
    even_zeros = head[0::2].count(0)
    odd_zeros = head[1::2].count(0)
    many = len(head) / 4
    few = many / 20
    if odd_zeros > many and even_zeros < few:
        return "utf-16-le"
    if even_zeros > many and odd_zeros < few:
        return "utf-16-be"

    # A declaration that can be read as ASCII is wrong if it says UTF-16.
    declared = _XML_ENCODING.match(head)
    if declared and b"16" not in declared[1]:
        return declared[1].decode()
    return ""

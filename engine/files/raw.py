"""Reads the bytes of a file, and unpacks any compression around them, within a size limit."""

import bz2
import gzip
import io
import lzma
import os
import posixpath
import re
import stat
import zipfile
import zlib
from collections.abc import Callable
from typing import NamedTuple

from engine.base.errors import AmbiguousInput, InputError, os_reason, quoted, unknown_name_error
from engine.files.cost import require_for_reading

MAX_BYTES = 2**29
"""The largest file that is read, also after decompression: 512 MiB."""
_CHUNK_BYTES = 2**22
_CAUTIOUS_STEP_BYTES = 64
_MAX_LAYERS = 3
_COPIES_WHILE_UNPACKING = 2
_DAMAGE_ERRORS = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    zipfile.BadZipFile,
    zlib.error,
)
_COMPANION_SUFFIXES = {".eeg": ".vhdr", ".dat": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}
"""Files that are read through a header, and the suffix of that header."""
_TVB_WEIGHTS = re.compile(r"(.*/)?weights\.txt(\.bz2|\.gz)?")
_TVB_OTHERS = re.compile(r"(.*/)?(centres|centers|tract_lengths)\.txt(\.bz2|\.gz)?")


class _Compression(NamedTuple):
    name: str
    signature: bytes
    open: Callable[[io.BytesIO], io.BufferedIOBase]


_COMPRESSIONS = (
    _Compression("gzip", rb"\x1f\x8b", lambda stream: gzip.GzipFile(fileobj=stream)),
    _Compression("bzip2", rb"BZh\d(1AY&SY|\x17rE8P)", bz2.BZ2File),
    _Compression("xz", rb"\xfd7zXZ", lzma.LZMAFile),
)


class Origin(NamedTuple):
    """Where some bytes came from, which is where their companion files are."""

    path: str
    archive: bytes = b""
    """The zip that held them, if there was one."""
    member: str = ""

    @property
    def stem(self) -> str:
        """The name of the file without its folders or suffix."""
        return os.path.splitext(os.path.basename(self.member or self.path))[0]

    @property
    def is_tvb_weights(self) -> bool:
        """Whether these are the weights in a connectivity zip of The Virtual Brain."""
        if not self.archive:
            return False
        members = zipfile.ZipFile(io.BytesIO(self.archive)).namelist()
        return self.member in _tvb_weights(members)


class Raw(NamedTuple):
    """The bytes of a file after unpacking."""

    data: bytes
    notes: tuple[str, ...]
    """What was unpacked to reach them."""
    origin: Origin


def read_bytes(path: str | os.PathLike[str], limit: int = MAX_BYTES, member: str = "") -> Raw:
    """Read a file, and unpack it if its content shows that it is compressed.

    ``member`` picks one of several files in a zip. Excel and ``.npz`` files stay zipped.
    """
    return unpacked(read_regular_file(path, limit), os.fspath(path), limit, member)


def unpacked(data: bytes, path: str, limit: int = MAX_BYTES, member: str = "") -> Raw:
    """Remove every layer of compression from the bytes of the file at ``path``."""
    name = quoted(path)
    raw = Raw(data, notes=(), origin=Origin(path))
    for _ in range(_MAX_LAYERS + 1):
        try:
            inner = _unpack_layer(raw, name, limit, member)
        except InputError:
            raise
        except _DAMAGE_ERRORS as error:
            raise InputError(f"{name} is a damaged or locked archive: {quoted(error)}") from None
        if inner is None:
            return raw
        raw = inner
    raise InputError(f"{name} has more than {_MAX_LAYERS} layers of compression; unpack it first")


def too_large_error(name: str, limit: int = MAX_BYTES) -> InputError:
    """The error for a file whose content passes the limit when it is unpacked."""
    return InputError(f"{name} is larger than the limit of {limit // 2**20} MiB once unpacked")


def header_of(file: str) -> str | None:
    """The header through which a file would be read, if its suffix is that of a companion."""
    stem, suffix = os.path.splitext(file)
    if suffix in _COMPANION_SUFFIXES:
        return stem + _COMPANION_SUFFIXES[suffix]
    return None


def read_regular_file(path: str | os.PathLike[str], limit: int = MAX_BYTES) -> bytes:
    """The bytes of a file, as they are on the disk."""
    name = quoted(path)
    try:
        full_path = os.path.expanduser(path)
        status = os.stat(full_path)
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{name} is a folder, not a file")
        # Reading a pipe or a device may never end.
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{name} is not a regular file")
        if status.st_size > limit:
            raise InputError(f"{name} is larger than the limit of {limit // 2**20} MiB")
        require_for_reading(status.st_size, name)
        with open(full_path, "rb") as file:
            return file.read(status.st_size + 1)
    except OSError as error:
        raise InputError(f"cannot read {name}: {os_reason(error)}") from None
    except InputError:
        raise
    except ValueError:  # a null character in the name
        raise InputError(f"{name} is not a file name") from None


def read_member(archive: zipfile.ZipFile, member: str) -> bytes:
    """The bytes of one file in a zip, and never more than the zip states for it."""
    entry = archive.getinfo(member)
    stream = io.BytesIO()
    with archive.open(entry) as file:
        # Of bzip2 and LZMA, zipfile unpacks all the input that it takes, whatever size the zip
        # states. A hundred bytes may give as many megabytes, so it gets only a few at a time.
        step = _CHUNK_BYTES
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            step = _CAUTIOUS_STEP_BYTES
            file.MIN_READ_SIZE = step  # type: ignore[attr-defined]
        while chunk := file.read(step):
            stream.write(chunk)
    return stream.getvalue()


def _unpack_layer(raw: Raw, name: str, limit: int, member: str) -> Raw | None:
    """What lies inside the outermost layer, or None if there is nothing to unpack."""
    for compression in _COMPRESSIONS:
        if re.match(compression.signature, raw.data):
            _check_stream_size(compression.open(io.BytesIO(raw.data)), name, limit)
            data = compression.open(io.BytesIO(raw.data)).read()
            return Raw(data, (*raw.notes, f"unpacked {compression.name}"), raw.origin)
    if raw.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _unpack_zip(raw, name, limit, member)
    return None


def _check_stream_size(stream: io.BufferedIOBase, name: str, limit: int) -> None:
    """Refuse a stream that is too long, without keeping any of it in memory."""
    size = 0
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        if size > limit:
            raise too_large_error(name, limit)
    require_for_reading(_COPIES_WHILE_UNPACKING * size, name)


def _unpack_zip(raw: Raw, name: str, limit: int, wanted: str) -> Raw | None:
    archive = zipfile.ZipFile(io.BytesIO(raw.data))
    unpacked_size = sum(entry.file_size for entry in archive.infolist())
    if unpacked_size > limit:
        raise too_large_error(name, limit)
    members = [member for member in archive.namelist() if _is_visible_file(member)]
    if not members:
        raise InputError(f"{name} is an empty archive")
    is_npz = all(member.endswith(".npy") for member in members)
    is_office_document = "[Content_Types].xml" in members or "mimetype" in members
    is_pytorch = members[0].endswith("/data.pkl")
    if is_npz or is_office_document or is_pytorch:
        require_for_reading(_COPIES_WHILE_UNPACKING * unpacked_size, name)
        return None
    chosen = _choose_member(members, wanted, name)
    require_for_reading(_COPIES_WHILE_UNPACKING * archive.getinfo(chosen).file_size, name)
    return Raw(
        data=read_member(archive, chosen),
        notes=(*raw.notes, f"unpacked {quoted(chosen)} from the zip"),
        origin=Origin(raw.origin.path, archive=raw.data, member=chosen),
    )


def _is_visible_file(member: str) -> bool:
    if member.endswith("/") or member.startswith("__MACOSX/"):
        return False
    return not os.path.basename(member).startswith(".")


def _choose_member(members: list[str], wanted: str, name: str) -> str:
    if wanted in members:
        return wanted
    if wanted:
        candidates = [member for member in members if wanted == posixpath.basename(member)]
        if not candidates:
            raise unknown_name_error(f"member of {name}", wanted, members)
    else:
        candidates = _tvb_weights(members) or _data_members(members) or members
    if len(candidates) > 1:
        # Only the first few choices are shown, so the likely ones go first.
        choices = list(dict.fromkeys([*candidates, *members]))
        raise AmbiguousInput(f"{name} holds {len(members)} files", "member", choices)
    return candidates[0]


def _tvb_weights(members: list[str]) -> list[str]:
    """The Virtual Brain keeps a network as weights.txt, beside files that describe it."""
    if not any(_TVB_OTHERS.fullmatch(member) for member in members):
        return []
    return [member for member in members if _TVB_WEIGHTS.fullmatch(member)]


def _data_members(members: list[str]) -> list[str]:
    """Leave out a README, karate.txt beside karate.gml, and files that a header leads to."""
    all_members = set(members)
    stems_of_others = {
        member.rpartition(".")[0] for member in members if not member.endswith(".txt")
    }
    data_members = []
    for member in members:
        is_readme = posixpath.basename(member).lower().startswith(("readme", "licen"))
        is_description = member.endswith(".txt") and member.removesuffix(".txt") in stems_of_others
        is_companion = header_of(member) in all_members
        if not (is_readme or is_description or is_companion):
            data_members.append(member)
    return data_members

"""Reads the bytes of a file, and unpacks any gzip or zip around them, within a size limit."""

import gzip
import io
import os
import stat
import zipfile
import zlib
from typing import NamedTuple

from engine.base.errors import AmbiguousInput, InputError, os_reason, quoted, unknown_name_error

MAX_BYTES = 2**29
"""The largest file that is read, also after decompression: 512 MiB."""
_CHUNK_BYTES = 2**22
_MAX_LAYERS = 3
_DAMAGE_ERRORS = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


class Raw(NamedTuple):
    """The bytes of a file after unpacking."""

    data: bytes
    notes: tuple[str, ...]
    """What was unpacked to reach them."""


def read_bytes(path: str | os.PathLike[str], limit: int = MAX_BYTES, member: str = "") -> Raw:
    """Read a file, and unpack it if its content shows that it is compressed.

    ``member`` picks one of several files in a zip. Excel and ``.npz`` files stay zipped.
    """
    name = quoted(path)
    raw = Raw(_read_regular_file(path, limit), notes=())
    for _ in range(_MAX_LAYERS + 1):
        try:
            inner = _unpack_layer(raw.data, name, limit, member)
        except InputError:
            raise
        except _DAMAGE_ERRORS as error:
            raise InputError(f"{name} is a damaged or locked archive: {quoted(error)}") from None
        if inner is None:
            return raw
        raw = Raw(inner.data, raw.notes + inner.notes)
    raise InputError(f"{name} has more than {_MAX_LAYERS} layers of compression; unpack it first")


def too_large_error(name: str, limit: int = MAX_BYTES) -> InputError:
    """The error for a file whose content passes the limit when it is unpacked."""
    return InputError(f"{name} is larger than the limit of {limit // 2**20} MiB once unpacked")


def _read_regular_file(path: str | os.PathLike[str], limit: int) -> bytes:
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
        with open(full_path, "rb") as file:
            return file.read(status.st_size + 1)
    except OSError as error:
        raise InputError(f"cannot read {name}: {os_reason(error)}") from None
    except InputError:
        raise
    except ValueError:  # a null character in the name
        raise InputError(f"{name} is not a file name") from None


def _unpack_layer(data: bytes, name: str, limit: int, member: str) -> Raw | None:
    """What lies inside the outermost gzip or zip, or None if there is nothing to unpack."""
    if data.startswith(b"\x1f\x8b"):
        _check_stream_size(gzip.GzipFile(fileobj=io.BytesIO(data)), name, limit)
        return Raw(gzip.decompress(data), ("unpacked gzip",))
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _unpack_zip(data, name, limit, member)
    return None


def _check_stream_size(stream: io.BufferedIOBase, name: str, limit: int) -> None:
    """Refuse a stream that is too long, without keeping any of it in memory."""
    size = 0
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        if size > limit:
            raise too_large_error(name, limit)


def _unpack_zip(data: bytes, name: str, limit: int, wanted: str) -> Raw | None:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > limit:
        raise too_large_error(name, limit)
    members = [member for member in archive.namelist() if _is_visible_file(member)]
    if not members:
        raise InputError(f"{name} is an empty archive")
    is_npz = all(member.endswith(".npy") for member in members)
    is_office_document = "[Content_Types].xml" in members or "mimetype" in members
    if is_npz or is_office_document:
        return None
    chosen = _choose_member(members, wanted, name)
    with archive.open(chosen) as file:
        return Raw(file.read(limit), (f"unpacked {quoted(chosen)} from the zip",))


def _is_visible_file(member: str) -> bool:
    if member.endswith("/") or member.startswith("__MACOSX/"):
        return False
    return not os.path.basename(member).startswith(".")


def _choose_member(members: list[str], wanted: str, name: str) -> str:
    if wanted:
        candidates = [member for member in members if wanted in (member, os.path.basename(member))]
        if not candidates:
            raise unknown_name_error(f"member of {name}", wanted, members)
    else:
        candidates = [member for member in members if not _is_description(member, members)]
        candidates = candidates or members
    if len(candidates) > 1:
        raise AmbiguousInput(f"{name} holds {len(members)} files", "member", members)
    return candidates[0]


def _is_description(member: str, members: list[str]) -> bool:
    """Data sets often come zipped with a README, or with karate.txt beside karate.gml."""
    if os.path.basename(member).lower().startswith(("readme", "licen")):
        return True
    stems = [other.rpartition(".")[0] for other in members]
    return member.endswith(".txt") and stems.count(member.removesuffix(".txt")) > 1

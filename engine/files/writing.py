"""Writes a file whole or not at all."""

import itertools
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from engine.base.errors import InputError, RunError, os_reason, quoted

# Several files may be open at once, as when a recorded script exports a figure.
_DRAFT_NUMBERS = itertools.count()


def write_text(path: str | os.PathLike[str], text: str, *, replace: bool = False) -> None:
    """Write text as UTF-8, in the way of `open_whole`."""
    # A user's file name that is not valid Unicode may be part of the text.
    write_bytes(path, text.encode(errors="backslashreplace"), replace=replace)


def write_bytes(path: str | os.PathLike[str], data: bytes, *, replace: bool = False) -> None:
    """Write bytes, in the way of `open_whole`."""
    with open_whole(path, replace=replace) as file:
        file.write(data)


@contextmanager
def open_whole(path: str | os.PathLike[str], *, replace: bool = False) -> Iterator[IO[bytes]]:
    """Write a temporary file and rename it, so that no reader ever sees half a file.

    A file that exists already is refused, unless ``replace`` is set. It then keeps its
    permissions. A name that cannot be used raises `InputError`, and a write that fails, as on
    a full disk, raises `RunError`.
    """
    target = check_writable(path, replace=replace)
    # A rename is atomic only within one file system, so the draft lies beside the target.
    draft = target.with_name(f".modtui-{os.getpid()}-{next(_DRAFT_NUMBERS)}.part")
    try:
        with draft.open("wb") as file:
            _copy_permissions(target, file.fileno())
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise RunError(f"cannot write {quoted(path)}: {os_reason(error)}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _copy_permissions(target: Path, draft: int) -> None:
    """This comes before the data, so that a private file is never open to others."""
    try:
        status = target.stat()
    except FileNotFoundError:
        return
    # Only root may give a file away, and some file systems have no permissions at all.
    with suppress(OSError):
        os.fchown(draft, -1, status.st_gid)
        os.fchown(draft, status.st_uid, -1)
    with suppress(OSError):
        os.fchmod(draft, stat.S_IMODE(status.st_mode))


def check_writable(path: str | os.PathLike[str], *, replace: bool = False) -> Path:
    """Return the real path of a file to be written, or raise `InputError` if it cannot be.

    Call this before long work, so that a bad name does not cost its result.
    """
    name = quoted(path)
    if "\0" in str(path) or not str(path).strip():
        raise InputError(f"{name} is not a file name")
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if os.path.exists(target):
        if not os.path.isfile(target):
            raise InputError(f"{name} is not a regular file")
        if not replace:
            raise InputError(f"{name} exists; choose another name")
    if not os.path.isdir(target.parent):
        raise InputError(f"cannot write {name}: its folder does not exist")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"cannot write {name}: permission denied")
    return target


def unused_name(stem: str, suffix: str) -> str:
    """The first of ``stem.suffix``, ``stem-2.suffix``, ``stem-3.suffix``... that is free."""
    name = f"{stem}{suffix}"
    number = 1
    while os.path.lexists(name):
        number += 1
        name = f"{stem}-{number}{suffix}"
    return name

"""The folders in which this machine lets the program keep its files."""

import getpass
import os
import tempfile
from contextlib import suppress
from pathlib import Path

_GROUP_AND_OTHERS = 0o077


def user_folder(variable: str, default: str) -> Path:
    """The program's folder under an XDG base directory. It may not exist yet."""
    return Path(os.environ.get(variable) or os.path.expanduser(default)) / "modtui"


def chosen_cache_folder() -> Path | None:
    """The folder that the environment names for compiled kernels. It may not be writable.

    A relative path is passed over, or code would be loaded from the working directory.
    """
    bases = (
        os.environ.get("NUMBA_CACHE_DIR", ""),
        os.environ.get("XDG_CACHE_HOME", ""),
        os.path.expanduser("~/.cache"),
    )
    for base in bases:
        if os.path.isabs(base):
            return Path(base) / "modtui"
    return None


def cache_folder() -> Path | None:
    """A writable folder for compiled kernels, or None if there is none.

    Cached kernels are code, so the fall-back in the shared temporary folder is used only if
    it belongs to this user and is closed to others.
    """
    folder = chosen_cache_folder()
    if folder is not None and _writable(folder):
        return folder
    # Not tempfile.gettempdir(), whose last resort is the working directory.
    temporary = os.environ.get("TMPDIR", "")
    if not (os.path.isabs(temporary) and os.path.isdir(temporary)):
        temporary = "/tmp"
    with suppress(OSError, KeyError):  # KeyError: in a container, the user may have no name
        folder = Path(temporary) / f"modtui-{getpass.getuser()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        if _is_private(folder) and _writable(folder):
            return folder
    return None


def _is_private(folder: Path) -> bool:
    status = folder.lstat()  # not stat: someone else may have put a link there
    return status.st_uid == os.getuid() and not status.st_mode & _GROUP_AND_OTHERS


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True

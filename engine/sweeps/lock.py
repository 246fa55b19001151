"""Keeps a run to one writer.

A kernel lock ends with its process, however that dies, so a killed job resumes at once. Some
NFS and Lustre mounts keep such locks on one host, or have none. The lock file therefore also
names its holder, who touches it every few seconds.
"""

import errno
import fcntl
import os
import socket
import threading
import time
from contextlib import suppress
from pathlib import Path

from engine.base.errors import InputError, quoted

LOCK_NAME = "lock"
STALE_SECONDS = 30
_BEAT_SECONDS = 5


class WriterLock:
    """Held from its creation until `release`. Raises `InputError` if another writer is alive."""

    def __init__(self, folder: Path) -> None:
        path = folder / LOCK_NAME
        self._file = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        self._released = threading.Event()
        try:
            locked = _try_lock(self._file)
            holder = _live_holder(path, trust_pid=locked is None)
            if locked is False or holder:
                who = holder or "another process"
                raise InputError(f"{quoted(folder)} is being written by {who}")
            os.ftruncate(self._file, 0)
            os.pwrite(self._file, f"{socket.gethostname()} {os.getpid()}\n".encode(), 0)
            os.fsync(self._file)
        except BaseException:
            os.close(self._file)
            raise
        self._heart = threading.Thread(target=self._beat, name="modtui-lock", daemon=True)
        self._heart.start()

    def release(self) -> None:
        """Let the next writer in. The file stays: removing it would race with that writer."""
        if not self._released.is_set():
            self._released.set()
            self._heart.join()
            with suppress(OSError):
                os.ftruncate(self._file, 0)
            with suppress(OSError):
                os.close(self._file)

    def _beat(self) -> None:
        while not self._released.wait(_BEAT_SECONDS):
            with suppress(OSError):
                os.utime(self._file)


def is_locked(folder: Path) -> bool:
    """Whether a writer seems to be alive. This takes no lock, so it cannot turn one away."""
    return _live_holder(folder / LOCK_NAME, trust_pid=True) is not None


def _try_lock(file: int) -> bool | None:
    """Whether the kernel lock was taken; None if the file system has no locks."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return False if error.errno in (errno.EAGAIN, errno.EACCES) else None
    return True


def _live_holder(path: Path, *, trust_pid: bool) -> str | None:
    try:
        with path.open() as file:
            host, pid = file.read(300).split()
            silent = time.time() - os.fstat(file.fileno()).st_mtime
        if silent > STALE_SECONDS or int(pid) <= 0:
            return None
        if host != socket.gethostname():
            wait = f"if that was killed, try again in {STALE_SECONDS - max(silent, 0):.0f} s"
            return f"process {int(pid)} on {quoted(host)}; {wait}"
        if trust_pid:
            with suppress(PermissionError):
                os.kill(int(pid), 0)
            return f"process {int(pid)}"
    except (OSError, ValueError, OverflowError):
        pass
    return None

"""Keeps writers of a run from doing the same work, and tells readers whether any is at work.

A run has either one plain writer, or one for each shard. Each has a lock file of its own.

A kernel lock ends with its process, however that dies, so a killed job resumes at once. Some
NFS and Lustre mounts keep such locks on one host, or have none. A lock file therefore also names
its writer, who touches it every few seconds: the heartbeat.
"""

import errno
import fcntl
import os
import socket
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from engine.base.errors import InputError, quoted
from engine.sweeps.shards import Shard

LOCK_NAME = "lock"
SHARD_LOCKS = "lock-*-of-*"
STALE_SECONDS = 30
_HEARTBEAT_SECONDS = 5
_MAX_LOCK_CHARACTERS = 300


class WriterState(Enum):
    """What can be told about the writer that a lock file names."""

    WORKING = auto()
    SUSPENDED = auto()
    """It has no heartbeat, but it is on this host and still has the file open."""
    SILENT = auto()
    """It has no heartbeat and cannot be looked at, so it was either suspended or killed."""


@dataclass(frozen=True)
class Writer:
    """A process that has taken a lock and has not given it up."""

    host: str
    pid: int
    state: WriterState
    silent_seconds: float

    @property
    def is_alive(self) -> bool:
        return self.state is not WriterState.SILENT

    def __str__(self) -> str:
        if self.host == socket.gethostname():
            return f"process {self.pid}"
        return f"process {self.pid} on {quoted(self.host)}"


class WriterLock:
    """Held from its creation until `release`. Raises `InputError` if a rival is alive."""

    def __init__(self, folder: Path, shard: Shard | None = None) -> None:
        self._folder = folder
        if shard:
            self._path = folder / f"lock-{shard.index}-of-{shard.count}"
            self._busy = f"shard {shard} of {quoted(folder)} is being written by"
        else:
            self._path = folder / LOCK_NAME
            self._busy = f"{quoted(folder)} is being written by"
        self._file = os.open(self._path, os.O_RDWR | os.O_CREAT, 0o666)
        try:
            self._claim()
        except BaseException:
            os.close(self._file)
            raise
        self._released = threading.Event()
        self._heart = threading.Thread(target=self._beat, name="modtui-lock", daemon=True)
        self._heart.start()
        try:
            # Looking only after the claim means that, of two that start together, one sees the
            # other.
            self._refuse_other_kind(is_shard=shard is not None)
        except BaseException:
            self.release()
            raise

    def release(self) -> None:
        """Let the next writer in. The file stays: removing it would race with that writer."""
        if self._released.is_set():
            return
        self._released.set()
        self._heart.join()
        with suppress(OSError):
            os.ftruncate(self._file, 0)
        with suppress(OSError):
            os.close(self._file)

    def _claim(self) -> None:
        locked = _try_lock(self._file)
        writer = _read_writer(self._path)
        if locked and writer and writer.host == socket.gethostname():
            writer = None  # on one host, the kernel's word is final
        if writer and writer.is_alive:
            raise InputError(f"{self._busy} {_with_advice(writer)}")
        if locked is False:
            raise InputError(f"{self._busy} another process")
        os.ftruncate(self._file, 0)
        os.pwrite(self._file, f"{socket.gethostname()} {os.getpid()}\n".encode(), 0)
        os.fsync(self._file)

    def _refuse_other_kind(self, *, is_shard: bool) -> None:
        """A plain writer does the work of all shards, so neither may start beside the other."""
        if is_shard:
            paths = [self._folder / LOCK_NAME]
            who = "a command without --shard"
        else:
            paths = sorted(self._folder.glob(SHARD_LOCKS))
            who = "a shard"
        for path in paths:
            writer = _read_writer(path)
            if writer and writer.is_alive:
                raise InputError(
                    f"{quoted(self._folder)} is being written by {who}, {_with_advice(writer)}"
                )

    def _beat(self) -> None:
        while not self._released.wait(_HEARTBEAT_SECONDS):
            with suppress(OSError):
                os.utime(self._file)


def is_lock_file(path: Path) -> bool:
    """Whether a file in a run's folder is a writer's lock."""
    return path.name == LOCK_NAME or path.match(SHARD_LOCKS)


def writers_of(folder: Path) -> list[Writer]:
    """The writers that may be alive. This takes no lock, so it cannot turn one away."""
    writers = []
    for path in (folder / LOCK_NAME, *sorted(folder.glob(SHARD_LOCKS))):
        if writer := _read_writer(path):
            writers.append(writer)
    return writers


def _with_advice(writer: Writer) -> str:
    if writer.state is WriterState.SUSPENDED:
        return f"{writer}, which is suspended"
    if writer.host == socket.gethostname():
        return str(writer)
    seconds_left = STALE_SECONDS - writer.silent_seconds
    return f"{writer}; if that was killed, try again in {seconds_left:.0f} s"


def _try_lock(file: int) -> bool | None:
    """Whether the kernel lock was taken; None if the file system has no locks."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            return False
        return None
    return True


def _read_writer(path: Path) -> Writer | None:
    """The writer that a lock file names. None if it names none, or one that has surely ended."""
    try:
        with path.open() as file:
            host, pid_text = file.read(_MAX_LOCK_CHARACTERS).split()
            silent_seconds = max(time.time() - os.fstat(file.fileno()).st_mtime, 0)
        pid = int(pid_text)
    except (OSError, ValueError):
        return None
    if pid <= 0:
        return None

    still_open = None
    if host == socket.gethostname():
        still_open = _has_open(pid, path)
    if still_open is False:
        return None
    if silent_seconds <= STALE_SECONDS:
        return Writer(host, pid, WriterState.WORKING, silent_seconds)
    if still_open:
        return Writer(host, pid, WriterState.SUSPENDED, silent_seconds)
    return Writer(host, pid, WriterState.SILENT, silent_seconds)


def _has_open(pid: int, path: Path) -> bool | None:
    """Whether a process on this host has a file open; None if that cannot be seen.

    That the process exists is not enough, since its number may have been given out again.
    """
    try:
        os.kill(pid, 0)
    except (ProcessLookupError, OverflowError):
        return False
    except PermissionError:
        return None
    try:
        descriptors = list(Path(f"/proc/{pid}/fd").iterdir())
    except OSError:  # macOS has no /proc
        return None
    for descriptor in descriptors:
        with suppress(OSError):  # it may have been closed since
            if descriptor.samefile(path):
                return True
    return False

"""Background work. A job yields immutable snapshots; the screen takes the latest when it likes."""

import os
import sys
import threading
from collections.abc import Callable, Generator
from contextlib import suppress
from typing import Generic, TypeVar

from engine.base.errors import Cancelled, InputError, RunError, quoted
from engine.runtime.cancel import StopFlag

T = TypeVar("T")
Job = Callable[[StopFlag], Generator[T, None, None]]


class JobRunner(Generic[T]):
    """Runs one job at a time. A new job cancels the old, whose snapshots are never seen again.

    This one has no thread: each `poll` takes the job to its next snapshot, which is how a
    recording gets the same frames however loaded the machine is.
    """

    def __init__(self) -> None:
        self.failure = ""
        """Why the last job failed."""
        self._stop = StopFlag()
        self._running: Generator[T, None, None] | None = None

    @property
    def busy(self) -> bool:
        """Whether a snapshot may still come."""
        return self._running is not None

    def start(self, job: Job[T]) -> None:
        """Run a job in place of the current one."""
        self.cancel()
        self._running = job(self._stop)

    def cancel(self) -> None:
        """Stop the current job."""
        if self._running is not None:
            self._running.close()
        self._running, self.failure = None, ""

    def poll(self) -> T | None:
        """The newest snapshot since the last call."""
        try:
            return None if self._running is None else next(self._running)
        except StopIteration:
            pass
        except Exception as error:
            self.failure = describe_failure(error)
        self._running = None
        return None

    def join(self, seconds: float) -> bool:
        """Wait for a cancelled job to let go of what it uses; False if it has not in time."""
        return True


class ThreadJobRunner(JobRunner[T]):
    """A channel whose thread lives only while there is work. It starts once a gate opens."""

    def __init__(self, gate: threading.Event) -> None:
        super().__init__()
        self._gate = gate
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._waiting: Job[T] | None = None
        self._latest: T | None = None
        self._working = False

    @property
    def busy(self) -> bool:
        """Whether a snapshot may still come."""
        with self._lock:
            return self._working or self._latest is not None

    def start(self, job: Job[T]) -> None:
        """Run a job once the current one has stopped."""
        self.cancel()
        with self._lock:
            self._waiting, self._stop, self._working = job, StopFlag(), True
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name="modtui-job", daemon=True)
                self._thread.start()

    def cancel(self) -> None:
        """Stop the current job, without waiting for it."""
        with self._lock:
            self._stop.set()
            self._waiting, self._latest, self._working, self.failure = None, None, False, ""

    def poll(self) -> T | None:
        """The newest snapshot since the last call."""
        with self._lock:
            latest, self._latest = self._latest, None
        return latest

    def join(self, seconds: float) -> bool:
        """Wait for a cancelled job to let go of what it uses; False if it has not in time."""
        thread = self._thread
        if thread is not None:
            thread.join(seconds)
        return thread is None or not thread.is_alive()

    def _serve(self) -> None:
        _yield_to_screen()
        self._gate.wait()
        while True:
            with self._lock:
                job, stop, self._waiting = self._waiting, self._stop, None
                if job is None:
                    self._thread = None
                    return
            failure = self._run(job, stop)
            with self._lock:
                if not stop.is_set():
                    self._working, self.failure = False, failure

    def _run(self, job: Job[T], stop: StopFlag) -> str:
        try:
            snapshots = job(stop)
            for snapshot in snapshots:
                with self._lock:
                    if stop.is_set():
                        break
                    self._latest = snapshot
            snapshots.close()
        except Cancelled:
            pass
        except Exception as error:
            return describe_failure(error)
        return ""


def describe_failure(error: Exception) -> str:
    """One line for the user."""
    if isinstance(error, InputError | RunError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory; try a smaller size or fewer threads"
    return f"unexpected {type(error).__name__}: {quoted(error, 200)}"


def _yield_to_screen() -> None:
    """Lower the priority of this thread and those it starts, so that keys come first."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)

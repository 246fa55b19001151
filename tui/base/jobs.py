"""Background work. A job yields immutable snapshots, and the screen polls for the latest."""

import os
import sys
import threading
from collections.abc import Callable, Generator
from contextlib import suppress
from typing import Generic, TypeVar

from engine.base.errors import Cancelled, InputError, RunError, quoted
from engine.runtime.cancel import StopFlag
from engine.runtime.memory import out_of_memory_message

T = TypeVar("T")
Job = Callable[[StopFlag], Generator[T, None, None]]
"""A generator function. It should end soon after its stop flag is set."""

_NICENESS = 10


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
        """Stop the current job, without waiting for it."""
        if self._running is not None:
            self._running.close()
        self._running = None
        self.failure = ""

    def poll(self) -> T | None:
        """The newest snapshot since the last call, or None if there is none."""
        if self._running is None:
            return None
        try:
            return next(self._running)
        except StopIteration:
            pass
        except Exception as error:
            self.failure = describe_failure(error)
        self._running = None
        return None

    def join(self, seconds: float) -> bool:
        """Wait for a cancelled job to end. Returns whether it did so in time."""
        return True


class ThreadJobRunner(JobRunner[T]):
    """Runs its jobs on a thread, which lives only while there is work.

    No job starts before ``gate`` is set. The app sets it after its first frame, which the
    imports of a job would delay.
    """

    def __init__(self, gate: threading.Event) -> None:
        super().__init__()
        self._gate = gate
        # The lock guards all that follows, and also `failure` and the stop flag's replacement.
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._next_job: Job[T] | None = None
        self._latest: T | None = None
        self._working = False

    @property
    def busy(self) -> bool:
        with self._lock:
            return self._working or self._latest is not None

    def start(self, job: Job[T]) -> None:
        self.cancel()
        with self._lock:
            self._next_job = job
            # The old job keeps its own flag, which stays set.
            self._stop = StopFlag()
            self._working = True
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name="modtui-job", daemon=True)
                self._thread.start()

    def cancel(self) -> None:
        with self._lock:
            self._stop.set()
            self._next_job = None
            self._latest = None
            self._working = False
            self.failure = ""

    def poll(self) -> T | None:
        with self._lock:
            latest = self._latest
            self._latest = None
        return latest

    def join(self, seconds: float) -> bool:
        thread = self._thread
        if thread is None:
            return True
        thread.join(seconds)
        return not thread.is_alive()

    def _serve(self) -> None:
        """Run jobs one after another, until none is waiting."""
        _lower_priority()
        self._gate.wait()
        while True:
            with self._lock:
                job = self._next_job
                stop = self._stop
                self._next_job = None
                if job is None:
                    self._thread = None
                    return
            failure = self._run(job, stop)
            with self._lock:
                # After a cancellation the state belongs to the next job.
                if not stop.is_set():
                    self._working = False
                    self.failure = failure

    def _run(self, job: Job[T], stop: StopFlag) -> str:
        """Run a job to its end or until it is stopped. Returns why it failed, if it did."""
        try:
            snapshots = job(stop)
            for snapshot in snapshots:
                # Under the lock, no stale snapshot can slip in after `cancel`.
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
    """Why a job failed, in one line for the user."""
    if isinstance(error, InputError | RunError):
        return str(error)
    if isinstance(error, MemoryError):
        return out_of_memory_message()
    return f"unexpected {type(error).__name__}: {quoted(error, 200)}"


def _lower_priority() -> None:
    """Lower the priority of this thread and those it starts, so that keys come first."""
    # Only Linux gives each thread a priority of its own.
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _NICENESS)

"""Refuses work that would not fit in memory, before the memory is taken.

A process that passes its limit is usually killed without a word. So every step that takes much
memory first estimates how much, and reserves it::

    with reserve_memory(40 * links, f"rewiring {links:,} links", stop):
        ...

The step starts if its estimate fits beside what is in use and what other threads have reserved.
If it does not, it waits for those threads, and is refused only if it does not fit even alone.
Threads therefore need no estimate of their own: as many work at once as there is room for.

tests/benchmarks/memory.py compares the estimates with measured peaks.
"""

import ctypes
import gc
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from engine.base.errors import InputError
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.isolated_call import close_subprocesses
from engine.runtime.limits import MEMORY_VARIABLE, MIB, MemoryLimit, format_bytes, memory_limits

HELPER_BYTES = 60 * MIB
"""What a helper process takes before it has any data. Add it to a step that calls one."""

_SPARE_BYTES = 48 * MIB
"""Kept free for all that is too small to be estimated, such as drawing."""
# These libraries are loaded late, so until then room is kept for what each will fill and map.
_LIBRARY_BYTES = {"numpy": 15 * MIB, "scipy.sparse": 25 * MIB, "numba": 90 * MIB}
_LIBRARY_ADDRESSES = {"numpy": 85 * MIB, "scipy.linalg": 140 * MIB, "numba": 200 * MIB}
_M_ARENA_MAX = -8
"""The setting of the GNU C library for the most heaps that threads may have."""
_THREAD_ADDRESSES = 72 * MIB
"""A thread maps a stack and a heap of its own, but touches little of them."""
_POLL_SECONDS = 0.05
_FRESH_SECONDS = 0.1


class NotEnoughMemory(InputError):
    """A step was refused. The message names the memory that it needs and that is allowed."""


class _Reservations:
    """What each thread has reserved. Threads that must wait are served in their order."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._by_thread: dict[int, float] = {}
        self._queue: deque[int] = deque()
        self._room = 0.0
        self._room_expires = 0.0

    def own(self) -> float:
        """What the calling thread has reserved."""
        return self._by_thread.get(threading.get_ident(), 0)

    def set_own(self, size: float) -> None:
        """Change the calling thread's reservation, without asking whether it fits."""
        with self._changed:
            self._by_thread.pop(threading.get_ident(), None)
            if size:
                self._by_thread[threading.get_ident()] = size
            self._changed.notify_all()

    def take(self, size: float, stop: Stop) -> bool:
        """Reserve once there is room, or once no other thread works. Say whether there is room."""
        thread = threading.get_ident()
        with self._changed:
            # A thread that waits holds nothing, so two can never wait for each other.
            self.set_own(0)
            self._queue.append(thread)
            try:
                while True:
                    if self._queue[0] == thread:
                        fits = self._has_room(size + sum(self._by_thread.values()))
                        if fits or not self._by_thread:
                            self._by_thread[thread] = size
                            return fits
                    raise_if_cancelled(stop)
                    self._changed.wait(_POLL_SECONDS)
            finally:
                self._queue.remove(thread)
                self._changed.notify_all()

    def _has_room(self, size: float) -> bool:
        # A sweep asks thousands of times a second. Far from the limit, a recent reading will do.
        if size > self._room / 2 or time.monotonic() > self._room_expires:
            self._room = _room(tightest_limit())
            self._room_expires = time.monotonic() + _FRESH_SECONDS
        return size <= self._room


_reservations = _Reservations()


@contextmanager
def reserve_memory(size: float, task: str, stop: Stop = None) -> Iterator[None]:
    """Run a step that needs this much more memory, once there is room for it.

    A step inside another one is covered by the outer estimate, unless its own is larger. Do not
    hold a lock that other steps need while calling this, and do not yield inside the block.

    Args:
        size: The estimated peak of the step, in bytes, on top of what is already in use.
        task: The step in words, to begin the sentence "... needs about 2 GiB of memory".
        stop: Ends the waiting.

    Raises:
        NotEnoughMemory: If the step does not fit even when no other is running.
    """
    with _turn(size, stop) as fits:
        if not fits:
            require_memory(size, task)
        yield


def wait_for_memory(size: float, stop: Stop = None) -> AbstractContextManager[object]:
    """Like `reserve_memory`, for a guess that is too rough to refuse on. It only takes turns.

    It is meant for a call to a helper process, which makes the real estimates.
    """
    return _turn(size, stop)


@contextmanager
def _turn(size: float, stop: Stop) -> Iterator[bool]:
    outer_size = _reservations.own()
    if size <= outer_size:
        yield True
        return
    try:
        yield _reservations.take(size, stop)
    finally:
        _reservations.set_own(outer_size)


@contextmanager
def handing_over_memory() -> Iterator[None]:
    """Give up this thread's reservation while it waits for threads that make their own."""
    size = _reservations.own()
    _reservations.set_own(0)
    try:
        yield
    finally:
        _reservations.set_own(size)


def require_memory(size: float, task: str) -> None:
    """Raise `NotEnoughMemory` unless this much is free now. It neither waits nor reserves."""
    if size <= _room(tightest_limit()):
        return
    _release_unused_memory()
    limit = tightest_limit()
    if size > _room(limit):
        raise NotEnoughMemory(_refusal(size, task, limit))


def prepare_to_start() -> None:
    """Refuse to start in too little memory to load the libraries, which would crash or hang."""
    limit = tightest_limit()
    if _room(limit) < 0:
        raise NotEnoughMemory(
            f"the program itself needs about {format_bytes(limit.allowed - _room(limit))} of "
            f"memory, but {limit.source} allows {format_bytes(limit.allowed)}"
        )
    if any(limit.counts_addresses for limit in memory_limits()):
        # A heap for each thread would use up the addresses that the estimates count on.
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def fitting_threads(threads: int, bytes_each: float = 0) -> int:
    """At most this many threads, and at least one: as many as have room for so much each."""
    for limit in memory_limits():
        cost = max(bytes_each, 1)
        if limit.counts_addresses:
            cost += _THREAD_ADDRESSES
        threads = min(threads, int(_room(limit) // cost))
    return max(threads, 1)


def tightest_limit() -> MemoryLimit:
    """The limit that leaves the least room."""
    return min(memory_limits(), key=_room)


def out_of_memory_message() -> str:
    """What to say when an allocation fails although its step was let through."""
    limit = tightest_limit()
    return (
        f"out of memory: {limit.source} allows {format_bytes(limit.allowed)}; "
        "try a smaller size or fewer threads"
    )


def _room(limit: MemoryLimit) -> int:
    libraries = _LIBRARY_BYTES
    if limit.source == "ulimit -v":
        libraries = _LIBRARY_ADDRESSES
    still_to_load = sum(size for name, size in libraries.items() if name not in sys.modules)
    return limit.allowed - limit.used - still_to_load - _SPARE_BYTES


def _refusal(size: float, task: str, limit: MemoryLimit) -> str:
    taken = limit.allowed - _room(limit)
    needed = f"{format_bytes(size + taken)} of memory"
    advice = "choose a smaller size, or ask for more memory"
    if limit.counts_addresses or limit.source == MEMORY_VARIABLE:
        advice = "choose a smaller size, or raise the limit"
    if taken > size:
        # The step is the smaller part of the problem, so its size alone would puzzle.
        needed += f" with the {format_bytes(taken)} already in use"
        if limit.source == "this machine":
            advice = f"close other programs, or set {MEMORY_VARIABLE} to go ahead anyway"
    allowed = format_bytes(limit.allowed)
    return f"{task} needs about {needed}, but {limit.source} allows {allowed}; {advice}"


def _release_unused_memory() -> None:
    """Give back what only looks used: idle helpers, garbage, and the allocator's free lists."""
    close_subprocesses()
    gc.collect()
    with suppress(OSError, AttributeError):  # only the GNU C library has this
        ctypes.CDLL(None).malloc_trim(0)

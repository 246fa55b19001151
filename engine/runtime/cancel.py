"""Cooperative cancellation: long work looks at a flag now and then."""

from engine.base.errors import Cancelled


class StopFlag:
    """A flag that any thread may set. Kernels read its byte without taking the GIL."""

    def __init__(self) -> None:
        self.byte = bytearray(1)

    def set(self) -> None:
        """Ask the work to stop."""
        self.byte[0] = 1

    def is_set(self) -> bool:
        """Whether the work was asked to stop."""
        return bool(self.byte[0])


Stop = StopFlag | None
"""A stop flag, or None for work that nobody will cancel."""

_NEVER_SET = StopFlag()


def raise_if_cancelled(stop: Stop) -> None:
    """Raise `Cancelled` once the flag is set."""
    if stop is not None and stop.is_set():
        raise Cancelled


def stop_byte(stop: Stop) -> bytearray:
    """The flag for a kernel. A stopped kernel's result is invalid: check the flag after it."""
    return (stop or _NEVER_SET).byte

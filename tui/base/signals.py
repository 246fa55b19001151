"""Signals that ask the program to stop."""

import os
import signal
import threading

from engine.runtime.cancel import StopFlag

STOP_SIGNALS = (
    signal.SIGINT,
    signal.SIGTERM,
    signal.SIGHUP,
    # Batch systems send these as a warning, or at a job's limit of time.
    signal.SIGUSR1,
    signal.SIGUSR2,
    signal.SIGXCPU,
    signal.SIGALRM,
)
SIGNALLED = StopFlag()
"""Set at once by a stop signal. Its handler cannot run until a kernel has returned."""


class Interrupted(BaseException):
    """Raised in the main thread by a stop signal."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.advice = ""


def raise_on_signals() -> None:
    """Make stop signals unwind the stack. One that is ignored, as under nohup, stays ignored."""

    def interrupt(number: int, _: object) -> None:
        if number == signal.SIGXCPU:
            # It comes again every second, and would interrupt the cleaning up.
            signal.signal(number, signal.SIG_IGN)
        raise Interrupted(number)

    def listen() -> None:
        while os.read(heard, 1)[0] not in STOP_SIGNALS:
            pass
        SIGNALLED.set()

    heard, told = os.pipe()
    os.set_blocking(told, False)
    signal.set_wakeup_fd(told, warn_on_full_buffer=False)
    threading.Thread(target=listen, name="signals", daemon=True).start()
    for number in STOP_SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, interrupt)

"""Signals that ask the program to stop."""

import signal

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Interrupted(BaseException):
    """Raised in the main thread by a stop signal."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.advice = ""


def raise_on_signals() -> None:
    """Make stop signals unwind the stack. One that is ignored, as under nohup, stays ignored."""

    def interrupt(number: int, _: object) -> None:
        raise Interrupted(number)

    for number in STOP_SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, interrupt)

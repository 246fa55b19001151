"""Textual's terminal driver, made to survive bad bytes and to notice a terminal that is gone."""

import os
import re
import select
import time
from codecs import getincrementaldecoder
from typing import Any

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

_LEGACY_MOUSE = re.compile(rb"\x1b\[M[^\x1b]{3}", re.DOTALL)
"""Reports in the old encoding, which tmux may send after a reattach. They are not UTF-8."""
_UNFINISHED_MOUSE = re.compile(rb"\x1b\[M[^\x1b]{0,2}\Z", re.DOTALL)


class TerminalLost(Message):
    """Reading from the terminal has failed for good."""


class Output:
    """Standard output for Textual's writer thread, which an error would kill, blocking the app."""

    def __init__(self) -> None:
        self._lost = False

    def write(self, text: str) -> None:
        """Write all of the text, or after a failure none of it."""
        data = text.encode(errors="replace")
        try:
            while data and not self._lost:
                select.select([], [self.fileno()], [])
                data = data[os.write(self.fileno(), data) :]
        except OSError:
            self._lost = True

    def flush(self) -> None:
        """Nothing is buffered."""

    def fileno(self) -> int:
        """The file descriptor."""
        return 1


class SturdyDriver(LinuxDriver):
    """Also counts what it sends, so that the animation can keep to a budget."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._file = Output()  # type: ignore[assignment]
        self.sent = 0

    @property
    def backed_up(self) -> bool:
        """Whether earlier frames are still waiting for the link."""
        return self._writer_thread is not None and self._writer_thread._queue.qsize() > 3

    def write(self, data: str) -> None:
        """Queue text for the terminal."""
        self.sent += len(data.encode(errors="replace"))
        super().write(data)

    def run_input_thread(self) -> None:
        """Turn bytes into events until told to stop or the terminal is gone."""
        parser, held = XTermParser(self._debug), b""
        decode = getincrementaldecoder("utf-8")("ignore").decode
        while not self.exit_event.is_set():
            events = list(parser.tick())
            if select.select([self.fileno], [], [], 0.05)[0]:
                try:
                    data = os.read(self.fileno, 4096)
                except OSError:
                    data = b""
                if not data:
                    self.send_message(TerminalLost())
                    return
                data = _LEGACY_MOUSE.sub(b"", held + data)
                unfinished = _UNFINISHED_MOUSE.search(data)
                held = unfinished[0] if unfinished else b""
                try:
                    if text := decode(data[: len(data) - len(held)]):
                        events += parser.feed(text)
                except Exception:  # a sequence that the parser cannot follow is dropped
                    parser = XTermParser(self._debug)
            for event in events:
                self.process_message(event)


class Budget:
    """Lets a frame through only while the bytes sent stay under a rate."""

    def __init__(self, bytes_per_second: float, *, strict: bool) -> None:
        self._rate, self._strict, self._credit = bytes_per_second, strict, 0.0
        self._sent, self._then, self._free_until = 0, time.monotonic(), 0.0

    def allows(self, driver: object, *, urgent: bool = False) -> bool:
        """Whether to draw now. What answers a key is free; if strict, it may only borrow."""
        if not isinstance(driver, SturdyDriver):
            return True
        now = time.monotonic()
        self._credit += (now - self._then) * self._rate - (driver.sent - self._sent)
        self._free_until = now + 0.5 if urgent and not self._strict else self._free_until
        # Neither a quiet spell nor a burst of keys is remembered for long.
        debt = 0 if now < self._free_until else 3 * self._rate
        self._credit = min(max(self._credit, -debt), self._rate / 4)
        self._sent, self._then = driver.sent, now
        return self._credit >= (-self._rate if urgent else 0) and not driver.backed_up

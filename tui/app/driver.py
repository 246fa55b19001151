"""Textual's terminal driver, made to survive bad bytes and to notice a terminal that is gone."""

import os
import re
import select
from codecs import getincrementaldecoder
from typing import Any

from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from tui.app.textual_internals import new_key_parser, queued_writes, redirect_output

# Mouse reports in the old encoding, which tmux may send after a reattach. They are not UTF-8.
_LEGACY_MOUSE = re.compile(rb"\x1b\[M[^\x1b]{3}", re.DOTALL)
_UNFINISHED_MOUSE = re.compile(rb"\x1b\[M[^\x1b]{0,2}\Z", re.DOTALL)
# What a terminal reports by itself begins with one of <=>?, which no key does. Textual would turn
# a report that it does not know into keys, one for each character.
_REPORT = re.compile(rb"\x1b\[[<=>?][0-9;:-]*[ -/]*[@-~]")
# Those that it knows: the mouse, and the answer to its question about a mode.
_KNOWN_REPORT = re.compile(rb"\x1b\[(<\d+;-?\d+;-?\d+[Mm]|\?\d+;\d\$y)")

_STANDARD_OUTPUT = 1
_POLL_SECONDS = 0.05
_READ_BYTES = 4096
_MOST_QUEUED_WRITES = 3


class TerminalLost(Message):
    """Reading from the terminal has failed for good."""


class Output:
    """Standard output that never raises. An error would kill Textual's writer and block the app."""

    def __init__(self) -> None:
        self._lost = False

    def write(self, text: str) -> None:
        """Write all of the text. After a failure, nothing more is written."""
        data = text.encode(errors="replace")
        try:
            while data and not self._lost:
                select.select([], [_STANDARD_OUTPUT], [])
                written = os.write(_STANDARD_OUTPUT, data)
                data = data[written:]
        except OSError:
            self._lost = True

    def flush(self) -> None:
        """Nothing is buffered."""

    def fileno(self) -> int:
        return _STANDARD_OUTPUT


class InputDecoder:
    """Turns bytes from the terminal into events, and drops what cannot be understood."""

    def __init__(self) -> None:
        self._parser = new_key_parser()
        self._utf8 = getincrementaldecoder("utf-8")("ignore")
        self._unfinished = b""

    def timed_out(self) -> list[Message]:
        """Events that were waiting for more bytes, such as a lone Escape."""
        return list(self._parser.tick())

    def feed(self, data: bytes) -> list[Message]:
        """The events that these bytes complete."""
        data = _LEGACY_MOUSE.sub(b"", self._unfinished + data)
        data = _REPORT.sub(_keep_if_known, data)
        self._unfinished = b""
        if unfinished := _UNFINISHED_MOUSE.search(data):
            self._unfinished = unfinished[0]
            data = data[: unfinished.start()]
        text = self._utf8.decode(data)
        if not text:
            return []  # the parser would take empty text for the end of the input
        try:
            return list(self._parser.feed(text))
        except Exception:
            # The parser cannot go on after a sequence that it could not follow.
            self._parser = new_key_parser()
            return []


def _keep_if_known(report: re.Match[bytes]) -> bytes:
    if _KNOWN_REPORT.fullmatch(report[0]):
        return report[0]
    return b""


class SturdyDriver(LinuxDriver):
    """Also counts what it sends, so that the animation can keep to a `Budget`."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        redirect_output(self, Output())
        self.bytes_sent = 0

    @property
    def backed_up(self) -> bool:
        """Whether earlier frames are still waiting for the link."""
        return queued_writes(self) > _MOST_QUEUED_WRITES

    def write(self, data: str) -> None:
        self.bytes_sent += len(data.encode(errors="replace"))
        super().write(data)

    def run_input_thread(self) -> None:
        decoder = InputDecoder()
        while not self.exit_event.is_set():
            events = decoder.timed_out()
            readable, _, _ = select.select([self.fileno], [], [], _POLL_SECONDS)
            if readable:
                data = self._read()
                if not data:
                    self.send_message(TerminalLost())
                    return
                events += decoder.feed(data)
            for event in events:
                self.process_message(event)

    def _read(self) -> bytes:
        try:
            return os.read(self.fileno, _READ_BYTES)
        except OSError:
            return b""

"""How often the screen is drawn, and how many bytes that may take."""

import time
from dataclasses import dataclass, replace

_FREE_SECONDS_AFTER_KEY = 0.5
# Neither a quiet spell nor a burst of keys is remembered for long.
_MOST_CREDIT_SECONDS = 0.25
_MOST_DEBT_SECONDS = 3


@dataclass(frozen=True)
class Pace:
    """Frames a second, and the most bytes a second that they may take."""

    fps: float = 12
    bytes_per_second: float = 42_000
    strict: bool = False
    """The limit holds for answers to keys too."""


_SLOW_LINK = Pace(fps=4, bytes_per_second=8_000, strict=True)


def choose_pace(*, slow_link: bool, fps: float | None) -> Pace:
    """The pace that ``--slow-link`` and ``--fps`` ask for."""
    if slow_link:
        return replace(_SLOW_LINK, fps=fps or _SLOW_LINK.fps)
    usual = Pace()
    if fps is None:
        return usual
    speed_up = max(fps / usual.fps, 1)
    return Pace(fps=fps, bytes_per_second=usual.bytes_per_second * speed_up)


class Budget:
    """Lets a frame through only while the bytes sent stay under a pace's rate."""

    def __init__(self, pace: Pace) -> None:
        self._rate = pace.bytes_per_second
        self._strict = pace.strict
        self._credit = 0.0
        self._bytes_sent = 0
        self._last_asked = time.monotonic()
        self._free_until = 0.0
        self._is_launching = True

    def allows(self, bytes_sent: int, *, answers_key: bool) -> bool:
        """Whether to draw now, given the number of bytes sent since the launch.

        What answers a key is free. Under a strict pace it may only borrow a second's worth.
        The launch counts as a key: paying for the first frame would hold the first results back.
        """
        if self._is_launching:
            self._is_launching = False
            answers_key = True
        now = time.monotonic()
        self._credit += (now - self._last_asked) * self._rate
        self._credit -= bytes_sent - self._bytes_sent
        self._last_asked = now
        self._bytes_sent = bytes_sent

        if answers_key and not self._strict:
            self._free_until = now + _FREE_SECONDS_AFTER_KEY
        least_credit = -_MOST_DEBT_SECONDS * self._rate
        if now < self._free_until:
            least_credit = 0
        self._credit = min(max(self._credit, least_credit), _MOST_CREDIT_SECONDS * self._rate)

        if answers_key:
            return self._credit >= -self._rate
        return self._credit >= 0

"""Plays a run that is watched. Its frames are computed in the background."""

from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, Protocol, TypeVar

from engine.runtime.cancel import Stop, StopFlag
from tui.base.jobs import JobRunner
from tui.labkit.outcome import Failed, Outcome, Pending, Ready
from tui.labkit.playback import Playback


class Advances(Protocol):
    """A run that can be played."""

    def advance(self, steps: int, stop: Stop, /) -> None:
        """Go on by some steps."""


R = TypeVar("R", bound=Advances)
F = TypeVar("F")


@dataclass
class _Take(Generic[R]):
    """One playing of a run, from its beginning."""

    build: Callable[[R | None, StopFlag], R]
    run: R | None = None
    changes: deque[Callable[[R], None]] = field(default_factory=deque)
    """The screen's thread appends, and the worker takes them off as it applies them."""


class Player(Generic[R, F]):
    """Holds a run of type ``R``, which only the worker touches, and its latest frame ``F``."""

    def __init__(
        self,
        runner: JobRunner[F],
        playback: Playback,
        *,
        frame_of: Callable[[R], F],
        is_over: Callable[[F], bool] = lambda frame: False,
        waiting: str = "Building the network…",
    ) -> None:
        self.frame: F | None = None
        self.owed_steps = 0
        """Steps that the user has asked for with the step key, and that are still to be taken."""
        self._runner = runner
        self._playback = playback
        self._frame_of = frame_of
        self._is_over = is_over
        self._waiting = Pending(waiting)
        self._take: _Take[R] | None = None
        self._last_run: R | None = None

    @property
    def busy(self) -> bool:
        """Whether a frame is on its way."""
        return self._runner.busy or bool(self._take and self._take.changes)

    @property
    def finished(self) -> bool:
        """Whether the frame is the last of its run."""
        return self.frame is not None and self._is_over(self.frame) and not self.busy

    def outcome(self) -> Outcome[F]:
        """The latest frame, or why there is none."""
        if self._runner.failure:
            return Failed(self._runner.failure)
        if self.frame is None:
            return self._waiting
        return Ready(self.frame)

    def begin(self, build: Callable[[R | None, StopFlag], R], *, keep_frame: bool = False) -> None:
        """Play another run.

        Args:
            build: Makes the run, on the worker. It is given the last run, so that it can use
                the same network again.
            keep_frame: Leave the last frame on the screen until the first new one comes.
        """
        self._take = _Take(build)
        self.owed_steps = 0
        if not keep_frame:
            self.frame = None
        self._request(0)

    def resume(self) -> None:
        """Go on after the tab was hidden, which cancelled the frame that was on its way."""
        self._request(0)

    def change(self, apply: Callable[[R], None]) -> None:
        """Change the run before its next frame, even if it is paused or over."""
        if self._take:
            self._take.changes.append(apply)

    def step(self, steps: int = 1) -> None:
        """Pause, and take some steps."""
        self._playback.paused = True
        self.owed_steps += steps

    def tick(self, steps_at_normal_speed: float) -> None:
        """Take in the newest frame, and ask for the next if one is due."""
        while (frame := self._runner.poll()) is not None:
            self.frame = frame
        if self._take is None or self._runner.busy or self._runner.failure:
            return
        steps = self.owed_steps
        self.owed_steps = 0
        if self._take.changes:
            self._request(steps)
        elif self.frame is not None and not self._is_over(self.frame):
            steps += self._playback.take(steps_at_normal_speed)
            if steps:
                self._request(steps)

    def _request(self, steps: int) -> None:
        if self._take:
            self._runner.start(partial(self._play, self._take, steps))

    def _play(self, take: _Take[R], steps: int, stop: StopFlag) -> Generator[F, None, None]:
        if take.run is None:
            take.run = take.build(self._last_run, stop)
            self._last_run = take.run
        while take.changes:
            apply = take.changes.popleft()
            apply(take.run)
        take.run.advance(steps, stop)
        yield self._frame_of(take.run)

"""Paces a live run whose frames are made in the background."""

from collections.abc import Callable, Generator
from typing import Any, Generic, TypeVar

from engine.runtime.cancel import StopFlag
from tui.base.jobs import JobRunner
from tui.labkit.lab import Playback

F = TypeVar("F")


class Playing(Generic[F]):
    """``play(steps, stop)`` goes on by so many steps and gives a frame. It runs on the worker."""

    def __init__(self, runner: JobRunner[F], playback: Playback) -> None:
        self.frame: F | None = None
        self._runner, self._playback = runner, playback
        self._play: Callable[[int, StopFlag], F] | None = None
        self._extra = 0

    @property
    def busy(self) -> bool:
        """Whether a frame is on its way."""
        return self._runner.busy

    def begin(self, play: Callable[[int, StopFlag], F], *, keep: bool = False) -> None:
        """Play something else. With ``keep`` the last frame stays until the next comes."""
        self._play, self._extra = play, 0
        self.frame = self.frame if keep else None
        self._request(0)

    def step(self) -> None:
        """Pause, and take one step."""
        self._playback.paused = True
        self._extra += 1

    def tick(self, steps: float) -> None:
        """Take in a frame, and ask for the steps that are due: so many at normal speed."""
        while frame := self._runner.poll():
            self.frame = frame
        if not (self.busy or self._runner.failure) and (
            due := self._playback.take(steps) + self._extra
        ):
            self._extra = 0
            self._request(due)

    def source(self, waiting: str) -> Any:
        """The frame, or why there is none."""
        return self._runner.failure or self.frame or waiting

    def _request(self, steps: int) -> None:
        if play := self._play:

            def job(stop: StopFlag) -> Generator[F, None, None]:
                yield play(steps, stop)

            self._runner.start(job)

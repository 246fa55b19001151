"""Curves that are shown beside the one being measured: pins, and stored runs."""

import dataclasses
from collections.abc import Sequence
from functools import partial

from engine.api.models import find_model
from engine.base.errors import InputError
from engine.sweeps.plan import Plan
from engine.sweeps.results import Results
from engine.sweeps.run_reader import StoredRun
from tui.base.jobs import JobRunner
from tui.labkit.sweep_jobs import FollowedRun, follow

MOST_OVERLAYS = 6
_FOLLOW_SECONDS = 1.0


class Overlays:
    """The pins and the opened runs of a lab. A run that is still being written is followed."""

    def __init__(self, runner: JobRunner[list[FollowedRun]]) -> None:
        self.pins: list[Results] = []
        self.followed: list[FollowedRun] = []
        self._runs: dict[str, StoredRun] = {}
        self._runner = runner
        self._seconds_since_read = 0.0

    @property
    def paths(self) -> list[str]:
        """The folders of the opened runs."""
        return list(self._runs)

    @property
    def reading(self) -> bool:
        """Whether a run has been opened but not yet read."""
        return len(self.followed) < len(self._runs)

    @property
    def failure(self) -> str:
        """Why a run could not be read."""
        return self._runner.failure

    def pin(self, results: Results) -> None:
        """Keep a curve, in place of an older pin of the same grid."""
        self.pins = [*self.pins_other_than(results.plan), results][-MOST_OVERLAYS:]

    def pins_other_than(self, plan: Plan) -> list[Results]:
        """The pins that would not just cover a plan's own curve."""
        return [pin for pin in self.pins if not pin.plan.same_grid(plan)]

    def open(self, path: str) -> None:
        """Add a stored run. It is read at the next tick."""
        if len(self._runs) >= MOST_OVERLAYS and path not in self._runs:
            raise InputError(f"{MOST_OVERLAYS} stored runs are open already; press u to close them")
        self._runner.cancel()
        self._runs.setdefault(path, StoredRun(path, find_model))
        self.followed = []
        self._seconds_since_read = _FOLLOW_SECONDS

    def restore(self, pins: Sequence[Results], paths: Sequence[str]) -> None:
        """Go back to an earlier set of pins and runs."""
        if list(paths) != self.paths:
            self.clear()
            for path in paths:
                self.open(path)
        self.pins = list(pins)

    def clear(self) -> None:
        """Remove every pin and run."""
        self._runner.cancel()
        self.pins = []
        self.followed = []
        self._runs = {}

    def wake(self) -> None:
        """Read every run again, since it may have grown while the tab was hidden."""
        self._seconds_since_read = _FOLLOW_SECONDS
        self.followed = [dataclasses.replace(run, live=True) for run in self.followed]

    def tick(self, seconds: float) -> bool:
        """Look at live runs once a second. Returns whether any of them has changed."""
        changed = False
        if followed := self._runner.poll():
            changed = _progress(followed) != _progress(self.followed)
            self.followed = followed

        self._seconds_since_read += seconds
        expecting_more = self.reading or any(run.live for run in self.followed)
        idle = not self._runner.busy and not self._runner.failure
        if expecting_more and idle and self._seconds_since_read >= _FOLLOW_SECONDS:
            self._seconds_since_read = 0
            self._runner.start(partial(follow, dict(self._runs)))
        return changed


def _progress(runs: list[FollowedRun]) -> list[tuple[str, int, int]]:
    return [(run.path, run.results.done, run.results.total) for run in runs]

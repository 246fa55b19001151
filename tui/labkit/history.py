"""Undo and redo."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from tui.labkit.view import LabView

_MOST_STEPS = 500


@dataclass(frozen=True)
class Moment:
    """A lab between two changes."""

    snapshot: object
    """What `LabState.snapshot` gave."""
    view: LabView = field(compare=False)
    """The main view. It comes back with the parameters, but changing it is not a step."""


Restore = Callable[[Moment], bool]
"""Brings a moment back. False means that it cannot be, and it is then passed over."""


class History:
    """The moments before and after the present one."""

    def __init__(self) -> None:
        self._past: deque[Moment] = deque(maxlen=_MOST_STEPS)
        self._future: deque[Moment] = deque(maxlen=_MOST_STEPS)
        self._present: Moment | None = None

    @property
    def is_empty(self) -> bool:
        """Whether nothing has been changed yet."""
        return not self._past and not self._future

    def record(self, moment: Moment) -> None:
        """Note how things stand. If that is news, it becomes a step that can be undone."""
        if self._present is not None and moment != self._present:
            self._past.append(self._present)
            self._future.clear()
        self._present = moment

    def undo(self, restore: Restore) -> bool:
        """Go back a step. False if there is none."""
        return self._move(self._past, self._future, restore)

    def redo(self, restore: Restore) -> bool:
        """Go forward a step that was undone. False if there is none."""
        return self._move(self._future, self._past, restore)

    def _move(self, source: deque[Moment], target: deque[Moment], restore: Restore) -> bool:
        while source and self._present is not None:
            moment = source.pop()
            if moment != self._present and restore(moment):
                target.append(self._present)
                self._present = moment
                return True
        return False

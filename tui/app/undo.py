"""The keys for undo and redo, which say what they changed."""

from collections.abc import Callable
from typing import Any

from tui.app.session import Session
from tui.labkit.lab import Lab

_MOST_CHANGES_NAMED = 4


def undo(session: Session) -> None:
    """Take back the last change in the lab in front."""
    _travel(session, session.lab.undo, done="Undone", impossible="Nothing to undo in this lab.")


def redo(session: Session) -> None:
    """Make a change again that was taken back."""
    _travel(session, session.lab.redo, done="Redone", impossible="Nothing to redo in this lab.")


def _travel(session: Session, move: Callable[[], bool], *, done: str, impossible: str) -> None:
    before = _values(session.lab)
    if not move():
        session.notify(impossible)
        return
    changes = []
    for label, value in _values(session.lab).items():
        if label in before and before[label] != value:
            changes.append(f"{label} {before[label]} → {value}")
    if len(changes) > _MOST_CHANGES_NAMED:
        changes[_MOST_CHANGES_NAMED:] = ["and more"]
    if changes:
        done += f": {', '.join(changes)}"
    session.notify(f"{done}. U undoes, and Y redoes.")


def _values(lab: Lab[Any]) -> dict[str, str]:
    return {field.parameter.title: f"{field.shown} {field.tag}".strip() for field in lab.fields()}

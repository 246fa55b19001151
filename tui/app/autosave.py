"""Saves a session when it ends, and brings it back.

A saved session is a folder with a folder for each lab. That holds the lab's settings, what it
has measured as stored runs, and which views it showed.
"""

import dataclasses
import json
import os
import shutil
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from engine.base.errors import InputError, RunError, os_reason, quoted
from engine.base.parameters import Source
from engine.base.settings import Settings
from engine.files.options import anchored
from engine.files.settings_file import format_settings, read_settings
from engine.files.writing import write_text
from engine.runtime.machine import user_folder
from tui.app.session import Session
from tui.base.sent_files import prune_sent_files
from tui.labkit.controls import Key, Option
from tui.labkit.lab import Lab

SCREEN_VERSION = 1
_SETTINGS = "settings.toml"
_SCREEN = "screen.json"
_FRONT = "front"
"""An empty file that marks the lab which was in front."""
_SESSIONS_KEPT = 5


def cut_off_folder() -> Path:
    """Where sessions wait whose connection dropped. Each stays until it is restored."""
    return user_folder("XDG_STATE_HOME", "~/.local/state") / "sessions"


def quit_folder() -> Path:
    """Where the last few sessions are kept that the user quit."""
    return user_folder("XDG_STATE_HOME", "~/.local/state") / "quit"


def saved_sessions() -> list[Path]:
    """Every saved session, the newest last."""
    return sorted(_sessions_in(cut_off_folder()) + _sessions_in(quit_folder()), key=_time_order)


# Saving


def save_session(session: Session, *, cut_off: bool) -> str:
    """Save every lab's settings and results. Returns why that failed, or an empty text."""
    # A glance at the app must not push the session that is worth resuming out of reach.
    if not cut_off and session.is_untouched and saved_sessions():
        return ""
    session.stop(1.0)
    parent = cut_off_folder() if cut_off else quit_folder()
    name = f"{time.strftime('%Y-%m-%d_%H.%M.%S')}_{os.getpid()}"
    # The folder gets its name only once it is whole.
    draft = parent / f".{name}"
    problem = ""
    try:
        for lab in session.labs.values():
            problem = _save_lab(lab, draft / lab.name) or problem
        (draft / session.lab.name / _FRONT).touch()
        draft.rename(parent / name)
    except (OSError, InputError, RunError) as error:
        shutil.rmtree(draft, ignore_errors=True)
        reason = os_reason(error) if isinstance(error, OSError) else str(error)
        return (
            f"the session could not be saved in {quoted(parent)}: {reason}. "
            "Set XDG_STATE_HOME to a folder with room"
        )
    for old in _sessions_in(quit_folder())[:-_SESSIONS_KEPT]:
        shutil.rmtree(old, ignore_errors=True)
    saved_settings: list[Path] = []
    for folder in saved_sessions():
        saved_settings += folder.glob(f"*/{_SETTINGS}")
    prune_sent_files(saved_settings)
    return problem


def _save_lab(lab: Lab[Any], folder: Path) -> str:
    folder.mkdir(parents=True)
    write_text(folder / _SETTINGS, format_settings(_with_whole_paths(lab.settings())))
    screen = {
        "version": SCREEN_VERSION,
        "views": [view.key for view in lab.shown.values()],
        "selected": lab.selected,
    }
    write_text(folder / _SCREEN, json.dumps(screen))
    try:
        lab.state.save_results(folder)
    except (InputError, RunError) as error:
        return f"the session's settings were saved, but not its results: {error}"
    return ""


def _with_whole_paths(settings: Settings) -> Settings:
    """The next launch may be in another folder."""

    def anchor(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(anchor, value))
        if isinstance(value, Source):
            return anchored(value.name)
        return value

    values = {name: anchor(value) for name, value in settings.values.items()}
    current = {name: anchor(value) for name, value in settings.current.items()}
    if "files" in values:
        values["files"] = tuple(map(anchored, values["files"]))
    if "partition" in values:
        values["partition"] = anchored(values["partition"])
    return dataclasses.replace(settings, values=values, current=current)


# Bringing a session back


def resume_latest(session: Session) -> None:
    """Restore the newest saved session. Raises `InputError` if there is none."""
    sessions = saved_sessions()
    if not sessions:
        raise InputError("there is no saved session to resume; q saves one when you quit")
    _restore(session, sessions[-1])


def offer_saved_session(session: Session, *, plain_launch: bool) -> None:
    """Ask about a session that was cut off. One that was quit is only mentioned."""
    if cut_off := _sessions_in(cut_off_folder()):
        folder = cut_off[-1]
        options = [
            Option("Restore", "its settings and results", partial(_restore, session, folder)),
            Option("Not now", "ask again at the next launch", lambda: None),
            Option("Discard", "delete it", partial(shutil.rmtree, folder, ignore_errors=True)),
        ]
        session.choose(f"A session was cut off on {_when(folder)}", options)
    elif plain_launch and (sessions := saved_sessions()):
        session.notify(f"Press L to resume your session of {_when(sessions[-1])}.", seconds=15)


def resume_key(session: Session) -> Key:
    """The key that offers the saved sessions."""

    def offer() -> None:
        options = []
        for folder in reversed(saved_sessions()):
            labs = ", ".join(sorted(entry.name.title() for entry in _lab_folders(folder)))
            options.append(Option(_when(folder), labs, partial(_restore, session, folder)))
        if not options:
            raise InputError("there is no saved session to resume; q saves one when you quit")
        session.choose("Resume a session", options)

    return Key.single("L", "resume an earlier session", offer)


def _restore(session: Session, folder: Path) -> None:
    """A lab that cannot be restored, as when its file has gone, does not hold up the others."""
    lab_folders = _lab_folders(folder)
    if not lab_folders:
        raise InputError(f"cannot read the saved session in {quoted(folder)}")
    problems = []
    for lab_folder in sorted(lab_folders, key=lambda entry: (entry / _FRONT).exists()):
        try:
            _restore_lab(session, lab_folder)
        except (OSError, InputError, RunError) as error:
            problems.append(f"{lab_folder.name.title()} was not restored in full: {error}.")
    if problems:
        session.notify(" ".join(problems), bad=True)
        return
    if folder.parent == cut_off_folder():
        shutil.rmtree(folder, ignore_errors=True)
    session.notify(f"Restored the session of {_when(folder)}.")


def _restore_lab(session: Session, folder: Path) -> None:
    session.load(read_settings(folder / _SETTINGS))
    lab = session.lab
    # Older sessions have no such file, and a damaged one costs only the choice of views.
    with suppress(OSError, ValueError, KeyError, TypeError):
        screen = json.loads((folder / _SCREEN).read_text("utf-8"))
        lab.selected = str(screen["selected"])
        for key in screen["views"]:
            lab.show(lab.definition.view(key))
    lab.state.restore_results(folder)


def _sessions_in(parent: Path) -> list[Path]:
    try:
        return sorted(parent.glob("[0-9]*"), key=_time_order)
    except OSError:
        return []


def _time_order(folder: Path) -> str:
    return folder.name  # it begins with the date and the time


def _lab_folders(folder: Path) -> list[Path]:
    try:
        return [entry for entry in folder.iterdir() if entry.is_dir()]
    except OSError:
        return []


def _when(folder: Path) -> str:
    """The time in a session's name, such as "2026-03-01 at 14:05"."""
    day, _, rest = folder.name.partition("_")
    hour_and_minute = rest[: len("14.05")]
    return f"{day} at {hour_and_minute.replace('.', ':')}"

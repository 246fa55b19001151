"""Saves a session whose connection has dropped, and offers it at the next start."""

import dataclasses
import os
import shutil
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from engine.base.errors import InputError, RunError, os_reason
from engine.base.parameters import Source
from engine.base.settings import Settings
from engine.files.options import anchored
from engine.files.settings_file import format_settings, read_settings
from engine.files.writing import write_text
from engine.runtime.machine import user_folder
from tui.app.session import Session
from tui.labkit.controls import Option

_SETTINGS = "settings.toml"
_FRONT = "front"


def sessions_folder() -> Path:
    """Where cut-off sessions wait."""
    return user_folder("XDG_STATE_HOME", "~/.local/state") / "sessions"


def rescue(session: Session) -> None:
    """Save every lab's settings and results. The folder gets its name only once it is whole."""
    session.stop(1.0)
    name = f"{time.strftime('%Y-%m-%d_%H.%M.%S')}_{os.getpid()}"
    draft = sessions_folder() / f".{name}"
    with suppress(OSError, InputError, RunError):
        for lab in session.labs.values():
            folder = draft / lab.name
            folder.mkdir(parents=True)
            write_text(folder / _SETTINGS, format_settings(_anchored(lab.settings())))
            with suppress(InputError, RunError):
                lab.state.save_results(folder)
        (draft / session.lab.name / _FRONT).touch()
        draft.rename(draft.with_name(name))


def offer_rescued(session: Session) -> None:
    """Ask about the latest saved session, if there is one."""
    with suppress(OSError):
        for folder in sorted(sessions_folder().glob("[0-9]*"))[-1:]:
            day, clock = [*folder.name.split("_"), ""][:2]
            session.choose(
                f"A session was cut off on {day} at {clock[:5].replace('.', ':')}",
                [
                    Option(
                        "Restore", "its settings and results", partial(_restore, session, folder)
                    ),
                    Option("Not now", "ask again at the next start", lambda: None),
                    Option(
                        "Discard", "delete it", partial(shutil.rmtree, folder, ignore_errors=True)
                    ),
                ],
            )


def _restore(session: Session, folder: Path) -> None:
    try:
        labs = [entry for entry in folder.iterdir() if entry.is_dir()]
        for lab in sorted(labs, key=lambda entry: (entry / _FRONT).exists()):
            session.load(read_settings(lab / _SETTINGS))
            session.lab.state.restore_results(lab)
    except OSError as error:
        raise InputError(f"cannot read the saved session: {os_reason(error)}") from None
    shutil.rmtree(folder, ignore_errors=True)
    session.notify("Restored.")


def _anchored(settings: Settings) -> Settings:
    """With whole paths, since the next start may be in another folder."""

    def anchor(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(anchor, value))
        return anchored(value.name) if isinstance(value, Source) else value

    values, current = (
        {n: anchor(v) for n, v in held.items()} for held in (settings.values, settings.current)
    )
    if "files" in values:
        values["files"] = tuple(map(anchored, values["files"]))
    if "partition" in values:
        values["partition"] = anchored(values["partition"])
    return dataclasses.replace(settings, values=values, current=current)

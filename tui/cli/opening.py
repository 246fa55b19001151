"""From the command line to a running app. Bad input is refused before the screen is taken."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from engine.base.errors import InputError
from engine.files.options import find_files, split_name
from engine.files.settings_file import read_settings
from engine.files.writing import check_writable
from engine.sweeps.run_format import is_run
from tui.app.actions import new_session
from tui.app.autosave import offer_rescued
from tui.app.launch import launch
from tui.app.session import Session
from tui.base.style import detect_style
from tui.headless.options import gather_settings
from tui.labs.registry import LABS, lab_definition
from tui.recording.script import Script
from tui.recording.script_runner import ScriptRunner


def open_app(options: Mapping[str, Any], names: Iterable[str]) -> int:
    """Open the app on what the options ask for."""
    named = read_settings(options["config"]).lab if options["config"] else ""
    lab = options["lab"] or named or _lab_for(options["files"])
    settings = gather_settings(options, names, lab_definition(lab).presets, lab)
    session = _session(options, lab)
    try:
        session.load(settings)
        for path in options["files"]:
            session.open(path, more=path != options["files"][0])
        if not options["record"]:
            offer_rescued(session)
        return _launch(session, options, None)
    finally:
        session.stop(0)


def play_live(options: Mapping[str, Any], script: Script) -> int:
    """Open the app with a script playing. Any key takes over."""
    session = _session(options, LABS[0])
    return _launch(session, options, ScriptRunner(script, session))


def _lab_for(paths: Sequence[str]) -> str:
    """Signal for EEG, Modules for other data; runs and settings name their own lab."""
    if not paths or paths[0].lower().endswith(".toml") or is_run(paths[0]):
        return LABS[0]
    from engine.files.content import looks_like_eeg

    return "signal" if looks_like_eeg(split_name(find_files(paths[:1])[0])[0]) else "modules"


def _session(options: Mapping[str, Any], lab: str) -> Session:
    terminal = detect_style(options["theme"], options["colors"], options["ascii_only"])
    session = new_session(terminal, options["threads"], lab)
    if options["record"]:
        check_writable(options["record"])
        session.recording = options["record"]
    return session


def _launch(
    session: Session, options: Mapping[str, Any], script_runner: ScriptRunner | None
) -> int:
    if not (os.isatty(0) and os.isatty(1)) or os.environ.get("TERM") == "dumb":
        command = session.lab.command(session.view)[1]
        raise InputError(
            f"the app needs a terminal; without one use 'modtui {command}', or connect with ssh -t"
        )
    return launch(
        session,
        slow_link=options["slow_link"],
        fps=options["fps"],
        mouse=not options["no_mouse"],
        script_runner=script_runner,
    )

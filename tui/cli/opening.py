"""From the command line to a running app. Bad input is refused before the screen is taken."""

import os
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from engine.base.errors import InputError
from engine.files.options import find_files, split_name
from engine.files.settings_file import read_settings
from engine.sweeps.run_format import is_run
from tui.app.actions import new_session
from tui.app.autosave import offer_saved_session, resume_latest
from tui.app.cast import check_cast_name
from tui.app.launch import launch
from tui.app.pace import choose_pace
from tui.app.session import Session
from tui.base.style import style_from_options
from tui.headless.options import gather_settings
from tui.labs.registry import LABS, lab_definition
from tui.recording.tour import Tour, tour_script

# The options that say what to open. --resume decides all of that by itself.
_OPTIONS_THAT_CHOOSE = ("lab", "files", "set", "preset", "config", "view", "x", "at")


def open_app(options: Mapping[str, Any], parameter_names: Collection[str]) -> int:
    """Open the app on what the options ask for."""
    chosen = [name for name in _OPTIONS_THAT_CHOOSE if options[name]]
    chosen += [name for name in parameter_names if options[name] is not None]
    if options["resume"] and chosen:
        raise InputError("--resume restores all settings, so it takes no lab, file or parameter")

    lab = options["lab"]
    if not lab and options["config"]:
        lab = read_settings(options["config"]).lab
    lab = lab or _lab_for(options["files"])
    settings = gather_settings(options, parameter_names, lab_definition(lab).presets, lab)
    session = _new_session(options, lab)
    try:
        session.load(settings)
        for index, path in enumerate(options["files"]):
            session.open(path, more=index > 0)
        if options["resume"]:
            resume_latest(session)
        else:
            session.plain_launch = not chosen
            # The offer would be the first thing in the recording.
            if not options["record"]:
                offer_saved_session(session, plain_launch=session.plain_launch)
        return _launch(session, options)
    finally:
        session.stop(0)


def open_tour(options: Mapping[str, Any]) -> int:
    """Open the app with the tour playing."""
    session = _new_session(options, LABS[0])
    return _launch(session, options, Tour(tour_script(), session))


def _lab_for(paths: Sequence[str]) -> str:
    """The tab to open on: Signal for EEG, and Modules for other data."""
    # A stored run or a settings file switches to its own lab when it is opened.
    if not paths or paths[0].lower().endswith(".toml") or is_run(paths[0]):
        return LABS[0]
    from engine.files.content import looks_like_eeg  # too slow for a plain launch

    first_file = find_files(paths[:1])[0]
    path, _ = split_name(first_file)
    if looks_like_eeg(path):
        return "signal"
    return "modules"


def _new_session(options: Mapping[str, Any], lab: str) -> Session:
    terminal = style_from_options(options)
    session = new_session(terminal, options["threads"], lab)
    if options["record"]:
        check_cast_name(options["record"])
        session.recording = options["record"]
    return session


def _launch(session: Session, options: Mapping[str, Any], tour: Tour | None = None) -> int:
    if not (os.isatty(0) and os.isatty(1)) or os.environ.get("TERM") == "dumb":
        command = session.lab.command(session.view)[1]
        raise InputError(
            f"the app needs a terminal; without one use 'modtui {command}', or connect with ssh -t"
        )
    pace = choose_pace(slow_link=options["slow_link"], fps=options["fps"])
    return launch(session, pace=pace, mouse=not options["no_mouse"], presenter=tour)

"""The keys that every lab has."""

import shlex
from functools import partial

from engine.base.errors import InputError, quoted
from engine.files.settings_file import format_settings
from engine.files.writing import check_writable, unused_name, write_text
from tui.app.autosave import resume_key
from tui.app.cast import describe_cast
from tui.app.clipboard import SENT_TO_TERMINAL, copy_through_tmux
from tui.app.dialogs.page import Page, command_page
from tui.app.help import help_lines, help_sections
from tui.app.palettes import offer_everything, offer_presets, offer_views
from tui.app.session import PANELS, Session
from tui.app.undo import redo, undo
from tui.base.endings import check_ending
from tui.base.sent_files import keep_sent_files
from tui.base.style import THEMES, TerminalStyle
from tui.figures.export import check_target, export
from tui.labkit.controls import Field, Key, Option
from tui.labkit.host import WRITING
from tui.labkit.saving import tidy_options
from tui.labkit.sources import shows_curves
from tui.labkit.sweep_state import SweepState
from tui.labs.registry import LABS

_SECONDS_TO_COPY_A_COMMAND = 20


def new_session(
    terminal: TerminalStyle, threads: int | None, lab: str = LABS[0], *, deterministic: bool = False
) -> Session:
    """A session with the keys that every lab has."""
    session = Session(terminal, threads, lab, deterministic=deterministic)
    session.common_keys = [*_form_keys(session), *_panel_keys(session), *_app_keys(session)]
    return session


def _form_keys(session: Session) -> list[Key]:
    # Each lab has its own form, so it is looked up when the key is pressed.
    return [
        Key.pair(
            ("up", "down"), "select a parameter", lambda direction: session.form.move(direction)
        ),
        Key.pair(
            ("left", "right"),
            "adjust it",
            lambda direction: session.form.nudge(direction),
            footer="adjust",
        ),
        Key.single(
            "enter",
            "type a value; in a lab with curves, a list or start:stop:count sweeps it",
            lambda: session.form.edit(),
        ),
        Key.single("U", "undo the last change in this lab", partial(undo, session), footer="undo"),
        Key.single("Y", "redo what was undone", partial(redo, session)),
    ]


def _panel_keys(session: Session) -> list[Key]:
    return [
        Key.single("v", "choose a view", partial(offer_views, session), footer="views"),
        Key.pair(
            ("[", "]"), "previous, next view in the selected panel", partial(_next_view, session)
        ),
        Key.pair(("shift+tab", "tab"), "select a panel", partial(_next_panel, session)),
        Key.single(
            "z",
            "zoom the selected panel to the full screen, and back",
            partial(_zoom, session),
            footer="zoom",
        ),
        Key.pair(("pageup", "pagedown"), "scroll a table", partial(_scroll, session)),
        Key.single(
            "escape",
            "leave a dialog, a field or a zoom; cancel an analysis",
            partial(_escape, session),
        ),
    ]


def _app_keys(session: Session) -> list[Key]:
    tabs = [
        Key.single(str(number), f"go to {name.title()}", partial(session.switch, name))
        for number, name in enumerate(LABS, 1)
    ]
    return [
        Key.single(
            "d",
            "choose a preset: settings that show one effect",
            partial(offer_presets, session),
            footer="presets",
        ),
        Key.single(
            "e",
            "export the selected view as PDF, PNG, SVG or CSV",
            partial(_export, session),
            footer="export",
        ),
        Key.single(
            "c", "show the command that gives the same numbers", partial(_show_command, session)
        ),
        Key.single(
            "o", "open a file, settings or a stored run", partial(_open, session), footer="open"
        ),
        Key.single("S", "save settings or results", partial(_offer_saves, session)),
        Key.single("R", "start or stop recording a cast", partial(_toggle_recording, session)),
        Key.single("t", "dark or light theme", partial(_next_theme, session)),
        Key.single(
            "B", "braille dots or solid blocks for curves", partial(_switch_braille, session)
        ),
        resume_key(session),
        *tabs,
        Key.single(
            ":",
            "search the views, presets, parameters and actions",
            partial(offer_everything, session),
            footer="commands",
        ),
        Key.single("?", "help", partial(_help, session), footer="help"),
        Key.single("q", "save the session and quit", session.quit, footer="quit"),
    ]


def _next_view(session: Session, direction: int) -> None:
    views = [view for view in session.lab.views if view.panel == session.view.panel]
    session.lab.show(views[(views.index(session.view) + direction) % len(views)])


def _next_panel(session: Session, direction: int) -> None:
    session.panel = PANELS[(PANELS.index(session.panel) + direction) % len(PANELS)]


def _zoom(session: Session) -> None:
    session.zoomed = not session.zoomed


def _escape(session: Session) -> None:
    if not session.is_waiting:
        session.zoomed = False
    session.cancel()


def _scroll(session: Session, direction: int) -> None:
    session.lab.presentations.scroll(session.view, direction)


def _next_theme(session: Session) -> None:
    session.restyle(theme=THEMES[THEMES.index(session.terminal.theme) - 1])


def _switch_braille(session: Session) -> None:
    if session.terminal.ascii:
        raise InputError("braille needs a terminal with UTF-8")
    session.restyle(braille=not session.terminal.braille)


def _export(session: Session) -> None:
    view = session.view
    figure = session.lab.figure(view.panel)
    provenance = session.lab.provenance(view)

    def write(path: str) -> None:
        check_target(path)
        wrote = partial(session.notify, f"Wrote {quoted(path)}.")
        session.run_in_background(
            WRITING, lambda _: export(figure, view.title, path, provenance), lambda _: wrote()
        )

    hint = "End the name in .pdf, .png or .svg for the picture, or in .csv for the numbers."
    session.prompt(
        f"Export: {view.title}", hint, unused_name(f"{session.lab.name}-{view.key}", ".csv"), write
    )


def _show_command(session: Session) -> None:
    words = [shlex.quote(word) for word in session.lab.command(session.view)]
    session.clipboard = " ".join(words)
    keep_sent_files(session.clipboard)
    where = SENT_TO_TERMINAL
    if not session.deterministic:
        where = copy_through_tmux(session.clipboard)
    note = f"{where} Add --json for the numbers."
    if width := _width_of_refined_optimum(session):
        note += f" Add --optimum {width:g} to refine the peak as the app does."
    session.dialog = command_page(words, note=note)


def _width_of_refined_optimum(session: Session) -> float | None:
    """The width that the app aims at by itself. The plan, and so the command, does not have it."""
    state = session.lab.state
    if not isinstance(state, SweepState) or not shows_curves(session.view):
        return None
    if state.progress is None or state.sampling.optimum:
        return None
    return next((optimum.width for optimum in state.progress.results.optima.values()), None)


def _open(session: Session) -> None:
    session.prompt("Open", session.lab.definition.open_hint, "", session.open, files=True)


def _offer_saves(session: Session) -> None:
    def write(path: str) -> None:
        if path and not path.lower().endswith(".toml"):
            check_ending(path, ".toml")
            path += ".toml"
        text = format_settings(session.lab.settings())
        write_text(path, text)
        keep_sent_files(text)
        session.notify(f"Wrote {quoted(path)}. The key o and the flag --config read it.")

    def ask() -> None:
        name = unused_name(session.lab.name, ".toml")
        session.prompt("Save settings", "A TOML file.", name, write)

    settings = Option("Settings", "as TOML, for --config", ask)
    session.choose("Save", [settings, *session.lab.saves(), *tidy_options(session.lab)])


def _toggle_recording(session: Session) -> None:
    if session.recording:
        session.notify(describe_cast(session.recording), seconds=_SECONDS_TO_COPY_A_COMMAND)
        session.recording = ""
    else:
        name = unused_name("modtui", ".cast")
        check_writable(name)
        session.recording = name


def _help(session: Session) -> None:
    row = session.form.current()
    parameter = row.parameter if isinstance(row, Field) else None
    sections = help_sections(session.lab, parameter, session.view)
    title = f"Help: {session.lab.name.title()}"
    session.dialog = Page(title, partial(help_lines, sections, session.bindings()))

"""The keys that every lab has."""

import shlex
from functools import partial

from engine.base.errors import quoted
from engine.base.settings import Preset
from engine.files.settings_file import format_settings
from engine.files.writing import check_writable, unused_name, write_text
from tui.app.dialogs import Page, command_page
from tui.app.help import help_lines
from tui.app.session import PANELS, Session
from tui.base.style import THEMES, TerminalStyle
from tui.figures.export import check_target, export
from tui.figures.kinds import Table
from tui.labkit.lab import Key, Option, View
from tui.labs.registry import LABS

_PAGE = 6


def new_session(terminal: TerminalStyle, threads: int | None, lab: str = LABS[0]) -> Session:
    """A session with its keys."""
    s = Session(terminal, threads, lab)
    s.common_keys = [
        Key("up down", "select a parameter", lambda direction: s.form.move(direction)),
        Key("left right", "adjust it", lambda direction: s.form.nudge(direction), "adjust"),
        Key(
            "enter",
            "type a value; in a lab with curves, a list or start:stop:count sweeps it",
            lambda: s.form.edit(),
        ),
        Key("v", "choose a view", partial(_offer_views, s), "views"),
        Key("[ ]", "previous, next view in the selected panel", partial(_next_view, s)),
        Key("shift+tab tab", "select a panel", partial(_next_panel, s)),
        Key("z", "zoom the selected panel to the full screen, and back", partial(_zoom, s), "zoom"),
        Key("pageup pagedown", "scroll a table", partial(_scroll, s)),
        Key("escape", "leave a dialog, a field or a zoom; cancel an analysis", partial(_escape, s)),
        Key(
            "d", "presets, for demos and as places to start", partial(_offer_presets, s), "presets"
        ),
        Key("e", "export the selected view as CSV or SVG", partial(_export, s), "export"),
        Key("c", "show the command that gives the same numbers", partial(_show_command, s)),
        Key("o", "open a file, settings or a stored run", partial(_open, s), "open"),
        Key("S", "save settings or results", partial(_offer_saves, s)),
        Key("R", "start or stop recording a cast", partial(_toggle_recording, s)),
        Key("t", "dark or light theme", partial(_next_theme, s)),
        *(
            Key(str(at), f"go to {name.title()}", partial(s.switch, name))
            for at, name in enumerate(LABS, 1)
        ),
        Key("?", "help", partial(_help, s), "help"),
        Key("q", "quit", partial(setattr, s, "finished", True), "quit"),
    ]
    return s


def use_preset(session: Session, preset: Preset) -> None:
    """Load a preset, with its view or else the lab's first."""
    session.load(preset.settings)
    if not preset.view:
        session.lab.show(session.lab.views[0])
    session.notify(f"{preset.name}: {preset.summary}")


def show_view(session: Session, view: View) -> None:
    """Put a view in its panel, and select that."""
    session.lab.show(view)
    session.panel = view.slot


def _offer_views(session: Session) -> None:
    views = session.lab.views
    options = [Option(view.key, view.title, partial(show_view, session, view)) for view in views]
    session.choose("Views", options, views.index(session.view))


def _next_view(session: Session, direction: int) -> None:
    views = [view for view in session.lab.views if view.slot == session.view.slot]
    session.lab.show(views[(views.index(session.view) + direction) % len(views)])


def _next_panel(session: Session, direction: int) -> None:
    session.panel = PANELS[(PANELS.index(session.panel) + direction) % len(PANELS)]


def _zoom(session: Session) -> None:
    session.zoomed = not session.zoomed


def _escape(session: Session) -> None:
    if session.zoomed and not (
        session.background_tasks or session.lab.analyses.pending(session.lab.wanted())
    ):
        session.zoomed = False
    session.cancel()


def _scroll(session: Session, direction: int) -> None:
    figure = session.figure(session.view.slot)
    if isinstance(figure, Table):
        first = min(figure.first + _PAGE * direction, len(figure.rows) - _PAGE)
        session.lab.scroll[session.view.key] = max(first, 0)


def _next_theme(session: Session) -> None:
    session.restyle(theme=THEMES[THEMES.index(session.terminal.theme) - 1])


def _offer_presets(session: Session) -> None:
    options = [
        Option(p.name, p.summary, partial(use_preset, session, p)) for p in session.lab.presets
    ]
    session.choose("Presets", options)


def _export(session: Session) -> None:
    view = session.view
    figure = session.figure(view.slot)

    def write(path: str) -> None:
        check_target(path)
        wrote = partial(session.notify, f"Wrote {quoted(path)}.")
        session.run_in_background(
            "Writing", lambda _: export(figure, view.title, path), lambda _: wrote()
        )

    hint = "A name that ends in .csv for the numbers, or in .svg for the picture."
    session.prompt(
        f"Export: {view.title}", hint, unused_name(f"{session.lab.name}-{view.key}", ".csv"), write
    )


def _show_command(session: Session) -> None:
    words = [shlex.quote(word) for word in session.lab.command(session.view)]
    session.clipboard = " ".join(words)
    session.dialog = command_page(words)


def _open(session: Session) -> None:
    session.prompt("Open", session.lab.opens, "", session.open, files=True)


def _offer_saves(session: Session) -> None:
    def write(path: str) -> None:
        path += "" if path.lower().endswith(".toml") or not path else ".toml"
        write_text(path, format_settings(session.lab.settings()))
        session.notify(f"Wrote {quoted(path)}; o and --config read it.")

    ask = partial(
        session.prompt,
        "Save settings",
        "A TOML file.",
        unused_name(session.lab.name, ".toml"),
        write,
    )
    session.choose("Save", [Option("Settings", "as TOML, for --config", ask), *session.lab.saves()])


def _toggle_recording(session: Session) -> None:
    if session.recording:
        session.notify(f"Recorded {quoted(session.recording)}.")
        session.recording = ""
    else:
        name = unused_name("modtui", ".cast")
        check_writable(name)
        session.recording = name


def _help(session: Session) -> None:
    lab = session.lab
    session.dialog = Page(
        f"Help: {lab.name.title()}",
        partial(help_lines, lab.about, session.form.field.parameter, session.bindings()),
    )

"""The lines around the panels: the tabs, the status and the footer of keys."""

from rich.cells import cell_len

from engine.kernels.status import compiling, has_cache
from tui.app.help import key_name
from tui.app.session import Session
from tui.figures.lines import Line, blank, fit, shorten, span, width_of, wrap
from tui.labs.registry import LABS

Targets = list[tuple[int, str]]
"""For each clickable item, the column at which it ends and the key that it stands for."""

_FOOTER_PRIORITY = (
    "q",
    "?",
    "v",
    "left right",
    "space",
    "o",
    ">",
    "z",
    "r",
    "n",
    "d",
    "w",
    "e",
    "p",
)


def header(session: Session, width: int) -> tuple[Line, Targets]:
    """The name, the tabs, and on the right what is unusual."""
    terminal = session.terminal
    line, targets = (
        [span(terminal, " modtui ", terminal.style_for("accent") + terminal.style_for("bold"))],
        [(8, "")],
    )
    for at, name in enumerate(LABS, 1):
        chosen = name == session.lab.name
        line += [
            span(terminal, f" {at} ", "chosen" if chosen else "dim"),
            span(terminal, f"{name.title()} ", "chosen" if chosen else "text"),
        ]
        targets.append((width_of(line), str(at)))
    right = [
        span(terminal, f"{session.lab.playback.words} ", "warn"),
        span(terminal, "● REC " * bool(session.recording), "bad"),
    ]
    return fit(line, width - width_of(right)) + right, targets


def status(session: Session, width: int) -> list[Line]:
    """An error or a notice if there is one, else as many of the lab's items as fit.

    A long notice takes more lines, since its advice comes last.
    """
    terminal = session.terminal
    if session.notice and not session.form.error:
        role, most = ("bad", 4) if session.notice_is_bad else ("good", 2)
        lines = wrap(terminal, session.notice, width - 2, role)
        if len(lines) > most:
            rest = " ".join(line[0].text for line in lines[most - 1 :])
            lines[most - 1 :] = [[span(terminal, shorten(terminal, rest, width - 2), role)]]
        return [[blank(1), *line] for line in lines]
    if session.form.error or session.failure:
        text = session.form.error or f"Failed: {session.failure}"
        return [[blank(1), span(terminal, shorten(terminal, text, width - 1), "bad")]]
    doing = [f"{task.what}…" for task in session.background_tasks] or session.lab.analyses.doing()
    return [_items(session, [*doing, *["esc cancels"] * bool(doing), *session.lab.status()], width)]


def _items(session: Session, items: list[str], width: int) -> Line:
    terminal = session.terminal
    line: Line = []
    for item in items:
        text = terminal.text(f" · {item}" if line else f" {shorten(terminal, item, width - 1)}")
        if width_of(line) + cell_len(text) <= width:
            line.append(span(terminal, text, "dim" if line else "bold"))
    if not session.deterministic and (
        compiling() or (not line and session.lab.computing and not has_cache())
    ):
        return [
            span(
                terminal,
                " Compiling kernels for this CPU. Later launches take them from the cache.",
                "warn",
            )
        ]
    return line


def footer(session: Session, width: int) -> tuple[Line, Targets]:
    """The most useful keys that fit."""
    terminal = session.terminal
    if session.dialog or session.form.editor:
        words = (
            session.dialog.keys
            if session.dialog
            else "enter set · esc cancel"
            + " · 2,4,7 or 0:1:11 sweeps it" * session.lab.state.sweeps(session.lab.selected)
        )
        return [span(terminal, f" {words}", "dim")], []
    keys = [key for key in session.bindings() if key.footer]
    rank = {name: at for at, name in enumerate(_FOOTER_PRIORITY)}
    shown, room = [], width + 1
    for key in sorted(keys, key=lambda key: rank.get(key.keys, 4.5)):
        room -= len(terminal.text(f" {key_name(key)} {key.footer} "))
        shown += [key] * (room >= 0)
    line: Line = []
    targets = []
    for key in (key for key in keys if key in shown):
        line += [
            span(
                terminal,
                f" {key_name(key)}",
                terminal.style_for("accent") + terminal.style_for("bold"),
            ),
            span(terminal, f" {key.footer} ", "dim"),
        ]
        targets.append((width_of(line), key.keys.split()[-1]))
    return line, targets


def caption(session: Session, width: int) -> list[Line]:
    """A script's caption, on two lines."""
    terminal = session.terminal
    rows = [line[0].text for line in wrap(terminal, session.caption, width - 2)][:2]
    return [[span(terminal, row.center(width), "chosen")] for row in rows]

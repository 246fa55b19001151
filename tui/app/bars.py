"""The lines around the panels: labs, headline, tabs of views, status, notices and keys."""

import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

from rich.cells import cell_len

from engine.kernels.ahead import compile_progress
from engine.kernels.status import compiling
from tui.app.help import key_name
from tui.app.session import Session
from tui.base.style import TerminalStyle
from tui.figures.lines import Line, blank, fit, shorten_items, shorten_words, span, width_of, wrap
from tui.labkit.controls import Action, Key
from tui.labs.registry import LABS

# Where the footer is too short for all keys, the last of these go first.
_FOOTER_PRIORITY = ("q", "?", ":", "L", "left right", "U", "v", "other", "space", "o", "e", "d")
_NUMBER = re.compile(r"(?<![\w.])[−-]?\d[\d,]*(?:\.\d+)?%?(?!\w)")
_SPACE_IN_FORMULA = re.compile(r" (?=[=±] )|(?<=[=±<>]) ")
_NO_BREAK = "\N{NO-BREAK SPACE}"
_COMPILING = "Compiling, once for this CPU"
_PROGRESS_WIDTH = 10


@dataclass
class Bar:
    """A line whose parts can be clicked."""

    line: Line = field(default_factory=list)
    _actions: list[tuple[int, Action | None]] = field(default_factory=list)
    """For each part, the column after its last, and what a click does."""

    def add(self, part: Line, action: Action | None = None) -> None:
        """Put a part at the end."""
        self.line += part
        self._actions.append((width_of(self.line), action))

    def action_at(self, column: int) -> Action | None:
        """What a click in a column does."""
        for end, action in self._actions:
            if column < end:
                return action
        return None


def header(session: Session, width: int) -> Bar:
    """The name, the labs, and on the right whatever is unusual."""
    terminal = session.terminal
    unusual: Line = []
    if session.lab.playback.words:
        unusual.append(span(terminal, f"{session.lab.playback.words} ", "warn"))
    if session.recording:
        unusual.append(span(terminal, "● REC ", "bad"))
    room = width - width_of(unusual)

    tabs = {name: _lab_tab(session, name) for name in LABS}
    name = [span(terminal, " modtui ", terminal.style_for("accent") + terminal.style_for("bold"))]
    bar = Bar()
    if width_of(name) + sum(map(width_of, tabs.values())) <= room:
        bar.add(name)
    for lab, tab in tabs.items():
        bar.add(tab, partial(session.switch, lab))
    bar.line = fit(bar.line, room) + unusual
    return bar


def _lab_tab(session: Session, lab: str) -> Line:
    terminal = session.terminal
    number = LABS.index(lab) + 1
    if lab == session.lab.name:
        return [span(terminal, f" {number} {lab.title()} ", "chosen")]
    return [span(terminal, f" {number} ", "dim"), span(terminal, f"{lab.title()} ")]


def headline(session: Session, width: int, rows: int) -> list[Line]:
    """The lab's answer, with its numbers in colour."""
    terminal = session.terminal
    bold = terminal.style_for("bold")
    coloured = bold + terminal.style_for("accent")
    lines = []
    for text in _wrapped(terminal, session.lab.headline(), width - 2, rows):
        # Even pieces are words, and odd pieces are numbers.
        cuts = [cut for number in _NUMBER.finditer(text) for cut in number.span()]
        line = [blank(1)]
        for piece, (start, end) in enumerate(pairwise([0, *cuts, len(text)])):
            line.append(span(terminal, text[start:end], coloured if piece % 2 else bold))
        lines.append(line)
    return lines


def view_tabs(session: Session, title: str, width: int, *, selected: bool) -> Bar:
    """The main views as tabs. The tab of the view that is shown carries its whole title."""
    terminal = session.terminal
    shown = session.lab.shown["main"]
    more = [span(terminal, " more… ", "dim")]
    title = shorten_items(terminal, title, width - width_of(more) - 2)
    title_tab = [span(terminal, f" {title} ", "chosen" if selected else "bold")]
    room = width - width_of(title_tab) - width_of(more)

    views = session.lab.tabs
    if shown not in views:
        views.append(shown)
    bar = Bar()
    for view in views:
        tab = [span(terminal, f" {view.tab} ", "dim")]
        if view is shown:
            bar.add(title_tab, partial(session.key, "v"))
        elif width_of(tab) <= room:
            bar.add(tab, partial(session.show_view, view))
            room -= width_of(tab)
    bar.add(more, partial(session.key, "v"))
    return bar


def status(session: Session, width: int) -> Line:
    """What is being done, and as many of the lab's items as fit."""
    terminal = session.terminal
    items = [f"{task.what}…" for task in session.background_tasks] or session.lab.analyses.doing()
    if items:
        items.append("esc cancels")
    items += session.lab.status()
    if not items:
        return []

    first, *others = items
    line = [span(terminal, f" {shorten_words(terminal, first, width - 2)} ", "bold")]
    for item in others:
        text = terminal.text(f"· {item} ")
        if width_of(line) + cell_len(text) <= width:
            line.append(span(terminal, text, "dim"))
    return line


def notice(session: Session, width: int) -> list[Line]:
    """An error or a notice, if there is one. A long one takes more lines, as advice comes last."""
    if session.form.error:
        return _notice_lines(session.terminal, session.form.error, "bad", width, rows=2)
    if session.notice and session.notice_is_bad:
        return _notice_lines(session.terminal, session.notice, "bad", width, rows=4)
    if session.notice:
        return _notice_lines(session.terminal, session.notice, "good", width, rows=3)
    if session.failure:
        return _notice_lines(session.terminal, f"Failed: {session.failure}", "bad", width, rows=2)
    if words := _compiling_words(session):
        return _notice_lines(session.terminal, words, "warn", width, rows=1)
    return []


def _compiling_words(session: Session) -> str:
    if session.deterministic:
        return ""
    # What is compiled while the app is idle keeps nobody waiting, and goes unmentioned.
    progress = None if session.prepares_other_labs else compile_progress()
    if progress:
        filled = round(progress.fraction * _PROGRESS_WIDTH)
        bar = "█" * filled + "░" * (_PROGRESS_WIDTH - filled)
        return f"{_COMPILING} {bar} {progress.done}/{progress.total} {', '.join(progress.running)}"
    return f"{_COMPILING}…" if compiling() else ""


def _notice_lines(
    terminal: TerminalStyle, text: str, role: str, width: int, *, rows: int
) -> list[Line]:
    texts = _wrapped(terminal, text, width - 2, rows)
    return [[blank(1), span(terminal, row, role)] for row in texts]


def footer(session: Session, width: int) -> Bar:
    """The most useful keys that fit."""
    terminal = session.terminal
    bar = Bar()
    if session.dialog:
        bar.add([span(terminal, f" {session.dialog.keys}", "dim")])
        return bar
    if session.form.editor:
        bar.add([span(terminal, f" {session.form.editing_keys}", "dim")])
        return bar

    key_style = terminal.style_for("accent") + terminal.style_for("bold")

    def draw_key(key: Key) -> Line:
        name = span(terminal, f" {key_name(key)}", key_style)
        return [name, span(terminal, f" {key.footer} ", "dim")]

    keys = [key for key in session.bindings() if key.footer]
    for key in _keys_that_fit(keys, draw_key, width + 1):  # the last space may be cut off
        last_name = list(key.actions)[-1]
        bar.add(draw_key(key), partial(session.key, last_name))
    return bar


def _keys_that_fit(keys: list[Key], draw_key: Callable[[Key], Line], room: int) -> list[Key]:
    def rank(key: Key) -> int:
        if key.keys in _FOOTER_PRIORITY:
            return _FOOTER_PRIORITY.index(key.keys)
        if key.keys in ("n", "r", "z"):
            return len(_FOOTER_PRIORITY)
        return _FOOTER_PRIORITY.index("other")  # what a lab adds comes before the common keys

    fitting = []
    for key in sorted(keys, key=rank):
        room -= width_of(draw_key(key))
        if room >= 0:
            fitting.append(key)
    return [key for key in keys if key in fitting]


def caption(session: Session, width: int) -> list[Line]:
    """A script's caption on at most two lines, and under it the controls of the tour."""
    terminal = session.terminal
    lines = []
    if session.caption:
        for text in _wrapped(terminal, session.caption, width - 2, 2):
            lines.append([span(terminal, text.center(width), "chosen")])
    if session.tour_controls:
        controls = terminal.text(session.tour_controls).center(width)
        lines.append([span(terminal, controls, "accent")])
    return lines


def _wrapped(terminal: TerminalStyle, text: str, width: int, rows: int) -> list[str]:
    """Text broken into at most ``rows`` lines. If there is more, the last ends in an ellipsis."""
    # "r = 0.13" and "95.4 ± 0.2%" stay on one line, unless that would cost a line too many.
    joined = _SPACE_IN_FORMULA.sub(_NO_BREAK, terminal.text(text))
    texts = [row.replace(_NO_BREAK, " ") for row in textwrap.wrap(joined, width)]
    if "\n" in text or len(texts) > rows:
        texts = [line[0].text for line in wrap(terminal, text, width)]
    if len(texts) > rows:
        rest = " ".join(texts[rows - 1 :])
        texts[rows - 1 :] = [shorten_words(terminal, rest, width)]
    return texts

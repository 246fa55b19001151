"""A long list to choose from, which typing searches."""

import difflib
import re
from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import NamedTuple

from tui.app.dialogs.dialog import MOVES, Dialog, draw_list, moved, under
from tui.app.editor import Editor
from tui.base.style import TerminalStyle
from tui.figures.lines import Drawing, empty_lines, span
from tui.labkit.controls import Action

_MOST_ROWS = 24
_TYPO_SIMILARITY = 0.75


class Entry(NamedTuple):
    """A line of a palette."""

    name: str
    summary: str
    action: Action
    kind: str = ""
    """Such as "view" or "preset", in a palette that has several kinds."""
    details: str = ""
    """More words that a search reads."""


class _Match(IntEnum):
    """How a word of the search was found in an entry, from the best way to the worst."""

    IS_NAME = 0
    STARTS_NAME = 1
    STARTS_WORD_OF_NAME = 2
    STARTS_WORD_OF_SUMMARY = 3
    INSIDE_NAME = 4
    STARTS_WORD_OF_DETAILS = 6
    MISSPELT = 100


def search(entries: Sequence[Entry], query: str) -> list[Entry]:
    """The entries that match every word of a query, the best first."""
    words = _words(query)
    scored = []
    for entry in entries:
        matches = [_match(word, entry) for word in words]
        if None in matches:
            continue
        score = sum(match for match in matches if match is not None)
        if words == _words(entry.name):
            score = _Match.IS_NAME
        scored.append((score, entry))
    scored.sort(key=lambda pair: pair[0])
    # Guesses at a misspelling are only noise beside an entry that really matches.
    if scored and scored[0][0] < _Match.MISSPELT:
        return [entry for score, entry in scored if score < _Match.MISSPELT]
    return [entry for _, entry in scored]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.lower())


def _match(word: str, entry: Entry) -> _Match | None:
    def starts_word_of(text: str) -> bool:
        return any(other.startswith(word) for other in _words(text))

    name = entry.name.lower()
    if word == name:
        return _Match.IS_NAME
    if name.startswith(word):
        return _Match.STARTS_NAME
    if starts_word_of(name):
        return _Match.STARTS_WORD_OF_NAME
    if starts_word_of(f"{entry.kind} {entry.summary}"):
        return _Match.STARTS_WORD_OF_SUMMARY
    if word in name:
        return _Match.INSIDE_NAME
    if starts_word_of(entry.details):
        return _Match.STARTS_WORD_OF_DETAILS
    if difflib.get_close_matches(word, _words(f"{name} {entry.summary}"), 1, _TYPO_SIMILARITY):
        return _Match.MISSPELT
    return None


class Palette(Dialog):
    """Entries under a line to search in."""

    keys = "type to search · ↑↓ choose · enter take · esc close"
    editor: Editor

    def __init__(
        self,
        title: str,
        entries: Sequence[Entry],
        *,
        first: int = 0,
        interpret: Callable[[str], list[Entry]] = lambda query: [],
    ) -> None:
        """``interpret`` makes entries from the query itself, such as one that sets a value."""
        super().__init__(title)
        self.editor = Editor("")
        self.matches = list(entries)
        self.chosen = first
        self._entries = entries
        self._interpret = interpret

    def key(self, key: str) -> None:
        if key == "enter":
            self.click(self.chosen)
        elif key in MOVES:
            self.chosen = moved(self.chosen, key, max(len(self.matches), 1))
        elif key == "q" and not self.editor.text and not self._has_entry_starting_with("q"):
            self.closed = True  # as in every other dialog
        else:
            self.editor.key(key)
            self._search()

    def paste(self, text: str) -> None:
        super().paste(text)
        self._search()

    def click(self, row: int) -> None:
        if row < len(self.matches):
            self.closed = True
            self.matches[row].action()

    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        heading = [[span(terminal, "▸ ", "accent"), *self.editor.draw(width - 2, terminal)]]
        # The height does not follow the matches, so the line that is typed in stays where it is.
        rows = min(height - len(heading), len(self._entries), _MOST_ROWS)
        kind_width = max(len(entry.kind) for entry in self._entries)
        items = [
            (f"{entry.kind:{kind_width or ''}}  {entry.name}".strip(), entry.summary)
            for entry in self.matches
        ]
        listing = draw_list(items, self.chosen, width, rows, terminal)
        lines = listing.lines or [[span(terminal, " Nothing matches.", "dim")]]
        lines = lines + empty_lines(rows - len(lines))
        return under(heading, Drawing(lines, listing.locate, listing.note))

    def _has_entry_starting_with(self, letter: str) -> bool:
        return any(entry.name.lower().startswith(letter) for entry in self._entries)

    def _search(self) -> None:
        query = self.editor.text
        self.matches = [*self._interpret(query), *search(self._entries, query)]
        self.chosen = 0

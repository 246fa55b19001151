"""The help page: the answer, the selected parameter and view, the model, and the keys."""

from typing import Any

from engine.base.parameters import Parameter
from tui.base.style import TerminalStyle
from tui.figures.lines import Line, blank, span, wrap
from tui.labkit.controls import Key
from tui.labkit.lab import Lab
from tui.labkit.view import LabView

_KEY_NAMES = {
    "up down": "↑↓",
    "left right": "←→",
    "shift+tab tab": "tab",
    "escape": "esc",
    "pageup pagedown": "pg↑↓",
}
_KEY_WIDTH = 7


def key_name(key: Key) -> str:
    """How a key is written."""
    return _KEY_NAMES.get(key.keys, key.keys)


def help_sections(
    lab: Lab[Any], parameter: Parameter | None, view: LabView
) -> list[tuple[str, str]]:
    """The headings and paragraphs above the list of keys."""
    sections = []
    if parameter:
        default = parameter.display(parameter.default)
        text = f"{parameter.help} It is {parameter.allowed}; by default {default}."
        sections.append((f"Parameter: {parameter.title}", text))
    if view.about:
        sections.append((f"View: {view.title}", view.about))
    if headline := lab.headline():
        sections.append(("The result so far", headline))
    sections.append(("The model", lab.definition.about))
    return sections


def help_lines(
    sections: list[tuple[str, str]], keys: list[Key], width: int, terminal: TerminalStyle
) -> list[Line]:
    """The whole page."""
    lines: list[Line] = []
    for heading, text in sections:
        lines.append([span(terminal, heading, "accent")])
        lines += wrap(terminal, text, width)
        lines.append([])
    lines.append([span(terminal, "Keys", "accent")])
    for key in keys:
        first, *rest = wrap(terminal, key.meaning, width - _KEY_WIDTH)
        lines.append([span(terminal, key_name(key).ljust(_KEY_WIDTH), "bold"), *first])
        lines += [[blank(_KEY_WIDTH), *line] for line in rest]
    return lines

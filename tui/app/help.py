"""The help page: the selected parameter, the model, and the keys."""

from engine.base.parameters import Parameter
from tui.base.style import TerminalStyle
from tui.figures.lines import Line, blank, span, wrap
from tui.labkit.controls import Key

_NAMES = {
    "up down": "↑↓",
    "left right": "←→",
    "shift+tab tab": "tab",
    "escape": "esc",
    "pageup pagedown": "pg↑↓",
}


def key_name(key: Key) -> str:
    """How a key is written."""
    return _NAMES.get(key.keys, key.keys)


def help_lines(
    about: str, parameter: Parameter, keys: list[Key], width: int, terminal: TerminalStyle
) -> list[Line]:
    """The whole page."""
    default = parameter.display(parameter.default)
    lines = [
        [span(terminal, parameter.label, "accent")],
        *wrap(
            terminal, f"{parameter.help} It is {parameter.allowed}; by default {default}.", width
        ),
        [],
        [span(terminal, "The model", "accent")],
        *wrap(terminal, about, width),
        [],
        [span(terminal, "Keys", "accent")],
    ]
    for key in keys:
        first, *rest = wrap(terminal, key.meaning, width - 7)
        lines += [
            [span(terminal, key_name(key).ljust(7), "bold"), *first],
            *([blank(7), *line] for line in rest),
        ]
    return lines

"""The help page: the selected parameter, the model, and the keys."""

from engine.base.parameters import Spec
from tui.base.style import Look
from tui.figures.lines import Line, blank, span, wrap
from tui.labkit.lab import Key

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


def help_lines(about: str, spec: Spec, keys: list[Key], width: int, look: Look) -> list[Line]:
    """The whole page."""
    default = spec.display(spec.default)
    lines = [
        [span(look, spec.label, "accent")],
        *wrap(look, f"{spec.help} It is {spec.allowed}; by default {default}.", width),
        [],
        [span(look, "The model", "accent")],
        *wrap(look, about, width),
        [],
        [span(look, "Keys", "accent")],
    ]
    for key in keys:
        first, *rest = wrap(look, key.meaning, width - 7)
        lines += [
            [span(look, key_name(key).ljust(7), "bold"), *first],
            *([blank(7), *line] for line in rest),
        ]
    return lines

"""Reads demo scripts: one instruction a line. docs/recording.md lists them."""

import re
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import NamedTuple

from engine.base.errors import InputError, quoted, unknown_choice_error
from engine.base.parameters import Parameter
from engine.files.text import read_text
from tui.base.style import THEMES
from tui.labs.registry import LABS

FORMAT_VERSION = 1
MAX_SECONDS = 1800
_MAX_BYTES = 2**20
_COLUMNS = range(60, 401)
_ROWS = range(18, 151)
_FPS = Parameter(default=12, low=1, high=60, name="fps")
_SECONDS = Parameter(default=0.0, low=0, high=MAX_SECONDS)

_SETUP = ("version", "size", "fps", "ascii")
_NAMED_KEYS = (
    "space",
    "enter",
    "escape",
    "tab",
    "shift+tab",
    "up",
    "down",
    "left",
    "right",
    "backspace",
    "delete",
    "home",
    "end",
    "pageup",
    "pagedown",
)


class Action(StrEnum):
    """The first word of an instruction that does something as the script plays."""

    THEME = auto()
    LAB = auto()
    PRESET = auto()
    VIEW = auto()
    OPEN = auto()
    SET = auto()
    PRESS = auto()
    TYPE = auto()
    WAIT = auto()
    CAPTION = auto()


class Condition(StrEnum):
    """What ``wait`` can wait for, in place of a number of seconds."""

    CONVERGED = auto()
    DONE = auto()


_CONDITIONS = tuple(Condition)


class Step(NamedTuple):
    """An action, the number of its line, and the text after its first word."""

    line: int
    action: Action
    text: str


@dataclass(frozen=True)
class Script:
    """A script whose form has been checked. Values are checked as it plays."""

    name: str
    steps: tuple[Step, ...] = ()
    size: tuple[int, int] = (100, 30)
    fps: int = _FPS.default
    ascii: bool = False

    @property
    def first_theme(self) -> str:
        """The theme of the first frame."""
        if self.steps[0].action is Action.THEME:
            return self.steps[0].text
        return "dark"

    def error(self, line: int, reason: object) -> InputError:
        """The error for a line of the script."""
        return InputError(f"{quoted(self.name)}, line {line}: {reason}")


def read_script(path: str) -> Script:
    """Read a script from a file, and check its form."""
    return parse_script(read_text(path, _MAX_BYTES).text, path)


def parse_script(text: str, name: str) -> Script:
    """Check a script's text. A wrong line raises `InputError`, with the name and its number."""
    script = Script(name)
    steps: list[Step] = []
    seconds_waited = 0.0
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        verb, argument = _split_line(line)
        try:
            if verb in _SETUP:
                if any(step.action is not Action.THEME for step in steps):
                    raise InputError(f"{verb} must come before the first action")
                script = _set_up(script, verb, argument)
                continue
            action = _parse_action(verb)
            step = Step(number, action, _checked_argument(action, argument))
            steps.append(step)
            if action is Action.WAIT and step.text not in _CONDITIONS:
                seconds_waited += float(step.text)
            if seconds_waited > MAX_SECONDS:
                raise InputError(f"the waits add up to more than the limit of {MAX_SECONDS} s")
        except InputError as error:
            raise script.error(number, error) from None
    if not steps:
        raise InputError(f"{quoted(name)} has no action; try: wait 5")
    return replace(script, steps=tuple(steps))


def _split_line(line: str) -> tuple[str, str]:
    verb, *rest = line.split(maxsplit=1)
    verb = verb.lower()
    argument = "".join(rest).strip()
    # In free text, # is a character like any other. Elsewhere it begins a comment.
    if verb not in (Action.CAPTION, Action.TYPE):
        argument = re.sub(r"\s+#\s.*", "", argument)
    return verb, argument


def _set_up(script: Script, verb: str, argument: str) -> Script:
    if verb == "size":
        return replace(script, size=_parse_size(argument))
    if verb == "fps":
        return replace(script, fps=_FPS.convert(argument))
    if verb == "ascii":
        return replace(script, ascii=True)
    # What is left is the line "version".
    if argument != str(FORMAT_VERSION):
        raise InputError(f"this modtui reads version {FORMAT_VERSION}, not {quoted(argument)}")
    return script


def _parse_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,4})\s*[x× ]\s*([0-9]{1,4})", text.lower())
    if match and int(match[1]) in _COLUMNS and int(match[2]) in _ROWS:
        return int(match[1]), int(match[2])
    raise InputError(
        f"size must be COLUMNSxROWS from {_COLUMNS[0]}x{_ROWS[0]} to {_COLUMNS[-1]}x{_ROWS[-1]}, "
        f"not {quoted(text)}"
    )


def _parse_action(verb: str) -> Action:
    try:
        return Action(verb)
    except ValueError:
        raise unknown_choice_error("instruction", verb, (*Action, *_SETUP)) from None


def _checked_argument(action: Action, text: str) -> str:
    """The text after an action's name, in the form in which it is played."""
    if not text and action is not Action.CAPTION:
        raise InputError(f"{action} needs a value")
    # Presets, views and parameters depend on the lab in front, so they are checked as it plays.
    match action:
        case Action.THEME if text not in THEMES:
            raise unknown_choice_error("theme", text, THEMES)
        case Action.LAB if text not in LABS:
            raise unknown_choice_error("lab", text, LABS)
        case Action.PRESS:
            _check_keys(text.split())
        case Action.SET:
            return _parse_assignment(text)
        case Action.WAIT if text not in _CONDITIONS:
            return _parse_seconds(text)
    return text


def _check_keys(keys: list[str]) -> None:
    for key in keys:
        if len(key) > 1 and key not in _NAMED_KEYS:
            raise unknown_choice_error("key", key, _NAMED_KEYS)


def _parse_assignment(text: str) -> str:
    match = re.fullmatch(r"(?P<name>[\w-]+)(?:\s*=\s*|\s+)(?P<value>.+)", text)
    if not match:
        raise InputError("set needs a parameter and a value, as in: set r 0.14")
    return f"{match['name'].replace('-', '_')} {match['value']}"


def _parse_seconds(text: str) -> str:
    try:
        return str(_SECONDS.convert(text.removesuffix("s")))
    except InputError:
        raise InputError(
            f"wait takes 0 to {MAX_SECONDS} seconds, converged or done, not {quoted(text)}"
        ) from None

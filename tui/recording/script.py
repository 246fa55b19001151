"""Reads demo scripts: one instruction a line. docs/recording.md lists them."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from engine.base.errors import InputError, quoted, unknown_choice_error
from engine.base.parameters import Parameter
from engine.files.text import read_text
from tui.base.style import THEMES
from tui.labs.registry import LABS

FORMAT_VERSION = 1
MAX_SECONDS = 1800
_MAX_BYTES = 2**20
_NAMED_KEYS = (
    "space", "enter", "escape", "tab", "shift+tab", "up", "down", "left", "right",
    "backspace", "delete", "home", "end", "pageup", "pagedown",
)  # fmt: skip
_SETUP = ("version", "size", "fps", "ascii")
_ACTIONS = ("theme", "lab", "preset", "view", "open", "set", "press", "type", "wait", "caption")


class Step(NamedTuple):
    """One instruction."""

    line: int
    verb: str
    text: str


@dataclass(frozen=True)
class Script:
    """A script whose form has been checked. Values are checked as it plays."""

    name: str
    steps: tuple[Step, ...]
    size: tuple[int, int] = (100, 30)
    fps: int = 12
    ascii: bool = False

    def error(self, line: int, reason: object) -> InputError:
        """The error for a line."""
        return InputError(f"{quoted(self.name)}, line {line}: {reason}")


def read_script(path: str) -> Script:
    """Read and check a file."""
    return parse_script(read_text(path, _MAX_BYTES).text, path)


def parse_script(text: str, name: str) -> Script:
    """Check a script's text."""
    steps: list[Step] = []
    size, fps, ascii, waited = Script.size, Script.fps, False, 0.0
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        first, *others = line.split(maxsplit=1)
        verb, rest = first.lower(), "".join(others).strip()
        rest = rest if verb in ("caption", "type") else re.sub(r"\s+#\s.*", "", rest)
        try:
            if verb in _SETUP and any(step.verb != "theme" for step in steps):
                raise InputError(f"{verb} must come before the first action")
            if verb == "version" and rest != str(FORMAT_VERSION):
                raise InputError(f"this modtui reads version {FORMAT_VERSION}, not {quoted(rest)}")
            size = _size(rest) if verb == "size" else size
            fps = Parameter(1, "", "", 1, 60, name="fps").convert(rest) if verb == "fps" else fps
            ascii |= verb == "ascii"
            if verb not in _SETUP:
                steps.append(Step(number, verb, _checked(verb, rest)))
                waited += float(steps[-1].text) if verb == "wait" and rest[0] not in "cd" else 0
            if waited > MAX_SECONDS:
                raise InputError(f"the waits add up to more than the limit of {MAX_SECONDS} s")
        except InputError as error:
            raise Script(name, ()).error(number, error) from None
    if not steps:
        raise InputError(f"{quoted(name)} has no action; try: wait 5")
    return Script(name, tuple(steps), size, fps, ascii)


def _size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,4})\s*[x× ]\s*([0-9]{1,4})", text.lower())
    if not found or not (60 <= int(found[1]) <= 400 and 18 <= int(found[2]) <= 150):
        raise InputError(f"size must be COLUMNSxROWS from 60x18 to 400x150, not {quoted(text)}")
    return int(found[1]), int(found[2])


def _checked(verb: str, text: str) -> str:
    if verb not in _ACTIONS:
        raise unknown_choice_error("instruction", verb, (*_ACTIONS, *_SETUP))
    if not text and verb != "caption":
        raise InputError(f"{verb} needs a value")
    for known, choices in (("theme", THEMES), ("lab", LABS)):
        if verb == known and text not in choices:
            raise unknown_choice_error(verb, text, choices)
    if verb == "set":
        found = re.fullmatch(r"([\w-]+)(?:\s*=\s*|\s+)(.+)", text)
        if not found:
            raise InputError("set needs a parameter and a value, as in: set r 0.14")
        return f"{found[1].replace('-', '_')} {found[2]}"
    if verb == "press":
        for key in text.split():
            if len(key) > 1 and key not in _NAMED_KEYS:
                raise unknown_choice_error("key", key, _NAMED_KEYS)
    if verb == "wait" and text not in ("converged", "done"):
        try:
            return str(Parameter(0.0, "", "", 0, MAX_SECONDS).convert(text.removesuffix("s")))
        except InputError:
            raise InputError(
                f"wait takes 0 to {MAX_SECONDS} seconds, converged or done, not {quoted(text)}"
            ) from None
    return text

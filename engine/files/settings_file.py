"""Settings as TOML: what ``--config`` reads and the app saves. docs/formats.md has the keys."""

from __future__ import annotations

import os
import re
import tomllib
from typing import Any

from engine.base.errors import InputError, quoted
from engine.base.parameters import format_values, plain_value
from engine.base.settings import Settings
from engine.files.text import read_text

FORMAT_VERSION = 1
MAX_BYTES = 2**20

# Text that is copied from a web page often has no-break spaces around its equals signs.
_NO_BREAK_SPACE_AT_EQUALS = re.compile("(?<=[\\w=])\u00a0(?=[ =])|(?<==)\u00a0|(?<== )\u00a0")


def read_settings(path: str | os.PathLike[str]) -> Settings:
    """Read a TOML file of settings. Its keys may be spelled with ``-`` or ``_``."""
    name = quoted(path)
    text = _NO_BREAK_SPACE_AT_EQUALS.sub(" ", read_text(path, MAX_BYTES).text)
    try:
        document = _with_field_names(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        hint = 'put text in quotes, as in r = "0:1:11", and write decimals with a point'
        raise InputError(f"{name} is not valid TOML: {error}; {hint}") from None

    version = document.pop("format_version", FORMAT_VERSION)
    if version not in (FORMAT_VERSION, str(FORMAT_VERSION)):
        raise InputError(
            f"{name} has format_version {quoted(version)}; this modtui reads {FORMAT_VERSION}"
        )
    current = document.pop("current", {})
    if not isinstance(current, dict):
        raise InputError(f"{name}: current must be a table")
    document.pop("export", None)  # the record of an export is for its reader, and sets nothing
    view = str(document.pop("view", ""))
    lab = str(document.pop("lab", ""))
    return Settings(values=document, current=_with_field_names(current), view=view, lab=lab)


def format_settings(settings: Settings) -> str:
    """The settings as the text of a TOML file."""
    import tomli_w

    document: dict[str, Any] = {"format_version": FORMAT_VERSION}
    if settings.lab:
        document["lab"] = settings.lab
    if settings.view:
        document["view"] = settings.view
    for name, value in settings.values.items():
        document[name] = _toml_value(value)
    if settings.current:
        document["current"] = {name: _toml_value(value) for name, value in settings.current.items()}
    return tomli_w.dumps(document)


def _with_field_names(table: dict[str, Any]) -> dict[str, Any]:
    return {key.strip().lower().replace("-", "_"): value for key, value in table.items()}


def _toml_value(value: Any) -> Any:
    """A value that TOML can hold. Evenly spaced numbers are written as ``start:stop:count``."""
    if not isinstance(value, tuple | list):
        return plain_value(value)
    if all(type(item) in (int, float) for item in value):
        text = format_values(tuple(value))
        if ":" in text:
            return text
    return [_toml_value(item) for item in value]

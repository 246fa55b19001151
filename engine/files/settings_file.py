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


def read_settings(path: str | os.PathLike[str]) -> Settings:
    """Read a TOML file. Names may be spelled with ``-`` or ``_``."""
    name, text = quoted(path), read_text(path, MAX_BYTES).text
    try:
        document = tomllib.loads(
            re.sub("(?<=[\\w=])\u00a0(?=[ =])|(?<==)\u00a0|(?<== )\u00a0", " ", text)
        )
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        hint = 'text needs quotes, as in r = "0:1:11", and decimals a point'
        raise InputError(f"{name} is not valid TOML: {error}; {hint}") from None
    document = _normalised(document)
    version = document.pop("format_version", FORMAT_VERSION)
    if version not in (FORMAT_VERSION, str(FORMAT_VERSION)):
        raise InputError(
            f"{name} has format_version {quoted(version)}; this modtui reads {FORMAT_VERSION}"
        )
    current = document.pop("current", {})
    if not isinstance(current, dict):
        raise InputError(f"{name}: current must be a table")
    view, lab = str(document.pop("view", "")), str(document.pop("lab", ""))
    return Settings(document, _normalised(current), view, lab)


def format_settings(settings: Settings) -> str:
    """The TOML text."""
    import tomli_w

    document = {"format_version": FORMAT_VERSION, "lab": settings.lab, "view": settings.view}
    document = {name: value for name, value in document.items() if value}
    document |= {name: _plain(value) for name, value in settings.values.items()}
    if settings.current:
        document["current"] = {name: _plain(value) for name, value in settings.current.items()}
    return tomli_w.dumps(document)


def _normalised(table: dict[str, Any]) -> dict[str, Any]:
    return {key.strip().lower().replace("-", "_"): value for key, value in table.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple | list):
        numbers = all(type(item) in (int, float) for item in value)
        text = format_values(tuple(value)) if numbers else ""
        return text if ":" in text else [_plain(item) for item in value]
    return plain_value(value)

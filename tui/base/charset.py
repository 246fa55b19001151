"""Whether the terminal understands UTF-8, as far as the locale tells.

The locale's name comes from the user's own machine through SSH, and a compute node often has
not installed it. Python then switches to UTF-8 by itself, and overwrites ``LC_CTYPE`` to match
(PEP 538). So it is the name, as the user set it, that describes the terminal.
"""

import locale
import os
import sys
from pathlib import Path

_PYTHONS_REPLACEMENTS = ("C.UTF-8", "C.utf8", "UTF-8")
_PLAIN_LOCALES = ("C", "POSIX")


def has_utf8() -> bool:
    """False under a legacy locale, even one that this host has not installed."""
    if os.environ.get("LC_ALL") in _PLAIN_LOCALES:
        return False
    encoding = getattr(sys.stdout, "encoding", None) or locale.getpreferredencoding()
    return _is_utf8(encoding) and _is_utf8(_charset_of(_locale_name()))


def _locale_name() -> str:
    """The locale for characters, as it was when the program started."""
    character_type = os.environ.get("LC_CTYPE", "")
    if character_type in _PYTHONS_REPLACEMENTS:
        character_type = _character_type_at_start()
    return os.environ.get("LC_ALL") or character_type or os.environ.get("LANG", "")


def _character_type_at_start() -> str:
    try:
        variables = Path("/proc/self/environ").read_bytes().split(b"\0")
    except OSError:
        # Outside Linux. Python turns its UTF-8 mode on when it overwrites the variable.
        return "" if sys.flags.utf8_mode else os.environ["LC_CTYPE"]
    for variable in variables:
        name, _, value = os.fsdecode(variable).partition("=")
        if name == "LC_CTYPE":
            return value
    return ""


def _charset_of(name: str) -> str:
    if not name or name in _PLAIN_LOCALES:
        return "UTF-8"  # as in most containers and batch jobs, where it says nothing
    if "." not in name:
        if name == locale.setlocale(locale.LC_CTYPE):  # it is installed, and so can be asked
            return locale.getencoding()
        name = locale.normalize(name)  # de_DE@euro means de_DE.ISO8859-15
    return name.partition(".")[2] or "UTF-8"


def _is_utf8(charset: str) -> bool:
    return "utf" in charset.lower()

"""Fills in a shell script."""

from string import Template


class _ShellTemplate(Template):
    # A script is full of dollar signs and braces, so its placeholders look like @@name.
    delimiter = "@@"


def fill(script: str, **parts: str) -> str:
    """The script with each ``@@name`` replaced."""
    return _ShellTemplate(script).substitute(parts)

"""Puts the options for reading a file into its name, where a sweep's parameters keep them."""

from collections.abc import Mapping
from typing import Any

from engine.base.errors import InputError
from engine.files.options import AnyOptions, NetworkOptions, SeriesOptions
from engine.landscape.file_lists import with_options
from engine.landscape.params import LandscapeParams

_OPTIONS_OF = {
    "series": {*SeriesOptions.declarations(), "partition", "attribute"},
    "couplings": set(NetworkOptions.declarations()),
    "network": set(NetworkOptions.declarations()),
}


def names_file(values: Mapping[str, Any], name: str) -> bool:
    """Whether the value of a parameter is the name of a file, and not one of its choices."""
    value = values.get(name)
    choices = LandscapeParams.declarations()[name].choices
    return isinstance(value, str) and value.strip().lower() not in choices


def fold_reading_options(values: Mapping[str, Any]) -> dict[str, Any]:
    """The values without the reading options, which become part of the name of their file."""
    known = AnyOptions.declarations()
    options = {name: known[name].convert(values[name]) for name in values if name in known}
    folded = {name: value for name, value in values.items() if name not in known}
    if not options:
        return folded
    target = next((name for name in _OPTIONS_OF if names_file(values, name)), None)
    for name in options:
        if target is None:
            raise InputError(f"--{known[name].key} has an effect only when a file is read")
        if name not in _OPTIONS_OF[target]:
            raise InputError(f"--{known[name].key} has no effect on --{target}")
    assert target is not None
    folded[target] = with_options(values[target], options)
    return folded

"""The options that settle how a file is read, and file names that carry them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote, unquote

from engine.base.errors import InputError, quoted
from engine.base.parameters import Params, format_value, param

MAX_FILES = 20_000
_NOT_DATA = (".md", ".json", ".pdf", ".png", ".jpg", ".html", ".py", ".toml", ".cast", ".svg")


def _choice(label: str, help: str, *choices: str) -> Any:
    return param(choices[0], label, help, choices=choices, sweepable=False)


@dataclass(frozen=True)
class FileOptions(Params):
    """For any file."""

    variable: str = param("", "variable", "The array of a .mat or .npz file, or the Excel sheet.")
    member: str = param("", "zip member", "The file to take from a zip that holds several.")
    header: str = _choice(
        "header", "Whether the first row of a table names its columns.", "auto", "yes", "no"
    )
    decimal: str = _choice("decimal mark", "The decimal mark.", "auto", "point", "comma")
    encoding: str = param("", "encoding", "The code page of a text file, such as cp1251.")


@dataclass(frozen=True)
class SeriesOptions(FileOptions):
    """For files of time series."""

    time: str = _choice(
        "time runs along", "Whether the rows or the columns are the time points.",
        "auto", "rows", "columns",
    )  # fmt: skip
    drop: str = param("", "drop", "Series to leave out, by name, with commas between.")


@dataclass(frozen=True)
class NetworkOptions(FileOptions):
    """For files of networks."""

    layout: str = _choice(
        "layout", "Whether a table is a list of edges or a matrix.", "auto", "edges", "matrix"
    )
    direction: str = _choice(
        "direction",
        "Whether links have a direction. auto goes by the file; an edge list has one if some "
        "pairs, but not all, stand in it both ways.",
        "auto", "directed", "undirected",
    )  # fmt: skip
    columns: str = param(
        "", "columns", "The source and target columns of an edge list, by name or number: 2,3."
    )
    weight: str = param("", "weight", "The column or edge attribute with the weights, or none.")
    keep: str = param("", "keep rows", "Use only some rows of an edge list: Type=S,Sp,EJ.")
    negative: str = _choice(
        "negative weights", "Drop links of negative weight, or take their absolute value.",
        "drop", "absolute",
    )  # fmt: skip
    attribute: str = param(
        "", "known from", "The node attribute or array that holds known modules, or none."
    )
    partition: str = param(
        "", "partition file",
        "A file of known modules: a label a line, a node and its label a line, or a module a line.",
    )  # fmt: skip


@dataclass(frozen=True)
class AnyOptions(NetworkOptions, SeriesOptions):
    """Every option."""


Options = TypeVar("Options", bound=FileOptions)


def split_name(name: str) -> tuple[str, dict[str, str]]:
    """The path and the options in ``cat.mat?variable=CIJctx``. A file of that very name wins."""
    path, mark, tail = name.rpartition("?")
    pairs = [part.partition("=") for part in tail.split("&")]
    if (
        not mark
        or os.path.lexists(name)
        or any(k not in AnyOptions.declarations() for k, _, _ in pairs)
    ):
        return name, {}
    return path, {key: unquote(value) for key, _, value in pairs}


def join_name(name: str, options: Mapping[str, object]) -> str:
    """A file name that carries options, besides those that it has."""
    path, held = split_name(name)
    pairs = {**held, **{key: format_value(value) for key, value in options.items()}}
    tail = "&".join(f"{key}={quote(value, '/=, ~')}" for key, value in pairs.items())
    return f"{path}?{tail}" if tail else path


def resolve(name: str | os.PathLike[str], options: Options) -> tuple[str, Options]:
    """The path, and the options with those in the name on top."""
    path, own = split_name(os.fspath(name))
    return os.path.expanduser(path), options.replace(
        **{k: v for k, v in own.items() if k in options.declarations()}
    )


def anchored(name: str) -> str:
    """The name with whole paths, for use from another folder."""
    path, own = split_name(name)
    if own.get("partition"):
        own["partition"] = anchored(own["partition"])
    return join_name(os.path.abspath(os.path.expanduser(path)), own)


def short_name(name: str) -> str:
    """The name without its folders or options."""
    return os.path.basename(os.path.normpath(split_name(name)[0]))


def find_files(names: Iterable[str]) -> tuple[str, ...]:
    """The files that are named, that a pattern matches, or that lie anywhere under a folder."""
    import glob

    found: list[str] = []
    for name in names:
        path, own = split_name(name)
        full = os.path.expanduser(path)
        if os.path.isdir(full):
            inside = _data_files(full)
            if not inside:
                raise InputError(f"the folder {quoted(path)} holds no data files")
        elif os.path.lexists(full) or "\0" in full:
            inside = [path]
        else:
            inside = sorted(glob.glob(full)) or [path]
        found += [join_name(one, own) for one in inside]
        if len(found) > MAX_FILES:
            raise InputError(f"there are more files than the limit of {MAX_FILES:,}")
    return tuple(found)


def require_files(names: tuple[str, ...]) -> tuple[str, ...]:
    """Refuse at once a name that is no file."""
    for name in names:
        if not os.path.exists(os.path.expanduser(path := split_name(name)[0])):
            raise InputError(f"cannot read {quoted(path)}: no such file or directory")
    return names


def _data_files(folder: str) -> list[str]:
    found: list[str] = []
    for visited, (root, folders, files) in enumerate(os.walk(folder)):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__")))
        found += [
            str(Path(root) / name)
            for name in sorted(files)
            if not name.lower().startswith((".", "readme", "licen"))
            and not name.lower().endswith(_NOT_DATA)
        ]
        if max(len(found), visited) > MAX_FILES:
            raise InputError(f"{quoted(folder)} holds more than the limit of {MAX_FILES:,} files")
    return found

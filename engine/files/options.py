"""The options that settle how a file is read, and file names that carry such options."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar
from urllib.parse import quote, unquote

from engine.base.errors import InputError, quoted
from engine.base.parameters import Params, format_value, param
from engine.files.raw import header_of

MAX_FILES = 20_000
KEEP_ALL = "all"
"""The value of ``--keep`` that adds up the networks in an edge list."""
# What a folder of data files may also hold.
_NOT_DATA_STARTS = (".", "readme", "licen")
_NOT_DATA_ENDS = (".md", ".json", ".pdf", ".png", ".jpg", ".html", ".py", ".toml", ".cast", ".svg")


@dataclass(frozen=True)
class FileOptions(Params):
    """The options for any file."""

    variable: str = param(
        default="",
        label="variable",
        help="Which array of a MATLAB, NumPy or HDF5 file to read, or which Excel sheet.",
    )
    stack: str = param(
        default="auto",
        label="stacked along",
        help="Which axis of a three-dimensional array counts the subjects or trials.",
        choices=("auto", "first", "last"),
        sweepable=False,
    )
    member: str = param(
        default="",
        label="zip member",
        help="Which file to read from a zip that holds several.",
    )
    header: str = param(
        default="auto",
        label="header",
        help="Whether the first row of a table holds the names of its columns.",
        choices=("auto", "yes", "no"),
        sweepable=False,
    )
    decimal: str = param(
        default="auto",
        label="decimal mark",
        help="Whether numbers are written with a decimal point (1.5) or a decimal comma (1,5).",
        choices=("auto", "point", "comma"),
        sweepable=False,
    )
    encoding: str = param(
        default="",
        label="encoding",
        help="The encoding of a text file that is not Unicode, such as cp1251.",
    )


@dataclass(frozen=True)
class SeriesOptions(FileOptions):
    """The options for files of time series."""

    time: str = param(
        default="auto",
        label="time runs along",
        help="Whether the time points are the rows of the table or its columns.",
        choices=("auto", "rows", "columns"),
        sweepable=False,
    )
    drop: str = param(
        default="",
        label="drop",
        help="The names of series to leave out, separated by commas.",
    )


@dataclass(frozen=True)
class NetworkOptions(FileOptions):
    """The options for files of networks."""

    layout: str = param(
        default="auto",
        label="layout",
        help="How a table holds the network. edges: a link in each row. matrix: a row and a "
        "column for each node. crosstab: a matrix whose rows and columns name different nodes. "
        "adjacency: a node and its neighbours in each row. sif: the same, with the kind of link "
        "after the node.",
        choices=("auto", "edges", "matrix", "crosstab", "adjacency", "sif"),
        sweepable=False,
    )
    direction: str = param(
        default="auto",
        label="direction",
        help="Whether links have a direction. auto follows the file. An edge list that does not "
        "say is directed if some of its pairs, but not all, are listed in both directions.",
        choices=("auto", "directed", "undirected"),
        sweepable=False,
    )
    columns: str = param(
        default="",
        label="columns",
        help="The source and target columns of an edge list, by name or number, such as 2,3.",
    )
    weight: str = param(
        default="",
        label="weight",
        help="The column or edge attribute that holds the weights. none ignores weights.",
    )
    keep: str = param(
        default="",
        label="keep rows",
        help="Use only the rows of an edge list that have one of some values in a column, such "
        "as Type=S,Sp,EJ. all adds up the networks of a list that has one for each subject.",
    )
    negative: str = param(
        default="drop",
        label="negative weights",
        help="Whether to drop links of negative weight, take their absolute value, or keep "
        "their sign. --modularity signed keeps it without being told.",
        choices=("drop", "absolute", "keep"),
        sweepable=False,
    )
    attribute: str = param(
        default="",
        label="known from",
        help="The node attribute, array or column of the partition file that holds the known "
        "modules. none ignores those in the network's own file.",
    )
    partition: str = param(
        default="",
        label="partition file",
        help="A file of known modules. Each line holds one node's label, or a node and its "
        "label, or the nodes of one module.",
    )
    numbering: str = param(
        default="auto",
        label="numbering",
        help="Whether the partition file numbers the nodes as an edge list does (same), or one of "
        "the two counts from 0 and the other from 1 (shifted).",
        choices=("auto", "same", "shifted"),
        sweepable=False,
    )

    @property
    def selects_rows(self) -> bool:
        """Whether `keep` names a column and some of its values."""
        return self.keep not in ("", KEEP_ALL)


@dataclass(frozen=True)
class AnyOptions(NetworkOptions, SeriesOptions):
    """The options for a file that may hold a network or time series."""


Options = TypeVar("Options", bound=FileOptions)


def split_name(name: str) -> tuple[str, dict[str, str]]:
    """The path and the options in a name such as ``cat.mat?variable=CIJctx``.

    If a file has that whole name, question mark included, there are no options.
    """
    path, question_mark, query = name.rpartition("?")
    if not question_mark or os.path.lexists(name):
        return name, {}
    options = {}
    for pair in query.split("&"):
        key, _, value = pair.partition("=")
        if key not in AnyOptions.declarations():
            return name, {}  # the question mark belongs to a pattern, such as scan?.csv
        options[key] = unquote(value)
    return path, options


def join_name(name: str, options: Mapping[str, object]) -> str:
    """A file name that carries these options, besides those that it carries already."""
    path, carried = split_name(name)
    for key, value in options.items():
        carried[key] = format_value(value)
    if not carried:
        return path
    pairs = [f"{key}={quote(value, safe='/=, ~')}" for key, value in carried.items()]
    return f"{path}?{'&'.join(pairs)}"


def resolve(name: str | os.PathLike[str], options: Options) -> tuple[str, Options]:
    """The path in a name, and the options, where those that the name carries take precedence."""
    path, carried = split_name(os.fspath(name))
    applicable = {key: value for key, value in carried.items() if key in options.declarations()}
    return os.path.expanduser(path), options.replace(**applicable)


def anchored(name: str) -> str:
    """The name with absolute paths, so that it can be used from another folder."""
    path, carried = split_name(name)
    if carried.get("partition"):
        carried["partition"] = anchored(carried["partition"])
    return join_name(os.path.abspath(os.path.expanduser(path)), carried)


def short_name(name: str) -> str:
    """The name without its folders or options."""
    path, _ = split_name(name)
    return os.path.basename(os.path.normpath(path))


def find_files(names: Iterable[str]) -> tuple[str, ...]:
    """Expand folders and patterns to their files. Each file keeps the options of its name."""
    files: list[str] = []
    for name in names:
        path, carried = split_name(name)
        files += [join_name(file, carried) for file in _expand(path)]
        if len(files) > MAX_FILES:
            raise InputError(f"there are more files than the limit of {MAX_FILES:,}")
    return tuple(files)


def require_files(names: tuple[str, ...]) -> tuple[str, ...]:
    """Return the names, or raise `InputError` at once if one of the files does not exist."""
    for name in names:
        path, _ = split_name(name)
        if not os.path.exists(os.path.expanduser(path)):
            raise InputError(f"cannot read {quoted(path)}: no such file or directory")
    return names


def _expand(path: str) -> list[str]:
    full_path = os.path.expanduser(path)
    if os.path.isdir(full_path):
        files = _without_companions(_data_files_under(full_path))
        if not files:
            raise InputError(f"the folder {quoted(path)} holds no data files")
        return files
    # A name that matches nothing is kept, so that reading it reports what is wrong.
    if os.path.lexists(full_path) or "\0" in full_path:
        return [path]
    return _without_companions(sorted(glob.glob(full_path))) or [path]


def _without_companions(files: list[str]) -> list[str]:
    """Leave out the files that are read through a header, such as x.eeg beside x.vhdr."""
    all_files = set(files)
    return [file for file in files if header_of(file) not in all_files]


def _data_files_under(folder: str) -> list[str]:
    files: list[str] = []
    for folders_visited, (parent, subfolders, names) in enumerate(os.walk(folder)):
        # os.walk goes on into those subfolders that are left in its list, in their order.
        subfolders[:] = sorted(name for name in subfolders if not name.startswith((".", "__")))
        files += [str(Path(parent) / name) for name in sorted(names) if _may_be_data(name)]
        if max(len(files), folders_visited) > MAX_FILES:
            raise InputError(f"{quoted(folder)} holds more than the limit of {MAX_FILES:,} files")
    return files


def _may_be_data(file_name: str) -> bool:
    lower_case = file_name.lower()
    return not lower_case.startswith(_NOT_DATA_STARTS) and not lower_case.endswith(_NOT_DATA_ENDS)

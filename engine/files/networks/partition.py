"""Known modules, from a node attribute or from a second file."""

import re
from collections.abc import Sequence
from typing import Any

from engine.base.errors import InputError, pluralize, quoted, unknown_name_error
from engine.base.parameters import format_value
from engine.files import dialect
from engine.files.arrays import Arrays, choose
from engine.files.column_names import plain
from engine.files.content import open_content
from engine.files.numbers import is_text
from engine.files.options import FileOptions, resolve
from engine.files.rows import COMMENT

UNASSIGNED = "unassigned"
_USUAL = (
    "module", "modules", "membership", "community", "communities", "gt", "club", "partition",
    "group", "cluster", "modularityclass", "faction", "ci", "value",
)  # fmt: skip


def from_attribute(attributes: Arrays, wanted: str, nodes: int, name: str) -> tuple[list[str], str]:
    """Each node's label and a note; no labels if no attribute is asked for and none is usual."""
    if wanted and wanted != "none" and wanted not in attributes:
        raise unknown_name_error(f"node attribute of {name}", wanted, list(attributes))
    usual = [key for known in _USUAL for key in attributes if plain(key) == known]
    for key in [] if wanted == "none" else [wanted] if wanted else usual:
        labels = _labels(attributes[key])
        if wanted or 1 < len(set(labels)) <= (nodes if key == "module" else nodes / 2):
            return labels, f"known modules from attribute {quoted(key)}"
    return [], ""


def from_file(file: str, names: Sequence[str]) -> tuple[list[str], str]:
    """Each node's label, and a note that says how the file was read."""
    path, options = resolve(file, FileOptions())
    content = open_content(path, options)
    if content.has_arrays:
        array = choose(
            content.arrays(), options.variable, content.name, lambda a: a.size == len(names)
        )[1]
        rows = [_labels(row) for row in array.reshape(len(array), -1)]
    elif content.format == "Excel":
        table = content.table("modules")
        rows = [list(row) for row in zip(*map(table.text, range(table.width)), strict=True)]
    else:
        rows = _rows(content.text)
    labels, form = _interpret(rows, names, content.name)
    missing = labels.count(UNASSIGNED)
    note = f"known modules from {content.name} ({form})"
    return labels, note + f"; {pluralize(missing, 'nodes')} in none" * bool(missing)


def _labels(values: Any) -> list[str]:
    items = values.ravel().tolist() if hasattr(values, "ravel") else values
    return [UNASSIGNED if v in (None, "") or v != v else format_value(v).strip() for v in items]


def _rows(text: str) -> list[list[str]]:
    lines = [line for line in text.split("\n") if line.strip(" \t,;")]
    lines = [
        line
        for line in lines
        if not (COMMENT.match(line) or line.lstrip().startswith(("*", "sep=")))
    ]
    marks = [mark for mark in "\t;," if sum(mark in line for line in lines) > len(lines) / 2]
    rows = [dialect.split(line, (*marks, dialect.SPACES)[0]) for line in lines]
    return [[re.sub(r"^(\d+)\.0+$", r"\1", cell) for cell in row if cell] for row in rows]


def _interpret(rows: list[list[str]], names: Sequence[str], name: str) -> tuple[list[str], str]:
    count = len(names)
    if len(rows) == 1 and len(rows[0]) == count:
        return rows[0], "a label for each node"
    for titles in range(4):
        body = rows[titles:]
        if not body or (titles and not any(map(is_text, rows[titles - 1]))):
            break
        cells = [cell for row in body for cell in row]
        repeats = len(set(cells)) < len(cells)
        widths = set(map(len, body))
        if len(body) == count and widths == {1}:
            return cells, "a label a line"
        listed = repeats or len(body) == count
        if (
            listed
            and len(widths) == 1
            and (pairs := _pairs(body, rows[titles - 1] if titles else [], names))
        ):
            place = {name: at for at, name in enumerate(pairs[0])}
            known = [(place[node], label) for node, label in pairs[1] if node in place]
            strangers = f", {len(body) - len(known):,} of them no node" * (len(known) < len(body))
            nodes, labels = zip(*known, strict=True)
            return _assign(nodes, labels, count), f"a node and its label a line{strangers}"
        if not repeats and (members := _find_nodes(cells, names)) is not None:
            groups = [str(at) for at, row in enumerate(body, 1) for _ in row]
            return _assign(members, groups, count), "a module a line"
    phrases = [" ".join(row) for row in rows]  # labels with spaces in them
    if len(rows) == count and len(set(phrases)) <= count / 2 and all(map(is_text, phrases)):
        return phrases, "a label a line"
    raise InputError(
        f"{name} does not fit the {count:,} nodes: it has {pluralize(len(rows), 'lines')}, neither "
        "a label for each node, nor nodes with their labels, nor modules that list their nodes"
    )


def _pairs(
    body: list[list[str]], header: list[str], names: Sequence[str]
) -> tuple[Sequence[str], list[tuple[str, str]]] | None:
    """What the file calls the nodes, and its pairs of a node and a label."""
    columns, titles = list(zip(*body, strict=True)), [plain(title) for title in header]
    if (
        not titles
        and all(map(is_text, body[0]))
        and not set(body[0]) & {*names, *(c for row in body[1:] for c in row)}
    ):
        return None  # the first row is a header
    titles = [""] * (len(columns) - len(titles)) + titles
    named = [
        at for known in _USUAL for at, title in enumerate(titles[: len(columns)]) if title == known
    ]
    label = named[0] if named else len(columns) - 1 if len(columns) in (2, 3) else None
    counted_from = ([str(at + base) for at in range(len(names))] for base in (0, 1))
    spellings = [names, *counted_from]
    for least in (len(body), len(body) * 0.8):
        for known in spellings if least == len(body) == len(names) else spellings[:1]:
            for at, cells in enumerate(columns):
                if label not in (None, at) and len(set(cells) & set(known)) >= least:
                    return known, list(zip(cells, columns[label or 0], strict=True))
    return None


def _find_nodes(cells: list[str], names: Sequence[str]) -> list[int] | None:
    """By name; or by position from 0 or 1, if every node is there to show which."""
    if len(set(cells)) < len(cells):
        return None
    for known in (names, *([str(at + base) for at in range(len(names))] for base in (0, 1))):
        place = {name: at for at, name in enumerate(known)}
        if all(cell in place for cell in cells) and (known is names or len(cells) == len(names)):
            return [place[cell] for cell in cells]
    return None


def _assign(nodes: Sequence[int], groups: Sequence[str], count: int) -> list[str]:
    labels = dict(zip(nodes, groups, strict=True))
    return [labels.get(node, UNASSIGNED) for node in range(count)]

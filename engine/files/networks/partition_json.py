"""Turns the usual shapes of a partition in JSON into rows of cells."""

import json
from typing import Any

from engine.base.errors import InputError
from engine.files.column_names import MODULE, NODE, plain
from engine.files.networks.partition_table import Cells, label_of


def cells_of_json(text: str, name: str) -> Cells | None:
    """The cells of a JSON document, or None if the text is something else.

    >>> cells_of_json('{"a": 0, "b": 1}', "'file'").rows
    [['a', '0'], ['b', '1']]
    >>> cells_of_json('{"front": ["a", "b"], "back": ["c"]}', "'file'").rows
    [['a', 'front'], ['b', 'front'], ['c', 'back']]
    """
    if not text.lstrip().startswith(("{", "[")):
        return None
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        if text.lstrip().startswith("{") and ":" in text:
            raise InputError(f"{name} is not valid JSON; write it with json.dump") from None
        return None
    cells = _cells(_unwrapped(document))
    if cells is None or not cells.rows:
        raise InputError(
            f"{name} is JSON, but neither a list of labels or of modules, nor an object that "
            "maps nodes to labels or labels to nodes"
        )
    return cells


def _is_scalar(value: object) -> bool:
    return not isinstance(value, list | dict)


def _unwrapped(document: Any) -> Any:
    """The partition may lie under a key such as "communities", beside scores and settings."""
    if not isinstance(document, dict):
        return document
    if {"columns", "data"} <= document.keys():
        return document
    if isinstance(document.get("nodes"), list) and not all(map(_is_scalar, document["nodes"])):
        return document["nodes"]  # a node-link file
    containers = [key for key, value in document.items() if not _is_scalar(value)]
    if len(containers) == 1 and (len(document) > 1 or MODULE.fullmatch(plain(containers[0]))):
        return document[containers[0]]
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    if lists.keys() == {"index", "data"}:  # a pandas series, with orient="split"
        return {"node": lists["index"], "module": lists["data"]}
    if _are_columns(lists):
        return lists
    named = [key for key in containers if MODULE.fullmatch(plain(key))]
    if len(named) == 1 and len(containers) < len(document):
        return document[named[0]]
    return document


def _are_columns(lists: dict[str, list[Any]]) -> bool:
    """Equally long lists under keys such as "nodes" and "module" are the columns of a table."""
    has_titles = any(NODE.fullmatch(plain(key).removesuffix("s")) for key in lists)
    return has_titles and len(set(map(len, lists.values()))) == 1


def _cells(document: Any) -> Cells | None:
    if isinstance(document, list):
        return _cells_of_list(document)
    values = list(document.values())
    if all(map(_is_scalar, values)):
        return _pairs(list(document.items()))
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return _cells_of_split_frame(document)
    if all(isinstance(value, dict) for value in values):
        return _cells_of_objects(document)
    if not all(isinstance(value, list) for value in values):
        return None

    if _are_columns(document):
        return _table(list(document), list(zip(*values, strict=True)))
    # Any other lists are modules.
    pairs = []
    for label, members in document.items():
        pairs += [(member, label) for member in members]
    return _pairs(pairs)


def _cells_of_list(items: list[Any]) -> Cells | None:
    if all(map(_is_scalar, items)):
        return Cells([[label_of(item)] for item in items])
    if all(isinstance(item, list) for item in items):
        return Cells([list(map(label_of, item)) for item in items])
    if not all(isinstance(item, dict) for item in items):
        return None
    titles = list(items[0])
    return _table(titles, [list(map(item.get, titles)) for item in items])


def _cells_of_split_frame(document: dict[str, Any]) -> Cells | None:
    """What pandas writes with ``orient="split"``."""
    rows = document["data"]
    index = document.get("index", list(range(len(rows))))
    if not all(isinstance(row, list) for row in rows) or not isinstance(index, list):
        return None
    indexed = [[name, *row] for name, row in zip(index, rows, strict=False)]
    return _table(["", *document["columns"]], indexed)


def _cells_of_objects(document: dict[str, dict[str, Any]]) -> Cells:
    """Objects in an object are a data frame, by columns or by rows. Its longer side is nodes."""
    outer = list(document)
    inner = list(document[outer[0]])
    has_titles_inside = any(MODULE.fullmatch(plain(key)) for key in inner)
    if has_titles_inside or len(outer) > len(inner):
        return _table(["", *inner], [[key, *map(document[key].get, inner)] for key in outer])
    rows = []
    for node in inner:
        rows.append([node, *(document[title].get(node) for title in outer)])
    return _table(["", *outer], rows)


def _pairs(pairs: list[Any]) -> Cells:
    return _table(["node", "module"], pairs)


def _table(titles: list[Any], rows: list[Any]) -> Cells:
    return Cells([list(map(label_of, row)) for row in rows], header=list(map(str, titles)))

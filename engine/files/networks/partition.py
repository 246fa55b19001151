"""Reads known modules, from a node attribute or from a second file."""

import re
from collections.abc import Sequence

from engine.base.errors import InputError, pluralize, quoted, quoted_list, unknown_name_error
from engine.files import dialect
from engine.files.arrays import Arrays, choose
from engine.files.column_names import plain
from engine.files.content import Content, open_content
from engine.files.networks.partition_json import cells_of_json
from engine.files.networks.partition_numbering import labels_for_list, order_warning
from engine.files.networks.partition_table import (
    UNASSIGNED,
    USUAL_NAMES,
    Cells,
    begins_with_title,
    find_labels,
    label_of,
)
from engine.files.options import NetworkOptions, resolve
from engine.files.rows import COMMENT
from engine.files.signatures import Format
from engine.files.table import check_cells
from engine.network.graph import Network

_DELIMITERS = "\t;,|"
_LEADING_COLOUR = re.compile(r'"?#[0-9a-fA-F]{6}"?[\t;, ]')
_COMMENT_AROUND_JSON = re.compile(r"^(//|#|```).*$", re.MULTILINE)


def from_attribute(attributes: Arrays, wanted: str, nodes: int, name: str) -> tuple[list[str], str]:
    """Each node's label, and a note. There are no labels if no attribute is wanted or usual."""
    if wanted == "none":
        return [], ""
    if wanted and wanted not in attributes:
        raise unknown_name_error(f"node attribute of {name}", wanted, list(attributes))
    for key in _candidate_attributes(attributes, wanted):
        labels = _labels(attributes[key])
        # An attribute such as "value" holds modules only if it puts the nodes into groups.
        most_groups = nodes if key == "module" else nodes / 2
        if wanted or 1 < len(set(labels)) <= most_groups:
            return labels, _with_warning(f"known modules from attribute {quoted(key)}", labels)
    return [], ""


def _candidate_attributes(attributes: Arrays, wanted: str) -> list[str]:
    if wanted:
        return [wanted]
    usual = [key for key in attributes if plain(key) in USUAL_NAMES]
    return sorted(usual, key=lambda key: USUAL_NAMES.index(plain(key)))


def from_file(
    file: str,
    names: Sequence[str],
    attribute: str = "",
    *,
    listed_network: Network | None = None,
    numbering: str = "auto",
) -> tuple[list[str], str]:
    """Each node's label, and a note that says how the file was read.

    ``attribute`` picks the column of a table, or the array of a file that has several.
    ``listed_network`` is the network, if its nodes are known only from a list of links, and
    ``numbering`` is then the value of that option.
    """
    if attribute == "none":
        attribute = ""  # it is about the network's own file
    path, options = resolve(file, NetworkOptions(attribute=attribute, numbering=numbering))
    content = open_content(path, options)
    cells = _cells_of(content, options, len(names))
    if listed_network is None:
        matched = find_labels(cells, names, options, content.name)
    else:
        matched = labels_for_list(cells, listed_network, options, content.name)
    labels = matched.labels
    note = f"known modules from {content.name} ({matched.form})"
    if listed_network is not None and (warning := order_warning(matched, names)):
        note += f"; {warning}"
    is_variable = content.has_arrays and options.attribute in content.arrays()
    if options.attribute and not matched.is_chosen and not is_variable:
        note += "; --attribute had no effect: that file has no such column"
    if unassigned := labels.count(UNASSIGNED):
        note += f"; {pluralize(unassigned, 'nodes')} in none"
    if len(set(labels)) == len(labels):
        note += "; no two nodes share a module"
    return labels, _with_warning(note, labels)


def _with_warning(note: str, labels: Sequence[str]) -> str:
    """Labels that differ only in case stay apart, but may be typing errors."""
    first_spelling: dict[str, str] = {}
    for label in dict.fromkeys(labels):
        earlier = first_spelling.setdefault(label.casefold(), label)
        if earlier != label:
            return (
                f"{note}; kept apart nearly equal labels, such as {quoted_list([earlier, label])}"
            )
    return note


def _labels(values: object) -> list[str]:
    if hasattr(values, "ravel"):
        values = values.ravel().tolist()
    assert isinstance(values, Sequence)
    return [label_of(value) or UNASSIGNED for value in values]


def _cells_of(content: Content, options: NetworkOptions, nodes: int) -> Cells:
    if content.has_arrays:
        return _cells_of_arrays(content, options, nodes)
    if content.format == Format.EXCEL:
        sheet = content.rows("modules")
        rows = [list(map(label_of, sheet.cells(row))) for row in range(len(sheet))]
        return Cells(rows)
    return (
        cells_of_json(_COMMENT_AROUND_JSON.sub("", content.text), content.name)
        or _labels_with_gaps(content.text, nodes)
        or _cells_of_text(content.text, content.name)
    )


def _labels_with_gaps(text: str, nodes: int) -> Cells | None:
    """In a single column, an empty line is a node with no label, if that gives each node a line."""
    lines = [line.strip() for line in text.strip().split("\n", maxsplit=nodes + 1)]
    if "" not in lines or any(delimiter in text for delimiter in _DELIMITERS):
        return None
    if begins_with_title(lines):
        lines = lines[1:]
    if len(lines) != nodes or len(set(lines) - {""}) > nodes / 2 or any(map(COMMENT.match, lines)):
        return None
    return Cells([[label_of(line)] for line in lines])


def _cells_of_arrays(content: Content, options: NetworkOptions, nodes: int) -> Cells:
    arrays = content.arrays()
    wanted = options.variable
    if not wanted and options.attribute in arrays:
        wanted = options.attribute
    if wanted and isinstance(arrays.get(wanted), list):  # a list of names
        return Cells([[label] for label in _labels(arrays[wanted])])
    _, array = choose(arrays, wanted, content.name, lambda array: array.size == nodes)
    if not hasattr(array, "tolist"):
        raise InputError(f"{content.name} holds a sparse matrix, not a label for each node")
    return Cells([list(map(label_of, row)) for row in array.reshape(len(array), -1).tolist()])


def _cells_of_text(text: str, name: str) -> Cells:
    """The cells of each line. Unlike those of a table, the lines may have any widths."""
    # Python and numpy print brackets around a list, and around each list in it.
    if re.fullmatch(r"\s*[\[{(].*[\]})]\s*", text, re.DOTALL):
        text = re.sub(r"[\]})],?\s*(frozenset\()?[\[{(]", "\0", text.strip())
        text = re.sub(r"frozenset|[][{}(),']|\s", " ", text).replace("\0", "\n")

    lines = []
    last_comment = ""
    for line in text.split("\n"):
        # Pajek begins a partition with "*Vertices", and Excel a table with "sep=".
        if not line.strip(" \t,;") or line.lstrip().startswith(("*", "sep=")):
            continue
        if not COMMENT.match(line) or _LEADING_COLOUR.match(line):
            lines.append(line)
        elif not lines:
            last_comment = line.strip().lstrip("#%/ ")
    if not lines:
        raise InputError(f"{name} holds no data")

    delimiter = _delimiter(lines)
    check_cells(len(lines) + text.count(delimiter), name)
    rows = [list(map(label_of, dialect.split(line, delimiter))) for line in lines]
    return Cells(rows, comment=dialect.split(last_comment, delimiter))


def _delimiter(lines: list[str]) -> str:
    for delimiter in _DELIMITERS:
        if sum(delimiter in line for line in lines) > len(lines) / 2:
            return delimiter
    # Where most modules have one node, most lines have no delimiter.
    if not any(" " in line.strip() for line in lines):
        for delimiter in _DELIMITERS:
            if any(delimiter in line for line in lines):
                return delimiter
    return dialect.SPACES

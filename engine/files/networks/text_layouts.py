"""Reads the network in a text file or a sheet, by testing each layout against the file.

Some layouts would be damaged by the general rules for titles and headers: a row of a matrix with
no number in it looks like a row of units, and a short line of an adjacency list like a title.
They are tried first, each with the evidence that it needs. What is left is an ordinary table.
"""

import re
from dataclasses import replace

from engine.base.errors import quoted_list, unknown_name_error
from engine.files.content import Content
from engine.files.networks import matrix_levels, matrix_rows, neighbour_lists, size_line
from engine.files.networks.raw_network import RawNetwork
from engine.files.networks.tables import from_table
from engine.files.options import NetworkOptions
from engine.files.rows import TextRows
from engine.files.text_table import find_table

# Each returns None if the file speaks against it, and raises `AmbiguousInput` if the file fits
# another reading as well.
_READINGS = (
    matrix_levels.read_matrix_with_levels,
    matrix_rows.read_named_matrix,
    matrix_rows.read_numbered_matrix,
    neighbour_lists.read_blocks,
    size_line.read_sized_edge_list,
    neighbour_lists.read_sif,
    neighbour_lists.read_adjacency_list,
    matrix_rows.read_matrix_with_gaps,
    matrix_rows.read_triangle,
)
_DICTIONARY = re.compile(r"""^([^{\n]*[ \t,;|])(\{(?:['"].*)?\})[ \t]*$""", re.MULTILINE)
_INSPECTED_CHARACTERS = 20_000


def from_text(content: Content, options: NetworkOptions) -> RawNetwork:
    """The network in a text table or a workbook."""
    if not _DICTIONARY.search(content.text[:_INSPECTED_CHARACTERS]):
        return _from_rows(content.rows("a network"), options)
    text, notes = without_dictionaries(content.text, options.weight)
    if options.weight != "none":
        options = options.replace(weight="")  # it has been used, and names no column
    rows = replace(content, text=text).rows("a network")
    network = _from_rows(replace(rows, notes=(*rows.notes, *notes)), options)
    return replace(network, used_options=(*network.used_options, "weight"))


def _from_rows(rows: TextRows, options: NetworkOptions) -> RawNetwork:
    for read in _READINGS:
        network = read(rows, options)
        if network is not None:
            return network
    return from_table(find_table(rows), options)


def without_dictionaries(text: str, wanted: str) -> tuple[str, list[str]]:
    """Replace the dictionary with which networkx ends a line by the weight in it, or by 1.

    >>> without_dictionaries("a b {'weight': np.float64(1.5)}", wanted="")
    ('a b 1.5', [])
    """
    keys = list(dict.fromkeys(re.findall(r"""[{ ]['"](\w+)['"]:""", text)))
    key = wanted
    if wanted in ("", "none") or wanted.isdecimal():
        key = "weight"
    elif wanted not in keys:
        raise unknown_name_error("edge attribute", wanted, keys)
    value = re.compile(rf"""['"]{re.escape(key)}['"]: *(?:np\.\w+\()?([^,}})]+)""")

    def weight_cell(dictionary: re.Match[str]) -> str:
        weight = value.search(dictionary[2])
        if weight is None:
            return dictionary[1] + "1"
        return dictionary[1] + weight[1]

    notes = []
    if unused := [other for other in keys if other != key]:
        notes.append(f"not used: edge attribute {quoted_list(unused)}; see --weight")
    return _DICTIONARY.sub(weight_cell, text), notes

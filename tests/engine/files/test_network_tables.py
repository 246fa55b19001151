"""Networks in text tables and spreadsheets."""

import networkx as nx
import numpy as np
import openpyxl
import pytest

from engine import InputError, read_network
from engine.base.errors import AmbiguousInput
from tests.engine.files.support import (
    BODY,
    CLEAN,
    EDGES,
    EUROPEAN,
    GRAPH,
    MATRIX,
    NAMES,
    WANTED,
    links,
    read,
)


def rows(matrix, delimiter=",", header=None, labels=None):
    lines = []
    if header:
        lines.append(delimiter.join(header))
    for index, row in enumerate(matrix):
        cells = [str(value) for value in row]
        if labels:
            cells = [*labels[index : index + 1], *cells]
        lines.append(delimiter.join(cells))
    return "\n".join(lines)


LISTS = {
    "clean": CLEAN,
    "no header": BODY,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ë", "e\u0308", 1),
    "a stray byte": b"# caf\xe9\n" + CLEAN.encode(),
    "units": CLEAN.replace("weight\n", "weight\n,,mV\n"),
    "matrix with more columns": rows(
        [[*row, "x"] for row in MATRIX], ",", ["id", *NAMES, "lobe"], NAMES
    ),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "decimal commas": EUROPEAN,
    "decimal commas and spaces": EUROPEAN.replace(";", " "),
    "grouped digits": EUROPEAN.replace("1200,5", "1.200,5"),
    "quoted thousands": CLEAN.replace("1200.5", '"1,200.5"'),
    "sep line": "sep=;\n" + EUROPEAN,
    "padded": CLEAN.replace(",", " ,  "),
    "quoted": "\n".join(",".join(f'"{c}"' for c in line.split(",")) for line in CLEAN.split()),
    "comments": "# made by a script\n% twice\n" + CLEAN.replace("\nCy,Di", "\n# one more\nCy,Di"),
    "commented header": "# source target weight\n" + BODY.replace(",", " "),
    "title": "Links of the worm, second draft\n\n" + CLEAN,
    "padded title": "Links,,\n,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\nCy,Di", "\n\n,,\nCy,Di") + "\n\n",
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "index": ",source,target,weight\n"
    + "".join(f"{index},{line}\n" for index, line in enumerate(BODY.split())),
    "bare index": "".join(f"{index},{line}\n" for index, line in enumerate(BODY.split())),
    "other order": "weight,to,from\n" + "".join(f"{w},{b},{a}\n" for a, b, w in EDGES),
    "header again": CLEAN.replace("\nCy,Di", "\nsource,target,weight\nCy,Di"),
    "footer": CLEAN + "Exported on a Monday\n",
    "both ways": CLEAN + "".join(f"{b},{a},{w}\n" for a, b, w in EDGES),
    "networkx": "\n".join(nx.generate_edgelist(GRAPH)),
    "labelled matrix": rows(MATRIX, ",", ["", *NAMES], NAMES),
    "matrix with a corner": rows(MATRIX, "\t", ["region", *NAMES], NAMES),
    "matrix as R writes it": rows(MATRIX, " ", NAMES, NAMES),
    "matrix with a header": rows(MATRIX, ";", NAMES),
    "matrix with row names": rows(MATRIX, ",", None, NAMES),
    "columns in another order": rows(MATRIX[:, ::-1], ",", ["", *NAMES[::-1]], NAMES),
    "one triangle": rows(np.triu(MATRIX), ",", ["", *NAMES], NAMES).replace(",0.0", ","),
}


@pytest.mark.parametrize("form", LISTS)
def test_every_way_of_saving_gives_the_same_network(form):
    assert links(read(LISTS[form])) == WANTED


def test_a_workbook_is_read_from_the_sheet_that_has_a_table():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the data"])
    for title in ("links", "more"):
        sheet = book.create_sheet(title)
        for row in [["A title"], [], ["From", "To", "Weight"], *EDGES]:
            sheet.append(row)
        book.save(f"{title}.xlsx")
    assert (
        links(read_network("links.xlsx"))
        == links(read_network("more.xlsx", variable="more"))
        == WANTED
    )
    with pytest.raises(AmbiguousInput, match="--variable 'links' or 'more'"):
        read_network("more.xlsx")


@pytest.mark.parametrize("base", [0, 1, 2**60])
def test_ids_keep_their_names_and_their_order(base):
    reading = read(
        "".join(f"{base + a} {base + b}\n" for a, b in [(10, 2), (2, 1), (1, 0), (0, 10), (9, 0)])
    )
    assert reading.network.names == tuple(str(base + node) for node in (0, 1, 2, 9, 10))
    assert reading.network.degrees().tolist() == [3, 2, 2, 1, 2]


def test_names_that_look_like_comments_or_gaps_are_names():
    assert links(read("a,#b\n#b,NA\nNA,a\nc,a\n")).keys() >= {
        frozenset(("#b", "NA")),
        frozenset(("NA", "a")),
    }


def test_rows_of_a_matrix_are_sources():
    assert links(read("0 1 0\n0 0 1\n1 0 0\n")).keys() == {("1", "2"), ("2", "3"), ("3", "1")}


@pytest.mark.parametrize(
    ("content", "option", "choice", "edges"),
    [
        ("a\tb\t1,200\nb\tc\t3,400\n", "decimal", "point", 2),
        ("cat,dog\na,b\nb,c\nc,a\n", "header", "yes", 3),
        ("1,5,6\n2,6,7\n3,7,9\n4,9,5\n", "columns", "2,3", 4),
        ("from,to,size,length\na,b,1,2\nb,c,3,4\n", "weight", "size", 2),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isalpha() else "",
)
def test_what_is_ambiguous_names_the_option_that_settles_it(content, option, choice, edges):
    with pytest.raises(AmbiguousInput, match=f"--{option} .*'{choice}'"):
        read(content)
    assert read_network("net.dat", **{option: choice}).network.edges == edges
    assert read_network(f"net.dat?{option}={choice}").network.edges == edges


REFUSED = {
    "holds no data": "# nothing\n",
    "line 4: 2 cells": CLEAN.replace("Zoë,1200.5", "Zoë"),
    "line 3, column 'weight': '2.2x5' is not a number": CLEAN.replace("2.25", "2.2x5"),
    "line 3: the weight is missing": CLEAN.replace("2.25", "nan"),
    "line 3: a node has no name": CLEAN.replace("\nBo,Cy", "\n,Cy"),
    "4 rows and 5 columns": rows(MATRIX[:4]),
    "holds no link": "1 1\n2 2\n",
    "different names": rows(MATRIX, ",", ["", *"pqrst"], NAMES),
    "line 2, column 'weight': 'about 1.5'": CLEAN.replace(",1.5", ",about 1.5"),
    "line 1, column '3': '#DIV/0!'": BODY.replace(",1.5", ",#DIV/0!"),
    "'NaN' stands where": "NaN,2\n2,3\n3,1\n4,5\n5,6\n",
    "a header and no data": "source,target",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_bad_files_are_refused_with_their_cause(cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause])

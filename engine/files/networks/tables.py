"""A table as a matrix or as a list of edges."""

import re
from collections.abc import Sequence

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import (
    AmbiguousInput,
    InputError,
    pluralize,
    quoted,
    quoted_list,
    unknown_name_error,
)
from engine.files.heading import SOURCE, TARGET, plain
from engine.files.networks.raw_network import WEIGHT_NAMES, RawNetwork, from_matrix
from engine.files.numbers import MISSING
from engine.files.options import NetworkOptions
from engine.files.table import Table


class NotANetwork(InputError):
    """A table that is neither square nor a list of pairs."""

    like_series = False
    """It is full of fractions and far from square, so not a matrix that was cut short."""


def from_table(table: Table, options: NetworkOptions) -> RawNetwork:
    """The network, in the layout that was asked for or that the table shows."""
    layout = options.layout
    if layout != "edges" and (square := _by_labels(table)):
        table, layout = square, "matrix"
    if layout == "auto":
        layout = "edges" if options.columns or options.keep else _layout(table)
    stored = _edges(table, options) if layout == "edges" else _matrix(table, options)
    stored.notes[:0] = table.notes
    return stored


def _by_labels(table: Table) -> Table | None:
    """A matrix with just the columns that its row names call for, if a header has them all."""
    titles = table.header or []
    for column in filter(table.is_words, table.first_text if len(table) > 2 else ()):
        names = table.text(column)
        if len(set(names)) == len(names) < table.width and set(names) <= set(titles):
            kept = [at for at, title in enumerate(titles) if title in set(names) and at != column]
            values = np.column_stack((table.numbers[:, column], table.require_numbers(kept)))
            unused = [title for at, title in enumerate(titles) if at not in (column, *kept)]
            notes = (*table.notes, *[f"not used: column {quoted_list(unused)}"] * bool(unused))
            return Table(
                table.name, values, ["", *(titles[at] for at in kept)], {0: names}, notes=notes
            )
    return None


def _layout(table: Table) -> str:
    rows, width = table.numbers.shape
    labelled = width == rows + 1 and _labels_rows(table)
    if width > 4 and (labelled or (rows == width and not table.is_words(0))):
        return "edges" if table.is_words(1) else "matrix"
    if _named_ends(table):
        return "edges"
    first = int(table.has_index())
    pairs = width >= first + 2 and all(_holds_names(table, first + c) for c in (0, 1))
    if labelled or (rows == width and not table.first_text):
        square = table.numbers[:, width - rows :]
        regular = not square.diagonal().any() or (square == square.T).all()
        if not pairs or regular or np.isin(square, (0, 1)).all():
            return "matrix"
        if rows == width == 4:
            cause = f"{table.name} is 4 by 4, which may be a matrix or four edges"
            raise AmbiguousInput(cause, "layout", ("matrix", "edges"))
    binary = width > 2 and np.isin(table.numbers, (0, 1)).all()
    if pairs and not binary and (width <= 4 or (table.is_words(first + 1) and width <= 30)):
        return "edges"
    table.require_numbers([c for c in range(1, width) if not table.is_words(c)])
    refusal = NotANetwork(
        f"{table.name} has {pluralize(rows, 'rows')} and {pluralize(width, 'columns')}: neither a "
        "square matrix nor a list of edges. For regional series pass --series; for edges with "
        "more columns, --layout edges"
    )
    values = np.nan_to_num(table.numbers[:1000, -1000:], posinf=0, neginf=0)
    refusal.like_series = (
        abs(rows - width) > max(rows, width) / 10 and (values % 1 != 0).mean() > 0.6
    )
    raise refusal


def _holds_names(table: Table, column: int) -> bool:
    values = table.numbers[:, column]
    values = values[~np.isnan(values)]
    whole = bool(((values == np.round(values)) & (values >= 0)).all())
    return table.is_words(column) or whole


def _labels_rows(table: Table) -> bool:
    """Whether the first column names the rows of a matrix."""
    names = table.text(0)
    if table.header and (table.has_index() or sorted(table.header[1:]) == sorted(names)):
        return True
    distinct = len(set(names)) == len(names) and not table.is_words(min(1, table.width - 1))
    return distinct and (0 in table.first_text or (len(table) > 3 and table.counts_rows(0)))


def _matrix(table: Table, options: NetworkOptions) -> RawNetwork:
    first = int(table.width == len(table) + 1 or table.is_words(0))
    values = table.require_numbers(range(first, table.width))
    across = table.header[first:] if table.header else None
    down = list(table.text(0)) if first else None
    notes = []
    if across and down and across != down and len(across) == len(down):
        if sorted(across) == sorted(down) and len(set(down)) == len(down):
            place = {name: at for at, name in enumerate(across)}
            values = values[:, [place[name] for name in down]]
            notes.append("put the columns in the order of the rows")
        elif table.counts_rows(0):
            down = None
        elif options.layout != "matrix" and not _alike(across, down):
            raise InputError(
                f"{table.name}: the rows and the columns have different names; "
                "--layout matrix pairs them by position"
            )
    stored = from_matrix(values, table.name, options.direction)
    stored.names = down or across
    stored.notes += notes
    return stored


def _alike(across: list[str], down: list[str]) -> bool:
    """Whether column names are only numbers, or the row names as R or a spreadsheet alters them."""
    same = sum(
        plain(a).lstrip("x") == plain(d).lstrip("x") for a, d in zip(across, down, strict=True)
    )
    return same > len(down) / 2 or bool(
        re.fullmatch(r"(v|x|var|col|column)?[01]", plain(across[0]))
    )


def _named_ends(table: Table) -> tuple[int, int] | None:
    names = [plain(title) for title in table.header or ()]
    found = [
        [at for at, name in enumerate(names) if end.fullmatch(name)] for end in (SOURCE, TARGET)
    ]
    if not all(found) or not all(_holds_names(table, columns[0]) for columns in found):
        return None
    return found[0][0], found[1][0]


def _end_columns(table: Table, options: NetworkOptions) -> tuple[int, int]:
    if options.columns:
        chosen = [table.find(name) for name in options.columns.split(",")]
        if len(set(chosen)) != 2:
            raise InputError(f"columns takes a source and a target, not {quoted(options.columns)}")
        return chosen[0], chosen[1]
    if table.width < 2:
        raise InputError(f"{table.name} has one column; a list of edges needs two")
    if named := _named_ends(table):
        return named
    if table.width > 2 and table.has_index():
        return 1, 2
    if table.width > 2 and len(table) > 3 and table.counts_rows(0) and _holds_names(table, 2):
        if table.is_words(1):
            return 1, 2
        if not table.is_words(2) and np.ptp(table.numbers[:, 2]) > 0:
            cause = f"{table.name}: the first column counts the rows, so it may be an index"
            raise AmbiguousInput(cause, "columns", ("2,3", "1,2"))
    return 0, 1


def _edges(table: Table, options: NetworkOptions) -> RawNetwork:
    ends, notes = _end_columns(table, options), []
    if options.keep:
        before, table = len(table), _kept(table, options.keep)
        notes.append(f"kept {len(table):,} of {before:,} rows")
    for column in ends:
        if "" in table.text(column):
            raise InputError(f"{table.place(table.text(column).index(''))}: a node has no name")
    names, sources, targets = _number_nodes(table, ends)
    odd = [name for name in names if not name.lstrip("-").isdecimal()]
    if 0 < len(odd) <= len(names) / 5 and (odd[0].lower() in MISSING or odd[0].startswith("#")):
        row = next(at for c in ends for at, cell in enumerate(table.text(c)) if cell == odd[0])
        raise InputError(
            f"{table.place(row)}: {quoted(odd[0])} stands where a node's number should"
        )
    notes += [f"among numbered nodes: {quoted_list(odd)}"] * (0 < len(odd) <= len(names) / 5)
    others = [c for c in range(table.width) if c not in ends and (c or not table.has_index())]
    weight = _weight_column(table, options, ends, others)
    notes.append(
        f"links from column {quoted(table.title(ends[0]))} to {quoted(table.title(ends[1]))}"
    )
    if weight is not None:
        notes.append(f"weights from column {quoted(table.title(weight))}")
    if unused := [table.title(column) for column in others if column != weight]:
        notes.append(f"not used: column {quoted_list(unused)}")
    said = re.search(r"\b(un)?directed\b|^%\s*(a)?sym\b", table.comments, re.I)
    directed = None if said is None else bool(said[2] or said[0].lower() == "directed")
    weights = None if weight is None else _weights(table, weight)
    return RawNetwork(
        len(names), sources, targets, weights, directed, names, {}, notes, "edge list"
    )


def _kept(table: Table, rule: str) -> Table:
    title, equals, values = rule.partition("=")
    if not equals:
        raise InputError(f"keep takes COLUMN=VALUE,VALUE..., not {quoted(rule)}")
    cells, wanted = table.text(table.find(title)), {value.strip() for value in values.split(",")}
    for value in sorted(wanted - set(cells)):
        raise unknown_name_error(
            f"value of column {quoted(title)}", value, list(dict.fromkeys(cells))
        )
    return table.rows_where(np.array([cell in wanted for cell in cells]))


def _weight_column(
    table: Table, options: NetworkOptions, ends: tuple[int, int], others: list[int]
) -> int | None:
    if options.weight:
        return None if options.weight == "none" else table.find(options.weight)
    if (named := table.named(*WEIGHT_NAMES)) in others:
        return named
    numeric = [c for c in others if c > min(ends) and not table.is_words(c)]
    numeric = [c for c in numeric if not np.isnan(table.numbers[:, c]).all()]
    numeric = [
        c for c in numeric if not re.fullmatch(r"id|time\w*|date|year|key", plain(table.title(c)))
    ]
    if len(numeric) > 1 and table.header:
        choices = [*map(table.title, numeric), "none"]
        raise AmbiguousInput(
            f"{table.name} has several columns that may be weights", "weight", choices
        )
    return numeric[0] if numeric else None


def _weights(table: Table, column: int) -> Floats:
    values = table.require_numbers([column])[:, 0]
    if not np.isfinite(values).all():
        raise InputError(
            f"{table.place(int(np.isfinite(values).argmin()))}: the weight is missing or "
            "infinite; --weight none reads the links without weights"
        )
    return values


def _number_nodes(table: Table, ends: tuple[int, int]) -> tuple[Sequence[str], Ints, Ints]:
    """Names in order of appearance, or of size if all are whole numbers."""
    columns = [table.text(column) for column in ends]
    seen = list(dict.fromkeys(cell for pair in zip(*columns, strict=True) for cell in pair))
    usual = {cell: cell for cell in seen}
    if all(re.fullmatch(r"-?\d{1,30}([.,]0+)?", cell) for cell in seen):
        usual = {cell: re.sub(r"[.,]0+$", "", cell) for cell in seen}
    elif all(map(table.is_whole, ends)) and np.abs(table.numbers[:, ends]).max() < 2**53:
        values = table.numbers[:, ends].T.astype(np.int64).astype(str).tolist()  # 1e+00, 1,024
        usual = {
            c: v for pair in zip(columns, values, strict=True) for c, v in zip(*pair, strict=True)
        }
    names = list(dict.fromkeys(usual.values()))
    if all(re.fullmatch(r"-?\d{1,30}", name) for name in names):
        names.sort(key=int)
    place = {name: at for at, name in enumerate(names)}
    number = {cell: place[name] for cell, name in usual.items()}
    sources, targets = (np.fromiter(map(number.__getitem__, c), np.int32, len(c)) for c in columns)
    return names, sources, targets

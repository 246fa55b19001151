"""What is known about couplings, fields or series without unpacking their numbers.

Parameters are checked against this, so that a bad request is refused before memory is taken.
"""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from engine.base.errors import InputError, pluralize, quoted, quoted_list, unknown_name_error
from engine.base.parameters import Source

FORMAT_VERSION = 1

_NUMBER_OR_RANGE = re.compile(r"(?P<first>[0-9]{1,9})(-(?P<last>[0-9]{1,9}))?")


@dataclass(frozen=True)
class Header:
    """The first line of the content of a `Source`."""

    names: tuple[str, ...]
    """Of the nodes or regions."""
    membership: tuple[int, ...] = ()
    module_names: tuple[str, ...] = ()
    known_modules: bool = False
    """Whether the user gave the modules. Otherwise they were found."""
    unassigned: int | None = None
    """The module that holds the regions which a partition file leaves out."""
    symmetric: bool = True
    critical_beta: float | None = None
    """For symmetric couplings, the gain from which graded units stay active without fields."""
    constant: tuple[tuple[int, str], ...] = ()
    """For series: each region that is constant in some file, with the name of that file."""
    incomplete: tuple[tuple[int, str], ...] = ()
    """The same for regions with missing values."""
    samples: int = 0
    """For series: the number of time points, over all files."""
    version: int = FORMAT_VERSION


@lru_cache(maxsize=4)
def header_of(source: Source) -> Header:
    """The header of a source that `engine.landscape.packed` made."""
    values = json.loads(source.content[: source.content.index("\n")])
    if values["version"] > FORMAT_VERSION:
        raise InputError(f"{quoted(source.name)} was stored by a later modtui; upgrade to read it")
    return Header(
        names=tuple(values["names"]),
        membership=tuple(values["membership"]),
        module_names=tuple(values["module_names"]),
        known_modules=values["known_modules"],
        unassigned=values["unassigned"],
        symmetric=values["symmetric"],
        critical_beta=values["critical_beta"],
        constant=tuple(map(tuple, values["constant"])),
        incomplete=tuple(map(tuple, values["incomplete"])),
        samples=values["samples"],
    )


def are_row_numbers(labels: Sequence[str]) -> bool:
    """Whether labels read 0, 1, 2... or 1, 2, 3..."""
    first = 0 if labels[0] == "0" else 1
    return all(label == str(number) for number, label in enumerate(labels, first))


@lru_cache(maxsize=4)
def field_places(fields: Source, couplings: Source) -> Sequence[int]:
    """For each node, the place of its field. Labels that name the nodes decide, or else the order.

    Raises:
        InputError: The number of fields is wrong, or their labels are those of other nodes.
    """
    labels = header_of(fields).names
    nodes = header_of(couplings).names
    if len(labels) != len(nodes):
        advice = "give one field for each node"
        if len(labels) == len(nodes) + 1:
            advice += ", or add ?header=yes to the file's name if its first number is a title"
        raise InputError(
            f"{quoted(fields.name)} holds {pluralize(len(labels), 'fields')}, but the couplings "
            f"have {pluralize(len(nodes), 'nodes')}; {advice}"
        )
    in_order = range(len(nodes))
    if labels == nodes or not any(labels):
        return in_order
    place_of = {label: place for place, label in enumerate(labels)}
    if place_of.keys() == set(nodes) and len(place_of) == len(nodes):
        return [place_of[node] for node in nodes]
    # An index says no more than the order does. Nor do names, if the nodes have none.
    are_numbers = all(label.isdecimal() for label in labels)
    if are_row_numbers(labels) or (are_row_numbers(nodes) and not are_numbers):
        return in_order
    if missing := [node for node in nodes if node not in place_of]:
        raise InputError(f"{quoted(fields.name)} has no field for {quoted_list(missing)}")
    raise InputError(
        f"several nodes have the same name, so list the fields of {quoted(fields.name)} in the "
        "order of the nodes"
    )


def select_regions(header: Header, text: str) -> list[int]:
    """The regions in a list of names, numbers, and ranges such as 3-9. Empty text is all."""
    count = len(header.names)
    if not text:
        return list(range(count))
    by_names = numbers_are_names(header, text)
    regions: list[int] = []
    for word in _items(text):
        numbers = _numbers_in(header, word)
        if numbers is None:
            regions.append(_region_called(header, word))
        elif by_names:
            regions += [_region_called(header, str(number)) for number in numbers]
        elif numbers and numbers[0] >= 1 and numbers[-1] <= count:
            regions += [number - 1 for number in numbers]
        else:
            raise InputError(f"regions {quoted(word)} is out of range: use 1 to {count}")
    return list(dict.fromkeys(regions))


def numbers_are_names(header: Header, text: str) -> bool:
    """Whether every number in such a list is a region's name. Otherwise all are places, from 1.

    One rule for the whole list makes 1-3 mean the same as 1,2,3.
    """
    names = set(header.names)
    for word in _items(text):
        numbers = _numbers_in(header, word)
        if numbers is None:
            continue
        if not numbers or not all(str(number) in names for number in numbers):
            return False
    return True


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",")]


def _numbers_in(header: Header, word: str) -> range | None:
    """The numbers that a word stands for, or None if it is a name, as 007 or 8-12 may be."""
    match = _NUMBER_OR_RANGE.fullmatch(word)
    if match is None:
        return None
    first = int(match["first"])
    if word in header.names and word != str(first):
        return None
    return range(first, int(match["last"] or first) + 1)


def _region_called(header: Header, name: str) -> int:
    if name not in header.names:
        raise unknown_name_error("region", name, header.names)
    if header.names.count(name) > 1:
        raise InputError(f"several regions are called {quoted(name)}; give its number instead")
    return header.names.index(name)

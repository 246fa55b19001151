"""What is known about couplings, fields or series without unpacking their numbers.

Parameters are checked against this, so that a bad request is refused before memory is taken.
"""

import json
import re
from dataclasses import dataclass
from functools import lru_cache

from engine.base.errors import InputError, quoted, unknown_name_error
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


def select_regions(header: Header, text: str) -> list[int]:
    """The regions in a list of names, numbers from 1, and ranges such as 3-9. Empty text is all."""
    count = len(header.names)
    if not text:
        return list(range(count))
    by_name = {name: region for region, name in enumerate(header.names)}
    regions: list[int] = []
    for item in text.split(","):
        word = item.strip()
        numbers = _NUMBER_OR_RANGE.fullmatch(word)
        if header.names.count(word) > 1:
            raise InputError(f"several regions are called {quoted(word)}; give its number instead")
        if word in by_name:
            regions.append(by_name[word])
        elif numbers:
            first = int(numbers["first"])
            last = int(numbers["last"] or first)
            if not 1 <= first <= last <= count:
                raise InputError(f"regions {quoted(word)} is out of range: use 1 to {count}")
            regions += range(first - 1, last)
        else:
            raise unknown_name_error("region", word, header.names)
    return list(dict.fromkeys(regions))

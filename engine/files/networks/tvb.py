"""Names the regions of a connectivity zip of The Virtual Brain."""

from engine.files.companions import read_companion
from engine.files.content import Content
from engine.files.networks.raw_network import RawNetwork
from engine.files.numbers import is_number
from engine.files.text import decode

_CENTRES_FILES = [
    "centres.txt",
    "centres.txt.bz2",
    "centres.txt.gz",
    "centers.txt",
    "centers.txt.bz2",
    "centers.txt.gz",
]


def add_region_names(raw: RawNetwork, content: Content) -> None:
    """Take the names from the file of centres, whose lines read: name x y z."""
    if raw.directed:
        raw.notes.append("rows are taken as sources; The Virtual Brain takes them as targets")
    centres = read_companion(content.origin, _CENTRES_FILES, unpack=True)
    if centres is None:
        return
    lines = decode(centres, content.name).text.split("\n")
    names = [line.split()[0] for line in lines if line.strip() and not line.startswith("#")]
    if len(names) != raw.nodes:
        raw.notes.append(f"not used: {len(names):,} centres, as there are {raw.nodes:,} regions")
    elif not all(is_number(name) for name in names):
        raw.names = names
        raw.notes.append("names from the file of centres")

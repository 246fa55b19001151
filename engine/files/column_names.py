"""What the usual names of columns say about their content."""

import re
from collections.abc import Sequence

_SOURCES = "source|src|from|start|origin|sender|pre|presynaptic|tail|u|i|row"
_TARGETS = "target|tgt|trg|dst|dest|destination|to|end|receiver|post|postsynaptic|head|v|j|col"
_NODES = "node|vertex|id|neuron|region|roi|area|gene|protein|name|label|cell"

# All of these are matched against the whole of a `plain` name.
SOURCE = re.compile(rf"({_NODES})*({_SOURCES})({_NODES})*|({_NODES})+[1a]")
TARGET = re.compile(rf"({_NODES})*({_TARGETS})({_NODES})*|({_NODES})+[2b]")
NODE = re.compile(rf"({_NODES})+")
INDEX = re.compile(r"|unnamed0|index|id|no|nr|row|n|edge|edgeid")
CLOCK = re.compile(
    r"t|time\w*|seconds?|secs?|ms|samples?\w*|frames?|volumes?|scans?|steps?|tr|subbrick"
    r"|latency"
)
TOTAL = re.compile(
    r"(grand|row|col|column)?(totals?|sums?)|all|mean|average|(in|out)?degree|strength"
)
MODULE = re.compile(
    r"\w*(modul(e|arity)|communit(y|ies)|cluster|partition|membership|network|yeo|louvain|leiden)\w*"
    r"|(group|class|system|block|faction|club)s?(id|name|label)?|gt|ci|rsn"
)
RELATION = re.compile(
    r"p[pdrm]|rc|cr|gl|mp|interact\w*|relation\w*|(edge|link)?type|predicate|"
    r"(activat|inhibit|regulat|repress|bind|control)\w*"
)
"""The kinds of link that Cytoscape knows, and what a column of such kinds is called."""
KIND = re.compile(
    r"(edge|link|interaction|relation)?(type|kind)|interaction|relation(ship)?|predicate"
)
"""Only the titles of such a column."""
SUBJECT = re.compile(
    r"(sub|subj|subject|participant|patient|animal|mouse|rat|monkey|specimen|session|ses|scan)s?"
    r"(id|no|nr|num|number|name|code)?"
)

_NUMBERED_NAME = re.compile(r"(\D*)(\d{1,9})")
_MAX_NAME_LENGTH = 60
_INSPECTED_COLUMNS = 30


def plain(name: str) -> str:
    """A column's name as it is compared: only its letters and digits, in lower case.

    >>> plain("Time (ms)")
    'timems'
    """
    return re.sub(r"[\W_]+", "", name[:_MAX_NAME_LENGTH].lower())


def title_words(title: str) -> list[str]:
    """The words and the numbers of a column's name, in lower case.

    >>> title_words("meanFiber_length (mm)"), title_words("-log10(p)")
    (['mean', 'fiber', 'length', 'mm'], ['log', '10', 'p'])
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", title[:_MAX_NAME_LENGTH])
    return re.findall(r"[^\W_]+", spaced.lower())


def name_key(name: str) -> str:
    """What stays of a name when R or MATLAB make an identifier of it.

    >>> name_key("1 left"), name_key("X1.left")
    ('1left', '1left')
    """
    key = re.sub(r"[\W_]+", "", name.lower())
    return re.sub(r"^x(?=\d)", "", key) or name


def names_source_and_target(row: Sequence[str]) -> bool:
    """Whether a row is surely the header of an edge list.

    >>> names_source_and_target(["From", "To", "Weight"])
    True

    Single letters and numbered names prove nothing, because nodes are called so too.

    >>> names_source_and_target(["u", "v"]), names_source_and_target(["node1", "node2"])
    (False, False)
    """
    names = [plain(cell) for cell in row[:_INSPECTED_COLUMNS]]
    words = [name for name in names if len(name) > 1 and not name[-1].isdigit()]
    return any(map(SOURCE.fullmatch, words)) and any(map(TARGET.fullmatch, words))


def numbers_in_names(names: Sequence[str]) -> list[str]:
    """The numbers of names that differ in nothing else. Empty for any other names.

    >>> numbers_in_names(["ROI_02", "ROI_01"]), numbers_in_names(["C3", "F4"])
    (['2', '1'], [])
    """
    stems = set()
    numbers = []
    for name in names:
        parts = _NUMBERED_NAME.fullmatch(name)
        if parts is None:
            return []
        stems.add(parts[1])
        numbers.append(str(int(parts[2])))
    return numbers if len(stems) == 1 else []


def are_automatic_names(names: Sequence[str]) -> bool:
    """Whether names only count, as those do that R, MATLAB and pandas make up.

    >>> are_automatic_names(["V1", "V2", "V3"]), are_automatic_names(["V1", "V2", "V4"])
    (True, False)
    """
    numbers = numbers_in_names(names)
    return bool(numbers) and counts_up(numbers)


def paired_titles(titles: Sequence[str]) -> list[tuple[int, int]]:
    """The positions of titles that are the same but for a word for the source or the target.

    >>> paired_titles(["bodyId_post", "bodyId_pre", "size"])
    [(1, 0)]
    """
    sources = _positions_by_rest(titles, _SOURCES)
    targets = _positions_by_rest(titles, _TARGETS)
    return [(position, targets[rest]) for rest, position in sources.items() if rest in targets]


def _positions_by_rest(titles: Sequence[str], words: str) -> dict[str, int]:
    """The titles that have one of some words, by what is left of them without it."""
    positions: dict[str, int] = {}
    for position, title in enumerate(titles[:_INSPECTED_COLUMNS]):
        own_words = title_words(title)
        rest = [word for word in own_words if not re.fullmatch(words, word)]
        if len(rest) < len(own_words):
            positions.setdefault(" ".join(rest), position)
    return positions


def counts_up(cells: Sequence[str]) -> bool:
    """Whether cells read 0, 1, 2... or 1, 2, 3...

    >>> counts_up(["1", "2", "3"]), counts_up(["2", "3", "4"])
    (True, False)
    """
    from_zero = [str(number) for number in range(len(cells) + 1)]
    return list(cells) in (from_zero[:-1], from_zero[1:])

"""Finds what the other variables of a file say about its data: names, a rate, a direction."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.base.errors import quoted, quoted_list
from engine.files.arrays import Arrays, without_numbers
from engine.files.column_names import plain

# All of these are matched against the `plain` name of a variable.
_NAME_WORDS = re.compile(r"label|name|region|roi|node|area|chan|electrode|parcel")
_NOT_NAMES = re.compile(r"colou?r|rgb|hex|sub[js]|^subs?$|participant|patient|file|path|event|unit")
_SUBJECT_IDS = re.compile(r"(sub|subj|subject|participant)(s|ids?|names?)?|ids?")
_RATE = re.compile(r"fs|sr|sfreq|srate|fsample|rate|sampl(e|ing)(rate|freq|frequency)(hz)?")
_REPETITION_TIME = re.compile(r"tr|repetitiontime")
_DIRECTED = re.compile(r"(is)?directed")
_TIMES = re.compile(r"t|times?")
_COLOUR = re.compile(r"#[0-9a-fA-F]{6,8}")
_LONGEST_REPETITION_SECONDS = 30


class Labels:
    """The variables of a file, as seen from one of its arrays.

    A field of the array's own struct counts before one further out. The fields of another
    element of a struct array belong to another subject, and never count.
    """

    def __init__(self, arrays: Arrays) -> None:
        self._by_parent: dict[str, Arrays] = defaultdict(dict)
        self._shared: Arrays = {}
        for key, value in arrays.items():
            self._by_parent[key.rpartition(".")[0]][key] = value
            if without_numbers(key) == key:
                self._shared[key] = value

    def names(self, key: str, count: int) -> tuple[list[str] | None, list[str]]:
        """The names of ``count`` nodes or series, if the file has any, and notes on the choice."""
        for variables in self._outwards(key):
            lists = {}
            for other, value in variables.items():
                texts = _texts(value, count)
                if texts and _may_be_names(other, texts):
                    lists[other] = texts
            if lists:
                return _likeliest_names(lists)
        return None, []

    def subject_ids(self, key: str, count: int) -> list[str] | None:
        """The names of the ``count`` members of the group ``key``, if the file has any."""
        parent = key.rpartition(".")[0]
        for other, value in self._shared.items():
            title = _title(other)
            is_own_name = title == "name" and parent and other.startswith(f"{parent}.")
            if is_own_name or _SUBJECT_IDS.fullmatch(title):
                texts = _texts(value, count)
                if texts and len(set(texts)) == count and all(texts):
                    return texts
        return None

    def node_attributes(self, key: str, nodes: int) -> Arrays:
        """The variables with a value for each node. One of them may hold known modules."""
        attributes: Arrays = {}
        for variables in self._outwards(key):
            for other, value in variables.items():
                if isinstance(value, list | np.ndarray) and np.size(value) == nodes:
                    attributes.setdefault(without_numbers(other), value)
        return attributes

    def rate(self, key: str) -> float | None:
        """Samples per second, from a sampling rate or from fMRI's repetition time."""
        rate = self._number(key, _RATE)
        if rate is not None and 0 < rate < np.inf:
            return rate
        seconds = self._number(key, _REPETITION_TIME)
        # A larger value must be in another unit, which the file does not state.
        if seconds is not None and 0 < seconds <= _LONGEST_REPETITION_SECONDS:
            return 1 / seconds
        return None

    def directed(self, key: str) -> bool | None:
        """Whether the file calls the network directed. None if it does not say."""
        flag = self._number(key, _DIRECTED)
        return None if flag is None else bool(flag)

    def time_points(self, key: str) -> int | None:
        """The length of a vector of times, if there is one."""
        for value in self._titled(key, _TIMES):
            if isinstance(value, np.ndarray) and np.squeeze(value).ndim == 1:
                return value.size
        return None

    def _number(self, key: str, title: re.Pattern[str]) -> float | None:
        for value in self._titled(key, title):
            is_real = np.asarray(value).dtype.kind in "biuf"
            if is_real and np.size(value) == 1:
                return float(np.ravel(value)[0])
        return None

    def _titled(self, key: str, title: re.Pattern[str]) -> Iterator[Any]:
        for variables in self._outwards(key):
            for other, value in variables.items():
                if title.fullmatch(_title(other)):
                    yield value

    def _outwards(self, key: str) -> Iterator[Arrays]:
        path = key
        while path:
            # The members of a group say nothing about each other, and there may be thousands.
            variables = self._by_parent.get(path, {})
            if f"{path}.1" not in variables:
                yield variables
            path = path.rpartition(".")[0]
        yield self._by_parent.get("", {})
        yield self._shared


def _title(key: str) -> str:
    return plain(key.rpartition(".")[2])


def _texts(value: Any, count: int) -> list[str] | None:
    if isinstance(value, list) and len(value) == count:
        return [text.strip() for text in value]
    return None


def _may_be_names(key: str, texts: list[str]) -> bool:
    if _NOT_NAMES.search(_title(key)) or all(_COLOUR.fullmatch(text) for text in texts):
        return False
    # The ids of a struct array's elements name subjects, unless the struct is about nodes.
    if "." in key and _SUBJECT_IDS.fullmatch(_title(key)):
        return bool(_NAME_WORDS.search(plain(key)))
    return len(set(texts)) > len(texts) / 2


def _likeliest_names(lists: dict[str, list[str]]) -> tuple[list[str] | None, list[str]]:
    keys = [key for key in lists if _NAME_WORDS.search(_title(key))]
    if not keys and len({tuple(texts) for texts in lists.values()}) > 1:
        return None, [f"numbered, as any of {quoted_list(list(lists))} could hold the names"]
    # Of "labels" and "network_labels", the one with fewer repeats names the nodes.
    chosen = max(keys or lists, key=lambda key: len(set(lists[key])))
    note = f"names from variable {quoted(chosen)}"
    others = [key for key in lists if lists[key] != lists[chosen]]
    if others:
        note += f", not from {quoted_list(others, 'or')}"
    return lists[chosen], [note]

"""The kinds of attractor."""

from enum import IntEnum


class Kind(IntEnum):
    """What a run ended in. The first that matches wins."""

    RECALLED = 0
    MIXED_SAME = 1
    MIXED_DIFF = 2
    CHIMERA = 3
    OTHER = 4

    @property
    def key(self) -> str:
        """The name in JSON, CSV and flags."""
        return self.name.lower()

    @property
    def words(self) -> str:
        """The name in a sentence."""
        return ("recalled", "mixed, same signs", "mixed, different signs", "chimera", "other")[self]

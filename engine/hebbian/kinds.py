"""The kinds of attractor."""

from enum import IntEnum


class Kind(IntEnum):
    """The kind of state in which a run ended. If several match, the first one counts."""

    RECALLED = 0
    """Close to a stored pattern, or to its inverse."""
    MIXED_SAME = 1
    """Close to the majority of 3, 5, 7... patterns, whose overlaps all have the same sign."""
    MIXED_DIFF = 2
    """Close to such a majority, of patterns whose overlaps have different signs."""
    CHIMERA = 3
    """Every module recalls a pattern, but the network as a whole does not."""
    OTHER = 4

    @property
    def key(self) -> str:
        """The name in JSON, CSV and flags."""
        return self.name.lower()

    @property
    def words(self) -> str:
        """The name in a sentence."""
        return _WORDS[self]


_WORDS = {
    Kind.RECALLED: "recalled",
    Kind.MIXED_SAME: "mixed, same signs",
    Kind.MIXED_DIFF: "mixed, different signs",
    Kind.CHIMERA: "chimera",
    Kind.OTHER: "other",
}

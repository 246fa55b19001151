"""Notices weights of which a smaller value means a stronger link, such as p-values or lengths."""

import re

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import AmbiguousInput, quoted
from engine.files.column_names import title_words

# These are searched for in the words of a title, set apart by spaces.
_P_VALUE = re.compile(
    r"\b([pq] ?(val(ue)?s?|adj\w*|(un)?corr\w*|unc|perm|fdr|fwe)|adj\w* p|fdr|fwe|bonferroni)\b"
)
_LETTER_OF_P_VALUE = re.compile(r"[pq]")
_SMALLER_IS_STRONGER = re.compile(
    r"\b(\w*distances?|dist|\w*lengths?|len|costs?|errors?|err|rmse|mse|dissimilarity|divergence"
    r"|delays?|latency|resistance|rank|travel time|km|mm|miles)\b"
)
_TURNED_AROUND = re.compile(r"\b(inv|inverse|inverted|reciprocal|per|(neg|minus)?log)\b|^1\b")
_LARGEST_SIGNIFICANCE_LEVEL = 0.1


def _are_p_values(title: str, weights: Floats) -> bool:
    """A mere "p" may be the probability of a link, so all its values must be significant too."""
    words = " ".join(title_words(title))
    if not len(weights) or _TURNED_AROUND.search(words) or np.min(weights) < 0:
        return False
    if _LETTER_OF_P_VALUE.fullmatch(words):
        return bool(np.max(weights) <= _LARGEST_SIGNIFICANCE_LEVEL)
    return bool(_P_VALUE.search(words) and np.max(weights) <= 1)


def refuse_p_values(title: str, weights: Floats, file: str) -> None:
    """Ask before a column of p-values that the user did not choose becomes the weights."""
    if _are_p_values(title, weights):
        cause = (
            f"{file}: column {quoted(title)} seems to hold p-values, which as weights would make "
            "the least significant links the strongest"
        )
        raise AmbiguousInput(cause, "weight", ("none", title))


def weight_warnings(title: str, weights: Floats) -> list[str]:
    """A warning if the name of some weights says that their largest values are the weakest links.

    >>> [len(weight_warnings(title, np.ones(3))) for title in ("cost", "1/cost", "count")]
    [1, 0, 0]
    """
    words = " ".join(title_words(title))
    is_suspect = _SMALLER_IS_STRONGER.search(words) or _LETTER_OF_P_VALUE.fullmatch(words)
    if (is_suspect and not _TURNED_AROUND.search(words)) or _are_p_values(title, weights):
        return [
            f"warning: a larger {quoted(title)} counts as a stronger link; if it means a weaker "
            "one, pass --weight none or convert the values"
        ]
    return []

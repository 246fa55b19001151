"""Where every random stream comes from.

A stream starts from a key, which is a hash of text. It therefore depends on nothing but that
text: not on the threads, the order of the work or the machine.
"""

import hashlib
from dataclasses import dataclass
from functools import lru_cache

from engine.base.parameters import Params, Source, format_value, param

MAX_SEED = 2**53 - 1
"""JSON readers keep integers exact up to here."""

_UNIT_SEPARATOR = "\x1f"
"""Keeps the parts of a key apart, so that (1, 23) and (12, 3) differ."""


@dataclass(frozen=True)
class Seeded(Params):
    """The parameters of anything random."""

    seed: int = param(
        default=1,
        label="seed",
        help="The same seed gives the same numbers, with any number of threads and on any CPU.",
        low=0,
        high=MAX_SEED,
        step=1,
        sweepable=False,
        group="Sampling",
        advanced=True,
    )


def derive(*parts: object) -> int:
    """A key that depends on the text of every part. It has 63 bits, so it fits an int64."""
    text = _UNIT_SEPARATOR.join(str(part) for part in parts)
    # Bytes of a command line that are not UTF-8 arrive as lone surrogates.
    digest = hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little") >> 1


def unit_key(seed: int, params: Params, index: int) -> int:
    """The key of one unit of work, from the user's seed, the unit's parameters and its index.

    Values at their defaults are left out, so a release that adds a parameter keeps the
    numbers of every older run.
    """
    return derive(seed, index, _seeding_text(params))


@lru_cache(maxsize=4096)
def _seeding_text(params: Params) -> str:
    declarations = params.declarations()
    words = []
    for name, value in sorted(params.changed().items()):
        if not declarations[name].seeds:
            continue
        if isinstance(value, Source):
            words.append(f"{name}={value.digest}")  # a renamed file keeps its numbers
        else:
            words.append(f"{name}={format_value(value)}")
    return " ".join(words)

"""Where every random stream comes from."""

import hashlib
from dataclasses import dataclass
from functools import lru_cache

from engine.base.parameters import Params, Source, format_value, param


def derive(*parts: object) -> int:
    """A 63-bit key that depends on the text of every part and on nothing else."""
    text = "\x1f".join(str(part) for part in parts)
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), "little") >> 1


def unit_key(seed: int, params: Params, index: int) -> int:
    """The key of one unit of work: the user's seed, the unit's parameters and its index.

    Values at their defaults are left out, so a release that adds a parameter keeps the
    numbers of every older run.
    """
    return derive(seed, index, _describe(params))


@lru_cache(maxsize=4096)
def _describe(params: Params) -> str:
    declarations = params.declarations()
    return " ".join(
        f"{name}={value.digest if isinstance(value, Source) else format_value(value)}"
        for name, value in sorted(params.changed().items())
        if declarations[name].seeds
    )


MAX_SEED = 2**53 - 1
"""JSON readers keep whole numbers exact up to here."""


@dataclass(frozen=True)
class Seeded(Params):
    """Parameters of anything random."""

    seed: int = param(
        1, "seed", "The same seed gives the same numbers, whatever the threads or the CPU.",
        low=0, high=MAX_SEED, step=1, sweepable=False,
    )  # fmt: skip

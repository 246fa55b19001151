"""Shards: fixed parts of a sweep's work, for the tasks of a job array.

Shards share nothing but the run's folder, and never wait for each other. So which shard does a
unit follows from the plan alone.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass

from engine.base.errors import InputError, quoted
from engine.sweeps.model import Sampling

MAX_SHARDS = 100_000

_FROM_SLURM = "slurm"
_SLURM_PREFIX = "SLURM_ARRAY_TASK_"
_NUMBER = "[0-9]{1,9}"


@dataclass(frozen=True)
class Shard:
    """Part `index`, from 0, of `count` parts."""

    index: int
    count: int

    def __post_init__(self) -> None:
        if not 1 <= self.count <= MAX_SHARDS:
            raise InputError(f"shard {self}: the number of shards must be from 1 to {MAX_SHARDS:,}")
        if not 0 <= self.index < self.count:
            raise InputError(
                f"shard {self}: shards count from 0, so the last is {self.count - 1}/{self.count}"
            )

    def __str__(self) -> str:
        return f"{self.index}/{self.count}"

    def repeats(self, sampling: Sampling, point: int, wanted: int) -> range:
        """This shard's share of the first `wanted` repeats of the point with this number."""
        if sampling.target_error:
            # Whether a point needs more repeats depends on all that it has, so it is not split.
            if point % self.count == self.index:
                return range(wanted)
            return range(0)
        # Units are dealt out like cards, so each shard gets its share of the slow points.
        first = (self.index - point * wanted) % self.count
        return range(first, wanted, self.count)


def shard_of_unit(sampling: Sampling, count: int, *, point: int, repeat: int, wanted: int) -> int:
    """The index of the shard that does a unit: the inverse of `Shard.repeats`."""
    if sampling.target_error:
        return point % count
    return (point * wanted + repeat) % count


def parse_shard(text: str) -> Shard:
    """The shard that ``I/N`` names, or with ``slurm`` that of this task of a job array."""
    if text.strip().lower() == _FROM_SLURM:
        return _slurm_shard()
    match = re.fullmatch(f"({_NUMBER})/({_NUMBER})", text.strip())
    if not match:
        raise InputError(f"shard must be I/N, such as 0/8, or slurm, not {quoted(text)}")
    return Shard(index=int(match[1]), count=int(match[2]))


def check_shardable(sampling: Sampling, out: object) -> None:
    """Refuse a sweep that shards cannot do."""
    if out is None:
        raise InputError("--shard needs --out RUN, the folder that all the shards fill")
    if sampling.optimum:
        raise InputError(
            "--optimum cannot be sharded, since each of its rounds depends on the whole curve; "
            "run the shards without it, and then once with --optimum and without --shard"
        )


def format_indices(indices: Iterable[int]) -> str:
    """Numbers as ``sbatch --array`` writes them: 0,3-5."""
    spans: list[list[int]] = []
    for index in sorted(indices):
        if spans and spans[-1][-1] == index - 1:
            spans[-1].append(index)
        else:
            spans.append([index])
    words = []
    for span in spans:
        if len(span) == 1:
            words.append(str(span[0]))
        else:
            words.append(f"{span[0]}-{span[-1]}")
    return ",".join(words)


def _slurm_shard() -> Shard:
    task = _slurm_number("ID")
    count = _slurm_number("COUNT")
    first = _slurm_number("MIN", default=0)
    step = max(_slurm_number("STEP", default=1), 1)
    last = _slurm_number("MAX", default=first + step * (count - 1))
    # A task sees only these numbers. In an array such as 1,2,7 it cannot tell its own place.
    tasks = range(first, last + 1, step)
    if len(tasks) != count or task not in tasks:
        raise InputError(
            f"--shard slurm needs evenly spaced task numbers, but this array has {count} tasks "
            f"from {first} to {last}; use --shard $SLURM_ARRAY_TASK_ID/N instead"
        )
    return Shard(index=tasks.index(task), count=count)


def _slurm_number(suffix: str, default: int | None = None) -> int:
    name = _SLURM_PREFIX + suffix
    text = os.environ.get(name, "")
    if re.fullmatch(_NUMBER, text):
        return int(text)
    if text:
        raise InputError(f"--shard slurm: {name} must be a number, not {quoted(text)}")
    if default is None:
        raise InputError(
            f"--shard slurm works only in a job array, and {name} is not set; "
            "use sbatch --array=0-7, or --shard I/N"
        )
    return default

"""The lines of a stored run, as docs/formats.md describes them.

A run is a folder of append-only JSON Lines files, its *parts*. Each writer starts a part of its
own and never touches another, so a line that was torn by a kill or a full disk stays the last of
its file, where it is simply not read.
"""

import dataclasses
import json
import os
import re
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from engine.base.arrays import Array, Floats
from engine.base.errors import InputError, quoted
from engine.base.parameters import Params, Source
from engine.sweeps.model import ModelFinder
from engine.sweeps.plan import Plan
from engine.sweeps.shards import Shard
from engine.version import VERSION

FORMAT = "modtui-run"
FORMAT_VERSION = 2
PARTS = "part-*.jsonl"
_CHECKSUM_LENGTH = len('{"crc":"00000000",')

Entry = dict[str, Any]


@dataclass(frozen=True)
class Header:
    """The first line of a part: what its writer worked on."""

    plan: Plan
    shard: Shard | None = None


def is_run(path: str | os.PathLike[str]) -> bool:
    """Whether a folder has a part of a run in it."""
    return os.path.isdir(path) and any(Path(path).glob(PARTS))


def parts_of(folder: Path) -> list[Path]:
    """A run's parts, oldest first."""
    return sorted(folder.glob(PARTS), key=lambda part: (part_number(part), part.name))


def part_number(part: Path) -> int:
    """The number in a part's name. Shards that start together may have the same."""
    if match := re.match(r"part-([0-9]+)", part.name):
        return int(match[1])
    return 0


def part_name(number: int, shard: Shard | None) -> str:
    """The name of a new part. With the shard in it, shards never compete for a name."""
    if shard:
        return f"part-{number:04}-shard-{shard.index}-of-{shard.count}.jsonl"
    return f"part-{number:04}.jsonl"


def header_line(header: Header) -> bytes:
    """A header as it is stored."""
    plan = header.plan
    shard = None
    if header.shard:
        shard = dataclasses.asdict(header.shard)
    parameters = {name: _to_json(getattr(plan.base, name)) for name in plan.base.declarations()}
    return _encode(
        {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "program": VERSION,
            "lab": plan.model.name,
            "parameters": parameters,
            "axes": {name: list(map(_to_json, values)) for name, values in plan.axes.items()},
            "sampling": dataclasses.asdict(plan.sampling),
            "shard": shard,
        }
    )


def read_header(entry: Entry, run: object, find_model: ModelFinder) -> Header:
    """The header on a line of the named run, of this or any earlier version of the format."""
    model = find_model(entry["lab"])
    if (
        entry["format_version"] > FORMAT_VERSION
        or model is None
        or entry["parameters"].keys() - model.params.declarations().keys()
        or entry["sampling"].keys() - model.sampling.declarations().keys()
    ):
        raise InputError(
            f"{quoted(run)} was written by modtui {quoted(entry['program'])} in a form that "
            f"this one, {VERSION}, does not know; upgrade modtui"
        )
    if entry["format_version"] == 1:
        entry = _from_version_1(entry)

    values = {name: _from_json(value) for name, value in entry["parameters"].items()}
    axes = {name: tuple(map(_from_json, stored)) for name, stored in entry["axes"].items()}
    plan = Plan(
        model=model,
        base=model.params(**values),
        sampling=model.sampling(**entry["sampling"]),
        x=next(iter(axes)),
        swept=tuple(axes.items()),
    )
    if entry["shard"] is None:
        return Header(plan)
    return Header(plan, Shard(**entry["shard"]))


def _from_version_1(entry: Entry) -> Entry:
    """Version 1 had neither shards nor optima. Its lines of units need no change."""
    return {**entry, "sampling": {**entry["sampling"], "optimum": 0}, "shard": None}


def unit_line(plan: Plan, params: Params, repeat: int, record: Floats) -> bytes:
    """The line of one finished unit."""
    family_positions = [plan.axes[name].index(getattr(params, name)) for name in plan.family]
    x = getattr(params, plan.x)
    entry: Entry
    if x in plan.axes[plan.x]:
        entry = {"at": [plan.axes[plan.x].index(x), *family_positions]}
    else:  # the search for an optimum has added this value
        entry = {"at": [None, *family_positions], "x": x}
    entry["index"] = repeat
    # Most records hold only counts, and converting them whole is quicker than field by field.
    fields = plan.model.split(_shortest(record))
    entry["sums"] = {name: _shortest(sums).tolist() for name, sums in fields.items()}
    return _encode(entry)


def read_unit(plan: Plan, entry: Entry) -> tuple[Params, int, Floats]:
    """The point, repeat and record on a unit's line."""
    x_position, *family_positions = entry["at"]
    # `plan.points` goes curve by curve, with the last parameter of the family changing fastest.
    curve = 0
    for name, position in zip(plan.family, family_positions, strict=True):
        curve = curve * len(plan.axes[name]) + position
    first_of_curve = curve * len(plan.axes[plan.x])
    if x_position is None:
        params = plan.points[first_of_curve].replace(**{plan.x: entry["x"]})
    else:
        params = plan.points[first_of_curve + x_position]

    fields = plan.model.fields
    record = np.hstack([entry["sums"][name] for name in fields]).astype(float)
    return params, int(entry["index"]), record.reshape(sum(fields.values()))


def decode(line: bytes) -> Entry:
    """The object on a line. Raises ValueError if the line is not as it was written."""
    rest = line[_CHECKSUM_LENGTH:].rstrip(b"\r\n")
    if line[:_CHECKSUM_LENGTH] != _checksum(rest):
        raise ValueError("wrong checksum")
    entry: Entry = json.loads(line)
    return entry


def _encode(entry: Entry) -> bytes:
    # The checksum takes the place of the opening brace, so the line is still one JSON object.
    rest = json.dumps(entry, separators=(",", ":")).removeprefix("{").encode()
    return _checksum(rest) + rest + b"\n"


def _checksum(rest: bytes) -> bytes:
    return b'{"crc":"%08x",' % zlib.crc32(rest)


def _to_json(value: object) -> object:
    if isinstance(value, Source):
        return dataclasses.asdict(value)
    return value


def _from_json(value: Any) -> Any:
    if isinstance(value, dict):
        return Source(**value)
    return value


def _shortest(numbers: Array) -> Array:
    """The numbers as integers if all are whole, so that a count is written as 12 and not 12.0."""
    if numbers.dtype == np.int64:
        return numbers
    integers = numbers.astype(np.int64)
    if (integers == numbers).all():
        return integers
    return numbers

"""The lines of a stored run, as docs/formats.md describes them.

A run is a folder of append-only JSON Lines files. Each writer starts a file of its own and
never touches an older one, so a line that was torn by a kill or a full disk stays the last of
its file, where it is simply not read.
"""

import dataclasses
import json
import os
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, quoted
from engine.base.parameters import Params, Source
from engine.sweeps.model import ModelFinder
from engine.sweeps.plan import Plan
from engine.version import VERSION

FORMAT, FORMAT_VERSION = "modtui-run", 1
PARTS = "part-*.jsonl"
_PREFIX = len('{"crc":"00000000",')

Entry = dict[str, Any]


def is_run(path: str | os.PathLike[str]) -> bool:
    """Whether a folder has a part of a run in it."""
    return os.path.isdir(path) and any(Path(path).glob(PARTS))


def header_line(plan: Plan) -> bytes:
    """The first line of a part: the request that its writer worked on."""
    return _encode(
        {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "program": VERSION,
            "lab": plan.model.name,
            "parameters": {
                name: _to_json(getattr(plan.base, name)) for name in plan.base.declarations()
            },
            "axes": {name: list(map(_to_json, values)) for name, values in plan.axes.items()},
            "sampling": dataclasses.asdict(plan.sampling),
        }
    )


def read_header(header: Entry, run: object, find_model: ModelFinder) -> Plan:
    """The request in a header of the named run."""
    model = find_model(header["lab"])
    if (
        header["format_version"] > FORMAT_VERSION
        or model is None
        or header["parameters"].keys() - model.params.declarations().keys()
    ):
        raise InputError(
            f"{quoted(run)} was written by modtui {quoted(header['program'])} in a form that "
            f"this one, {VERSION}, does not know; upgrade modtui"
        )
    base = model.params(**{name: _from_json(v) for name, v in header["parameters"].items()})
    axes = {name: tuple(map(_from_json, values)) for name, values in header["axes"].items()}
    sampling = model.sampling(**header["sampling"])
    return Plan(model, base, sampling, next(iter(axes)), tuple(axes.items()))


def unit_line(plan: Plan, params: Params, index: int, record: Floats) -> bytes:
    """The line of one finished unit."""
    at = [values.index(getattr(params, name)) for name, values in plan.axes.items()]
    sums = {name: _plain(held) for name, held in plan.model.split(record).items()}
    return _encode({"at": at, "index": index, "sums": sums})


def read_unit(plan: Plan, entry: Entry) -> tuple[Params, int, Floats]:
    """The grid point, index and record in a unit's line."""
    along, *members = entry["at"]
    place = 0
    for name, at in zip((*plan.family, plan.x), (*members, along), strict=True):
        place = place * len(plan.axes[name]) + at
    fields = plan.model.fields
    record = np.hstack([entry["sums"][name] for name in fields]).astype(float)
    return plan.points[place], int(entry["index"]), record.reshape(sum(fields.values()))


def decode(line: bytes) -> Entry:
    """The object on a line. Raises ValueError if the line is not as it was written."""
    if line[:_PREFIX] != b'{"crc":"%08x",' % zlib.crc32(line[_PREFIX:].rstrip(b"\r\n")):
        raise ValueError("wrong checksum")
    entry: Entry = json.loads(line)
    return entry


def _to_json(value: object) -> object:
    return dataclasses.asdict(value) if isinstance(value, Source) else value


def _from_json(value: Any) -> Any:
    return Source(**value) if isinstance(value, dict) else value


def _plain(numbers: Floats) -> Any:
    whole = numbers.astype(np.int64)
    return (whole if (whole == numbers).all() else numbers).tolist()


def _encode(entry: dict[str, Any]) -> bytes:
    rest = json.dumps(entry, separators=(",", ":"))[1:].encode()
    return b'{"crc":"%08x",%s\n' % (zlib.crc32(rest), rest)

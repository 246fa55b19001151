"""Reads the text files of the OpenBCI GUI, whose comments give the channels and the rate."""

import re

import numpy as np

from engine.base.errors import InputError, quoted_list
from engine.files.content import Content
from engine.files.series.recording import Channel, Recording
from engine.files.text_table import parse_table

_RATE = re.compile(r"^%\s*Sample Rate\s*=\s*(\d+\.?\d*)", re.MULTILINE | re.IGNORECASE)
_CHANNELS = re.compile(r"^%\s*Number of channels\s*=\s*(\d{1,4})", re.MULTILINE | re.IGNORECASE)


def read_openbci(content: Content) -> Recording:
    """Read the electrodes. Counters, accelerometers, markers and clocks are set aside."""
    text = content.text
    body = re.sub(r"(?m)^[ \t]*%.*", "", text)
    has_header = body.lstrip()[:1].isalpha()
    options = content.options.replace(header="yes" if has_header else "no")
    table = parse_table(body, content.name, options)

    columns = [column for column in range(table.width) if "EXG" in table.title(column)]
    names = [table.title(column) for column in columns]
    count = _CHANNELS.search(text)
    if not columns and count:
        # Older versions write no header. The electrodes follow the sample's number.
        columns = list(range(1, min(int(count[1]) + 1, table.width)))
        names = [str(column) for column in columns]
    if not columns:
        raise InputError(
            f"{content.name} is an OpenBCI file that does not say which columns are electrodes; "
            "add a second line such as: %Number of channels = 8"
        )

    stated_rate = _RATE.search(text)
    rate = float(stated_rate[1]) if stated_rate else None
    series = np.ascontiguousarray(table.require_numbers(columns).T)
    channels = [Channel(name, values, rate) for name, values in zip(names, series, strict=True)]
    notes = list(table.notes)
    others = [table.title(column) for column in range(table.width) if column not in columns]
    if others:
        notes.append(f"not a series: column {quoted_list(others)}")
    return Recording(tuple(channels), "OpenBCI", tuple(notes))

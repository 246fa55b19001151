"""Reads EDF, EDF+ and BDF recordings, through edfio."""

import numpy as np

from engine.files.content import Content
from engine.files.series.recording import Channel, Recording, check_samples

_BYTES_PER_SAMPLE = 2
# Where the header has two of its fields.
_VARIANT_FIELD = slice(192, 197)
_RECORDS_FIELD = slice(236, 244)


def read_edf(content: Content) -> Recording:
    """Read every signal in its physical unit, at its own sampling rate."""
    import edfio

    data = content.data
    check_samples(len(data) // _BYTES_PER_SAMPLE, content.name)
    read = edfio.read_bdf if data.startswith(b"\xff") else edfio.read_edf
    # The standard asks for ASCII, but units such as µV are common.
    edf = read(data, header_encoding="latin-1")
    channels = [
        Channel(signal.label.strip(), np.array(signal.data), rate=signal.sampling_frequency)
        for signal in edf.signals
    ]

    notes = []
    if data[_VARIANT_FIELD] == b"EDF+D":
        notes.append("it was recorded in pieces with gaps between them, and the pieces are joined")
    stated_records = int(data[_RECORDS_FIELD])
    if stated_records > edf.num_data_records:
        notes.append(f"cut short: it has {edf.num_data_records:,} of {stated_records:,} records")
    return Recording(tuple(channels), "EDF", tuple(notes))

"""What the title of a column of labels says about them. Each is matched against a `plain` title."""

import re

_SUFFIX = r"(id|idx|no|nr|num|number|index|name|label|code)?"

TRIAL = re.compile(r"(epoch|trial|run|session|segment|sweep)(id|idx|no|nr|num|number|index)?")
SUBJECT = re.compile(r"(subject|subj|sub|participant)(id)?")
RECORDING = re.compile(
    r"p?id|(subject|subj|sub|participant|patient|person|animal|scan|ses|visit|recording|file)"
    + _SUFFIX
)
"""Labels that may tell recordings apart. But ``id`` and ``scan`` may also number the rows."""
CONDITION = re.compile(r"(matching)?condition")
CHANNEL = re.compile(
    r"(channel|chan|ch|electrode|sensor|roi|region|parcel|area|node|voxel|neuron|cell|variable)"
    + _SUFFIX
)


def names_recordings(title: str) -> bool:
    """Whether the labels under a title are those of trials, subjects or conditions."""
    return any(pattern.fullmatch(title) for pattern in (TRIAL, RECORDING, CONDITION))

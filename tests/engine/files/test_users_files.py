"""Synthetic files, laid out as the tools of this field write them, through the commands.

Each case has a command and what is right. Some allow a refusal that names the cause.
"""

import csv
import json
from pathlib import Path

import pytest

from tests.support import SAMPLES

FOLDER = SAMPLES / "inputs"
CASES = json.loads((FOLDER / "cases.json").read_text())
# Any other file can be read in only one way, so a refusal is not enough for it.
MAY_BE_REFUSED = {"header_only"}


def observe(cli, command):
    words = [FOLDER / word if (FOLDER / word).is_file() else word for word in command]
    if command[0] == "modules":
        words += ["--save-nodes", "nodes.csv"]
    outcome = cli(*words, "--json", "--threads", "1")
    if outcome.status:
        assert outcome.status == 2
        return {"refusal": outcome.err}
    document = json.loads(outcome.out)
    if command[0] == "signal":
        signals = document["signals"]
        channels = [signal["channel"] for signal in signals]
        return signals[0] | {"series": len(signals), "channels": channels}
    network = document["networks"][0]
    known = network["known"] or {}
    nodes = csv.DictReader(Path("nodes.csv").read_text().splitlines())
    return network | {
        "subjects": len(document["networks"]),
        "names": [node["name"] for node in nodes],
        "known_groups": known.get("groups"),
        "known_q": known.get("q"),
    }


def is_right(right, seen):
    if "any_of" in right:
        return any(is_right(option, seen) for option in right["any_of"])
    if "refuse_mentions" in right:
        cause = seen.get("refusal", "").rpartition("_a.")[2]  # the file's name proves nothing
        return right["refuse_mentions"].lower() in cause.lower()
    if "notes_mention" in right:
        return right["notes_mention"] in str(seen.get("notes"))
    for key, value in right.items():
        expected = pytest.approx(value, abs=1e-3) if isinstance(value, float) else value
        if seen.get(key) != expected:
            return False
    return True


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_a_file_is_read_right_or_refused_with_its_cause(cli, case):
    seen = observe(cli, case["command"])
    assert is_right(case["right"], seen), seen.get("refusal") or seen
    assert "refusal" not in seen or case["kind"] in MAY_BE_REFUSED, seen["refusal"]

"""Whatever is in a file, a reader gives a result or one clear line."""

import io
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, read_network, read_series
from engine.files.settings_file import read_settings
from engine.hebbian.pattern_file import read_patterns
from engine.recall.model import RECALL
from engine.sweeps.settings import plan_from_settings
from tests.support import SAMPLES

CELLS = [
    "",
    "0",
    "1",
    "-1",
    "2",
    "3",
    "1.5",
    "2,5",
    "1e999",
    "nan",
    "a",
    "b",
    "#c",
    '"',
    "source",
    "target",
    "time",
    "é",
    "value",
    "channel",
]
TABLES = st.builds(
    lambda rows, delimiter: "\n".join(delimiter.join(row) for row in rows).encode(),
    st.integers(1, 6).flatmap(
        lambda width: st.lists(
            st.lists(st.sampled_from(CELLS), min_size=width - 1, max_size=width), max_size=8
        )
    ),
    st.sampled_from(",; \t"),
)


def saved(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


WHOLE = [
    *(
        "\n".join(form(nx.path_graph(3))).encode()
        for form in (nx.generate_gml, nx.generate_graphml, nx.generate_pajek)
    ),
    saved(lambda file: scipy.io.savemat(file, {"w": np.ones((3, 3)), "names": ["a", "b", "c"]})),
    saved(lambda file: scipy.io.mmwrite(file, np.ones((3, 3)))),
    saved(lambda file: np.save(file, np.ones((3, 3)))),
    (SAMPLES / "network-1.npz").read_bytes(),
    (SAMPLES / "settings-1.toml").read_bytes(),
]
DAMAGED = st.builds(
    lambda data, place, cut, new: data[: place % len(data)] + new + data[place % len(data) + cut :],
    st.sampled_from(WHOLE),
    st.integers(0, 10**4),
    st.sampled_from([0, 1, 4, 10**4]),
    st.binary(max_size=4),
)
READERS = [
    read_network,
    read_series,
    read_patterns,
    lambda path: plan_from_settings(read_settings(path), RECALL),
]


def outcome(reader, content):
    Path("file").write_bytes(content)
    try:
        return reader("file")
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("reader", READERS)
@settings(max_examples=300)
@given(TABLES)
def test_any_table(reader, content):
    result = outcome(reader, content)
    assert not isinstance(result, str) or (
        "\n" not in result and "not a valid text file" not in result
    )


@pytest.mark.parametrize("reader", READERS)
@settings(max_examples=100)
@given(DAMAGED | st.binary())
def test_any_damage(reader, content):
    result = outcome(reader, content)
    assert not isinstance(result, str) or ("\n" not in result and len(result) < 500)

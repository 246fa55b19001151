"""Whatever a public function is given, it returns a result or raises a one-line `InputError`."""

import inspect
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.files.options import NetworkOptions, SeriesOptions
from engine.landscape.model import LANDSCAPE
from engine.lattice.model import LATTICE
from engine.recall.model import RECALL
from engine.spikes.model import SPIKES
from engine.sweeps.plan import all_declarations

RING = np.roll(np.eye(6), 1, axis=1) + np.roll(np.eye(6), -1, axis=1)
NETWORK = engine.network_from_matrix(RING).with_modules([0, 0, 0, 1, 1, 1])
SERIES = np.random.default_rng(1).normal(size=(200, 4))
TINY = {"nodes": 8, "modules": 2, "degree": 2}

JUNK = [
    None,
    True,
    -1,
    0,
    1.5,
    10**400,
    1e308,
    float("nan"),
    float("-inf"),
    1j,
    Decimal("NaN"),
    "",
    "a\nb",
    "\0",
    "\ud800",
    "0:1:1000000000x",
    b"1",
    [],
    [None],
    ["a"],
    [[1, 2], [3]],
    [10**400],
    [float("nan")] * 6,
    [-1] * 6,
    {1: 2},
    {1, 2},
    range(10**12),
    np.array(1),
    np.zeros((0, 0)),
    np.ones((2, 2, 2)),
    np.array(["2020-01-01"], "datetime64[D]"),
    object(),
    len,
    NETWORK,
]

GOOD_ARGUMENTS = {
    "NetworkParams": TINY,
    "generate_network": {"params": engine.NetworkParams(**TINY)},
    "network_from_matrix": {"matrix": RING},
    "read_network": {"path": "ring.csv"},
    "read_series": {"path": "series.csv"},
    "correlation_network": {"series": SERIES, "scale": 1},
    "rewire": {"network": NETWORK},
    "find_modules": {"network": NETWORK},
    "node_roles": {"network": NETWORK},
    "mutual_information": {"one": [0, 0, 1], "other": [0, 1, 1]},
    "hebbian_weights": {"network": NETWORK, "patterns": [[1] * 6]},
    "relax": {"network": NETWORK, "weights": [1] * 12, "spins": [1] * 6, "max_steps": 5},
    "spike_run": {"network": NETWORK, "sources": [0], "steps": 5},
    "visibility_graph": {"series": SERIES[:, 0]},
    "mfdfa": {"series": SERIES[:, 0]},
    "basin_sweep": {**TINY, "r": 1, "networks": 1, "max_steps": 5, "threads": 1},
    "confinement_sweep": {"inter_degree": 1, "networks": 1, "steps": 5, "threads": 1},
    "lattice_sweep": {"side": 4, "temperature": 2, "runs": 1, "sweeps": 40, "threads": 1},
    "find_attractors": {"couplings": RING, "membership": [0] * 6, "starts": 8, "leading": 0},
    "fit_landscape": {"series": SERIES, "membership": range(4), "resample": False, "leading": 0},
    "attractor_sweep": {**TINY, "r": 1, "networks": 1, "starts": 8, "threads": 1},
    "find_peak": {"x": [1, 2, 3], "y": [1, 2, 1], "errors": [0.1] * 3, "repeats": [5] * 3},
}
"""A valid call of each. A function that is not listed gets junk for all that it requires."""

OPTIONS = {
    "read_network": [*NetworkOptions.declarations()],
    "read_series": [*SeriesOptions.declarations()],
    "basin_sweep": ["x", *all_declarations(RECALL)],
    "confinement_sweep": ["x", *all_declarations(SPIKES)],
    "lattice_sweep": ["x", *all_declarations(LATTICE)],
    "find_attractors": [*all_declarations(LANDSCAPE)],
    "fit_landscape": ["regions", "variables", "resamples", "block", "time", "partition"],
    "attractor_sweep": ["x", "couplings", "fields", "series", "membership", "between", "beta"],
}
"""The names that ``**options`` stands for."""

# The other classes are errors and results, which users do not make.
PUBLIC = [name for name in engine.__all__ if inspect.isfunction(getattr(engine, name))]
PUBLIC.append("NetworkParams")


def argument_names(name):
    names = []
    for parameter in inspect.signature(getattr(engine, name)).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            names += [*OPTIONS.get(name, []), "no_such_option"]
        else:
            names.append(parameter.name)
    return names


def other_arguments(name, junk):
    if name in GOOD_ARGUMENTS:
        return GOOD_ARGUMENTS[name]
    required = {}
    for parameter in inspect.signature(getattr(engine, name)).parameters.values():
        if parameter.default is parameter.empty and parameter.kind is not parameter.VAR_KEYWORD:
            required[parameter.name] = junk
    return required


def fault_of(name, arguments):
    """What is wrong with how a call ends, or None."""
    try:
        getattr(engine, name)(**arguments)
    except engine.InputError as error:
        if "\n" in str(error) or len(str(error)) > 500:
            return f"a long message: {error}"
    except Exception as error:
        return repr(error)
    return None


def write_files():
    Path("ring.csv").write_text("source,target\na,b\nb,c\nc,a\n")
    np.savetxt("series.csv", SERIES, delimiter=",")


@pytest.mark.parametrize("name", PUBLIC)
def test_junk_in_any_one_argument(name):
    write_files()
    if name in GOOD_ARGUMENTS:
        getattr(engine, name)(**GOOD_ARGUMENTS[name])
    faults = []
    for argument in argument_names(name):
        for junk in JUNK:
            if fault := fault_of(name, {**other_arguments(name, junk), argument: junk}):
                faults.append(f"{argument}={junk!r:.30}: {fault:.150}")
    assert faults == []


@given(st.data())
def test_junk_in_several_arguments(data):
    write_files()
    name = data.draw(st.sampled_from(sorted(GOOD_ARGUMENTS)))
    names = st.sampled_from(argument_names(name))
    junk = data.draw(st.dictionaries(names, st.sampled_from(JUNK), min_size=1, max_size=3))
    assert fault_of(name, {**GOOD_ARGUMENTS[name], **junk}) is None

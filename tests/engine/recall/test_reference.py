"""Against basins.csv, made by a separate plain program with 100 networks of 100 starts a row.

MODTUI_ALL_ROWS=1 checks every row; otherwise every sixth, and those of the other order.
"""

import csv
import math
import os

import numpy as np
import pytest

from engine import NetworkParams, basin_sweep, generate_network, hebbian_weights, relax
from tests.support import SAMPLES

ROWS = list(csv.DictReader((SAMPLES / "basins.csv").read_text().splitlines()))
CHECKED = ROWS if os.environ.get("MODTUI_ALL_ROWS") else ROWS[:-3:6] + ROWS[-3:]
KEYS = ("v_g", "v_m", "tau_g", "tau_m", "mixed_same", "mixed_diff", "chimera")
LIMIT = 4.2
"""Standard errors. Of the 483 values, one lies further by chance in about 2% of seeds."""


def deviations(row, **changes):
    options = {name: row[name] for name in ("patterns", "r", "order")} | changes
    (point,) = basin_sweep(networks=60, **options)
    result = {}
    for key in KEYS:
        # A share of 10,000 starts is uncertain by one count even where none was seen.
        error = math.hypot(point[f"{key}_se"], max(float(row[f"{key}_se"]), 1e-4))
        result[key] = abs(point[key] - float(row[key])) / error
    return result


@pytest.mark.parametrize("row", CHECKED, ids=lambda row: "p{patterns}-r{r}-{order}".format(**row))
def test_agrees_with_the_reference(row):
    assert max(deviations(row).values()) < LIMIT


@pytest.mark.parametrize(
    "wrong",
    [{"order": "permutation"}, {"degree": 90}, {"r": 0.09}, {"patterns": 5}, {"directed": True}],
)
def test_a_wrong_model_would_fail(wrong):
    row = next(row for row in ROWS if (row["patterns"], row["r"]) == ("4", "0.08"))
    assert max(deviations(row, **wrong).values()) > LIMIT


def test_sharing_the_order_of_visits_does_not_bias_the_time_difference():
    """Δτ is not in the reference, so it is measured again with an order for each start."""
    rng = np.random.default_rng(5)
    params = NetworkParams(256, 4, 50, 0.3)
    runs = []
    for seed in range(4000):
        network = generate_network(params, seed)
        patterns = rng.choice([-1, 1], (4, 256))
        end = relax(
            network, hebbian_weights(network, patterns), rng.choice([-1, 1], 256), seed=seed
        )
        runs.append((end.tau_m.max(), np.abs(patterns @ end.spins).max() / 256 > 0.95))
    times, recalled = np.array(runs).T
    other = times[recalled == 0]
    stored = times[recalled == 1]
    (point,) = basin_sweep(nodes=256, modules=4, degree=50, r=0.3, networks=300)
    error = math.sqrt(
        other.var() / len(other) + stored.var() / len(stored) + point["delta_tau_se"] ** 2
    )
    assert abs(other.mean() - stored.mean() - point["delta_tau"]) < 4 * error

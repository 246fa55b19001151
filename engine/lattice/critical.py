"""The critical temperature, from measured curves."""

from __future__ import annotations

import math
from itertools import pairwise

from engine.base.peaks import Peak, find_peak
from engine.base.statistics import Estimate
from engine.lattice.model import LATTICE
from engine.lattice.params import LatticeParams
from engine.runtime.context import RunContext
from engine.sweeps.plan import make_plan
from engine.sweeps.results import Point
from engine.sweeps.runner import complete

_SCAN = (0.8, 0.88, 0.93, 0.97, 1, 1.03, 1.07, 1.13, 1.25)
LEAST_RUNS = 4


def temperature_of(point: Point) -> float:
    """A point's temperature."""
    assert isinstance(point.params, LatticeParams)
    return point.params.temperature


def susceptibility_peak(points: list[Point]) -> Peak | None:
    """T_c of a finite lattice: where χ is highest, if it has a significant peak."""
    if len(points) < 3 or min(point.repeats for point in points) < LEAST_RUNS:
        return None
    found = [point.estimates["susceptibility"] for point in points]
    return find_peak(
        list(map(temperature_of, points)), [e.value for e in found], [e.error for e in found],
        [point.repeats for point in points],
    )  # fmt: skip


def binder_crossing(small: list[Point], large: list[Point]) -> Estimate | None:
    """Where the Binder curve of a larger lattice falls through that of a smaller one.

    Far above T_c both are noise around 0, and far below both are 2/3, so of several crossings
    the one counts after which the gap grows most.
    """
    held = {temperature_of(point): point.estimates["binder"] for point in small}
    gaps = [
        (t, big.value - held[t].value, math.hypot(big.error, held[t].error))
        for t, big in ((temperature_of(point), point.estimates["binder"]) for point in large)
        if t in held and held[t].value > 0.3
    ]
    best, deepest = None, 0.0
    for at, ((t0, g0, e0), (t1, g1, e1)) in enumerate(pairwise(gaps)):
        depth = -sum(gap for _, gap, _ in gaps[at + 1 :]) + sum(gap for _, gap, _ in gaps[: at + 1])
        if g0 >= 0 > g1 and depth > deepest:
            slope, deepest = (g0 - g1) / (t1 - t0), depth
            best = Estimate(t0 + g0 / slope, max(e0, e1) / slope)
    return best


def scan(
    context: RunContext, params: LatticeParams, seed: int, runs: int
) -> tuple[float, Peak | None]:
    """T_c from nine temperatures; with no significant peak, the one of highest χ."""
    temperatures = sorted({max(float(f"{params.rough_t_c * f:.3g}"), 0.001) for f in _SCAN})
    values = params.effective() | {"temperature": temperatures, "start": "ordered"}
    points = list(
        complete(context, make_plan(LATTICE, {**values, "seed": seed, "runs": runs})).points
    )
    peak = susceptibility_peak(points)
    highest = max(points, key=lambda point: point.estimates["susceptibility"].value)
    return float(f"{peak.x:.3g}") if peak else temperature_of(highest), peak

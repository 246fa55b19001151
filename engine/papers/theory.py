"""Checks Recall's model against the textbook theory of a fully connected Hopfield network.

Unlike the papers' claims, these are known to be true for infinitely many spins. So they test the
program, and show what a finite network does differently.
"""

from collections.abc import Callable, Sequence

import numpy as np

from engine.base.seeds import derive
from engine.base.statistics import Estimate, difference, mean_of
from engine.hebbian import theory
from engine.hebbian.params import RecallParams
from engine.network.graph import Links, from_links
from engine.papers.claims import Claim, above, all_of, below, crossing, judge, near
from engine.recall.model import RECALL
from engine.runtime.cancel import raise_if_cancelled
from engine.runtime.context import RunContext
from engine.sweeps.plan import Plan, make_plan
from engine.sweeps.results import Point, Results

SPINS = 1000
FEWER_SPINS = 250
"""A second size, which shows which way a result moves as the network grows."""

_PAPER = "theory"
_TEMPERATURES = (0.2, 0.5, 0.7, 0.8, 0.9, 1, 1.2)
_CHECKED_TEMPERATURES = (0.5, 0.8, 0.9)
_LOADS = (0.04, 0.08, 0.1, 0.12, 0.14, 0.16, 0.18, 0.2, 0.24)
_CHECKED_LOADS = (0.1, 0.12)
_MIXTURE_TEMPERATURES = (0.2, 0.3, 0.35, 0.4, 0.5, 0.6)
_MIXTURE_STEPS = 60
_SEED_LIMIT = 2**50
_MIXTURE_SURVIVES = 0.2
"""Each pattern of a mixture has an overlap above 0.4. Once it has decayed, two have none."""

Measure = Callable[[Plan], Results]


def temperature_curve(measure: Measure, seed: int, quick: bool) -> Results:
    """The overlap with a single stored pattern against T."""
    values = {
        **_fully_connected(SPINS, seed),
        "patterns": 1,
        "temperature": _CHECKED_TEMPERATURES if quick else _TEMPERATURES,
        "steps": 80,
        "average": 40,
        "measure": "m",
        "trials": 32,
        "networks": 4 if quick else 100,
    }
    return measure(make_plan(RECALL, values, x="temperature"))


def load_curve(measure: Measure, seed: int, quick: bool, spins: int) -> Results:
    """What becomes of a stored pattern at T = 0, against the number of patterns."""
    return _sweep_loads(measure, seed, spins, _LOADS, networks=8 if quick else 100)


def checked_loads(measure: Measure, seed: int, quick: bool) -> Results:
    """Two points of that curve. Rare losses of a pattern make their means need more networks."""
    return _sweep_loads(measure, seed, SPINS, _CHECKED_LOADS, networks=8 if quick else 400)


def _sweep_loads(
    measure: Measure, seed: int, spins: int, loads: Sequence[float], networks: int
) -> Results:
    values = {
        **_fully_connected(spins, seed),
        "patterns": [round(load * spins) for load in loads],
        "measure": "m_cue",
        # A pattern that is lost ends near an overlap of 0.3, and one that is kept near 1.
        "threshold": 0.75,
        "trials": 64,
        "networks": networks,
    }
    return measure(make_plan(RECALL, values, x="patterns"))


def _fully_connected(spins: int, seed: int) -> dict[str, object]:
    """Every run starts in a stored pattern."""
    return {"nodes": spins, "modules": 1, "degree": spins - 1, "start": "cued", "seed": seed}


def mixture_curve(context: RunContext, seed: int, runs: int) -> dict[float, Estimate]:
    """By temperature, the smallest of the three overlaps of runs that start in a mixture."""
    from engine.hebbian.plain import relax  # numba loads only when there is work
    from engine.hebbian.weights import hebbian_weights

    # Each combination of three signs occurs equally often, as it does among infinitely many spins.
    bits = (np.arange(SPINS) >> np.arange(3)[:, None]) & 1
    patterns = (2 * bits - 1).astype(np.int8)
    mixture = np.sign(patterns.sum(axis=0))
    network = from_links(Links(*np.triu_indices(SPINS, 1)), SPINS)
    weights = hebbian_weights(network, patterns) / (SPINS - 1)

    def smallest_overlap(inner: RunContext, run: tuple[float, int]) -> float:
        raise_if_cancelled(inner.stop)
        temperature, index = run
        end = relax(
            network,
            weights,
            mixture,
            seed=derive(seed, "mixture", temperature, index) % _SEED_LIMIT,
            temperature=temperature,
            max_steps=_MIXTURE_STEPS,
        )
        return float((patterns * end.spins).mean(axis=1).min())

    curve = {}
    for temperature in _MIXTURE_TEMPERATURES:
        jobs = [(temperature, index) for index in range(runs)]
        curve[temperature] = mean_of(context.map("mixtures", smallest_overlap, jobs))
    return curve


def overlap_claim(curve: Results) -> Claim:
    """The check of m = tanh(m / T), on a `temperature_curve`."""
    points = _points_at(curve, _CHECKED_TEMPERATURES)
    exact = [theory.overlap_at_temperature(value) for value in _CHECKED_TEMPERATURES]
    return _agreement(
        "With one stored pattern, the overlap solves m = tanh(m / T)",
        where="at T = 0.5, 0.8, 0.9",
        points=points,
        key="m",
        exact=exact,
        tolerance=0.02,
    )


def load_claim(curve: Results) -> Claim:
    """The check of the overlap at T = 0, on the `checked_loads`."""
    return _agreement(
        "At T = 0, the overlap is 0.998 with 0.1 patterns per spin, and 0.993 with 0.12",
        where="at those loads",
        points=list(curve.points),
        key="m_cue",
        exact=[theory.overlap_at_load(load) for load in _CHECKED_LOADS],
        tolerance=0.002,
    )


def _points_at(curve: Results, x_values: Sequence[float]) -> list[Point]:
    return [point for point in curve.points if getattr(point.params, curve.plan.x) in x_values]


def _agreement(
    claim: str, *, where: str, points: list[Point], key: str, exact: list[float], tolerance: float
) -> Claim:
    cases = []
    for point, value in zip(points, exact, strict=True):
        cases.append(near(point.estimates[key], value, tolerance, point.repeats))
    measured = ", ".join(str(point.estimates[key]) for point in points)
    return Claim(
        paper=_PAPER,
        claim=claim,
        expected=f"{where}: " + ", ".join(f"{value:.4f}" for value in exact),
        measured=f"{measured}, with {SPINS:,} spins",
        test=f"each is within {tolerance} of the theory",
        verdict=judge(cases),
    )


def capacity_claim(curve: Results, smaller_curve: Results) -> Claim:
    """The check of the critical load, on the `load_curve` of both sizes."""
    tolerance = 0.005
    exact = theory.critical_load()
    edge = _half_lost(curve)
    smaller_edge = _half_lost(smaller_curve)
    repeats = curve.points[0].repeats
    is_converging = all_of(
        [above(edge, exact, repeats), below(difference(edge, smaller_edge), 0, repeats)]
    )
    return Claim(
        paper=_PAPER,
        claim="Stored patterns are lost at a load of 0.138 patterns per spin",
        expected=f"a sharp edge at {exact:.4f}, for infinitely many spins",
        measured=f"half are lost at a load of {smaller_edge} with {FEWER_SPINS} spins, and of "
        f"{edge} with {SPINS:,}",
        test=f"with {SPINS:,} spins it is within {tolerance} of the theory; partly if it moves "
        "towards the theory as the network grows",
        verdict=judge([near(edge, exact, tolerance, repeats)], weaker=is_converging),
        value=edge.value,
        error=edge.error,
    )


def load_of(point: Point) -> float:
    """The number of patterns per spin."""
    assert isinstance(point.params, RecallParams)
    return point.params.patterns / point.params.nodes


def _half_lost(curve: Results) -> Estimate:
    loads = [load_of(point) for point in curve.points]
    kept = [point.estimates["v_cue"] for point in curve.points]
    return crossing(loads, kept, level=0.5)


def mixture_claim(curve: dict[float, Estimate], runs: int) -> Claim:
    """The check of the temperature at which mixtures melt, on a `mixture_curve`."""
    edge = theory.mixture_temperature()
    cases = []
    for temperature, overlap in curve.items():
        if temperature < edge:
            cases.append(above(overlap, _MIXTURE_SURVIVES, runs))
        else:
            cases.append(below(overlap, _MIXTURE_SURVIVES, runs))
    findings = [f"{overlap} at T = {temperature}" for temperature, overlap in curve.items()]
    return Claim(
        paper=_PAPER,
        claim="Mixtures of three patterns are stable below T = 0.46, and only there",
        expected="an overlap above 0.4 with all three patterns, or else with only one. A finite "
        "network can leave a stable mixture by chance",
        measured=f"{_MIXTURE_STEPS} steps after a start in a mixture of orthogonal patterns, the "
        f"smallest overlap is {'; '.join(findings)}",
        test=f"it is over {_MIXTURE_SURVIVES} at each T below {edge:.2f}, and under that above",
        verdict=judge(cases),
    )

"""What a modular network is compared with: the same links, but no modules."""

from typing import NamedTuple

from engine.hebbian.params import RecallParams
from engine.sweeps.plan import Values
from engine.sweeps.results import Point, Results


class Baseline(NamedTuple):
    """The point of a curve that has no modules."""

    point: Point
    name: str


def baseline_of(results: Results, member: Values) -> Baseline | None:
    """The end of a curve along r or along the rewiring, once it has been measured."""
    last = results.curves[member][-1]
    params = last.params
    assert isinstance(params, RecallParams)
    if results.plan.x == "rewire" and params.rewire == 1:
        return Baseline(last, "all rewired")
    if results.plan.x == "r" and params.r == 1:
        return Baseline(last, "fully rewired" if params.topology == "ring" else "no modules")
    return None


def without_modules(params: RecallParams) -> RecallParams:
    """The network to watch beside this one. One that has no modules is given some."""
    if params.file:
        return params.replace(rewire=0.0 if params.rewire == 1 else 1.0)
    if params.r < 1:
        return params.replace(r=1.0)
    usual_r = params.declarations()["r"].default
    return params.replace(r=max(usual_r, params.least_r))

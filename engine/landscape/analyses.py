"""What the screen, the command and the Python API compute for one setting.

numba is imported inside the functions, which run on a worker, so that the first frame does not
wait for it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from engine.landscape.params import LandscapeParams
from engine.landscape.result import Attractor, Landscape, Resampling
from engine.runtime.context import RunContext, cache_last_result
from engine.runtime.memory import reserve_memory

if TYPE_CHECKING:
    from engine.landscape.descent import Descent
    from engine.landscape.model import LandscapeSampling
    from engine.landscape.system import System
    from engine.network.graph import Network

_ROBUSTNESS_BYTES_PER_SPIN = 8000
_MAX_ROBUSTNESS_BYTES = 2**27
"""The runs of a larger system are made in chunks."""


@dataclass(frozen=True)
class Request:
    """All that decides one landscape."""

    params: LandscapeParams
    seed: int
    top: int


@cache_last_result
def system_of(context: RunContext, params: LandscapeParams, seed: int) -> System:
    """The spins and their dynamics. For the model, this is its first network."""
    from engine.landscape.system import build_system

    if params.series != "none":
        context.report("fit", 0, 1)
    return build_system(params, seed, 0, context.stop)


def growing_landscape(
    context: RunContext, request: Request, *, snapshots: bool = True
) -> Iterator[Landscape]:
    """The landscape each time its starts have doubled, and at last the finished one."""
    from engine.landscape.census import growing_basins
    from engine.landscape.listing import make_landscape
    from engine.landscape.system import fitted
    from engine.landscape.visits import trace_visits

    system = system_of(context, request.params, request.seed)
    for basins in growing_basins(context, system, request.top, snapshots=snapshots):
        landscape = make_landscape(system, basins, context.stop)
        if request.params.series != "none":
            data, fit = fitted(request.params, context.stop)
            visits = trace_visits(system, landscape, data, context.stop)
            notes = (*fit.warnings, *landscape.notes)
            landscape = replace(landscape, fit=fit, visits=visits, notes=notes)
        yield landscape


@cache_last_result
def find_landscape(context: RunContext, request: Request) -> Landscape:
    """The attractors and their basins; for series, also the fit and the path of the data."""
    (landscape,) = growing_landscape(context, request, snapshots=False)
    return landscape


def add_robustness(
    context: RunContext, request: Request, landscape: Landscape, leading: int
) -> Landscape:
    """The landscape, with the robustness of its first attractors measured."""
    from engine.landscape.robustness import measure_robustness

    system = system_of(context, request.params, request.seed)

    def measure(inner: RunContext, attractor: Attractor) -> Attractor:
        size = min(_ROBUSTNESS_BYTES_PER_SPIN * landscape.nodes, _MAX_ROBUSTNESS_BYTES)
        with reserve_memory(size, "a test of robustness", inner.stop):
            return replace(attractor, robustness=measure_robustness(system, attractor, inner.stop))

    measured = context.map("tests of robustness", measure, landscape.attractors[:leading])
    return replace(landscape, attractors=(*measured, *landscape.attractors[leading:]))


def resample_series(
    context: RunContext, request: Request, landscape: Landscape, resamples: int, block: int
) -> Resampling:
    """The bootstrap and the null of a fit. 0 stands for the usual number or length."""
    from engine.landscape.resampling import resample, usual_block, usual_resamples
    from engine.landscape.system import fitted

    data, _ = fitted(request.params, context.stop)
    return resample(
        context,
        system_of(context, request.params, request.seed),
        landscape,
        data,
        resamples=resamples or usual_resamples(landscape.nodes),
        block=block or usual_block(data),
    )


def watch_descent(context: RunContext, request: Request, attractor: Attractor) -> Descent:
    """A start that falls into an attractor."""
    from engine.landscape.descent import fall_into

    return fall_into(system_of(context, request.params, request.seed), attractor, context.stop)


def full_landscape(
    context: RunContext, params: LandscapeParams, sampling: LandscapeSampling
) -> Landscape:
    """Everything about one setting, as the JSON of the command has it."""
    request = Request(params, sampling.seed, sampling.top)
    landscape = find_landscape(context, request)
    landscape = add_robustness(context, request, landscape, sampling.leading)
    if landscape.fit is not None and sampling.resample:
        resampling = resample_series(
            context, request, landscape, sampling.resamples, sampling.block
        )
        landscape = replace(landscape, resampling=resampling)
    return landscape


def coupling_network(context: RunContext, params: LandscapeParams, seed: int) -> Network:
    """The model's links, or else the couplings as a network with signed weights."""
    from scipy.sparse import triu

    from engine.landscape.system import ModelSystem
    from engine.network.graph import Links, from_links

    system = system_of(context, params, seed)
    if isinstance(system, ModelSystem):
        return system.instance.network
    couplings = system.couplings
    outputs = couplings.matrix.T.tocoo(copy=True)
    outputs.eliminate_zeros()
    if couplings.symmetric:
        outputs = triu(outputs)
    links = Links(outputs.row, outputs.col, outputs.data)
    network = from_links(links, couplings.nodes, directed=not couplings.symmetric)
    return replace(network, names=system.names).with_modules(system.membership)

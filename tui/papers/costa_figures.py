"""Costa's figures in the paper's layout. The networks are new ones of the same kind."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from engine.base.arrays import Array
from engine.runtime.context import task
from engine.spikes.analyses import Comparison, case_of, compare_setup, whole_trace
from engine.spikes.equivalent import concentric_levels, without_rings
from engine.spikes.model import SpikeSampling
from engine.spikes.params import SpikeParams
from engine.spikes.trace import smoothed
from tui.figures.kinds import Axis, Chart, Figure, Panels, Series
from tui.labkit.sources import no_curves
from tui.labs.spikes import model_views
from tui.labs.spikes.definition import DEFINITION
from tui.labs.spikes.sources import Sources, compared_models
from tui.papers.request import PaperFigure, Request, bare

# The widths of the paper's Gaussian smoothing, in steps.
_SMOOTHING = 8
_MODEL_SMOOTHING = 16
_NETS = {"Net 1": SpikeParams(inter_degree=1), "Net 2": SpikeParams(inter_degree=2)}
_SOURCES_OF_WEIGHT_FIGURES = {9: "1", 10: "50", 11: "170"}
_WAVE_STEPS = 1500


def single_run(
    request: Request, params: SpikeParams, source: str = SpikeSampling.source
) -> Sources:
    """What the views of Spikes need to draw one run."""
    sampling = SpikeSampling(seed=request.seed, source=source)
    last_frame = cache(partial(request.run, task(whole_trace, case_of(params, sampling))))
    return Sources(
        params=params, sampling=sampling, run=request.run, curves=no_curves, frame=last_frame
    )


def paper_figures(request: Request) -> Iterator[PaperFigure]:
    """Every figure that shows a measurement. The others are diagrams."""
    yield PaperFigure("fig-1", "A hybrid network, fed at node 29", _one_run(request))
    yield PaperFigure("fig-3", "A random network and its chain models", _chain_models(request))

    tables = []
    for name, params in _NETS.items():
        tables.append((name, model_views.level_table(compared_models(single_run(request, params)))))
    title = "Nodes by community and distance from the source"
    yield PaperFigure("table-1", title, Panels(tuple(tables), columns=1))

    for number, source in _SOURCES_OF_WEIGHT_FIGURES.items():
        title = f"Weights of the equivalent models, with node {source} as the source"
        yield PaperFigure(f"fig-{number}", title, _weights(request, source))

    net_1, net_2 = (_comparison(request, params) for params in _NETS.values())
    yield PaperFigure("fig-12", "Net 1 and its equivalent model", _beside_model(net_1))
    yield PaperFigure("fig-13", "Net 2 and its equivalent model", _beside_model(net_2))
    title = "Net 2 without the links inside levels, and its equivalent model"
    yield PaperFigure("fig-14", title, _beside_model(_opened(request, net_2)))
    yield PaperFigure("fig-15", "Waves with limited transfer", _waves(request))


def _comparison(request: Request, params: SpikeParams) -> Comparison:
    return compared_models(single_run(request, params)).comparison


def _in_time(values: Array, label: str, smoothing: float = 0, colour: int = 0) -> Chart:
    series = Series("", *smoothed(values, smoothing), colour=colour, name=label)
    return Chart((series,), Axis("step", low=0, high=len(values)), Axis(label, low=0))


def _one_run(request: Request) -> Panels:
    sources = single_run(request, SpikeParams(), source="29")
    trace = sources.frame()
    # The paper's (a) is a drawing of the network.
    panels: tuple[tuple[str, Figure], ...] = (
        ("(b) Activation", bare(DEFINITION.view("activogram").figure(sources))),
        ("(c) Spikes", bare(DEFINITION.view("spikegram").figure(sources))),
        ("(d) Total activation", _in_time(trace.totals, "activation")),
        ("(e) All spikes", _in_time(trace.spikes.sum(axis=1), "spikes")),
    )
    return Panels(panels, columns=2)


def _chain_models(request: Request) -> Panels:
    params = SpikeParams(communities="ER", size=100, inter_degree=0)
    with_loops = _comparison(request, params)
    without_loops = request.run(
        lambda context: compare_setup(context, with_loops.setup, self_loops=False)
    )
    courses = {
        "Network": with_loops.full,
        "Chain without self-loops": without_loops.chain,
        "Chain with self-loops": with_loops.chain,
    }
    panels = []
    for name, course in courses.items():
        spikes = course.spikes.sum(axis=1)
        panels.append((name, _in_time(spikes, "spikes")))
        panels.append((f"{name}, smoothed", _in_time(spikes, "spikes", _SMOOTHING)))
    return Panels(tuple(panels), columns=2)


def _weights(request: Request, source: str) -> Panels:
    panels = []
    for name, params in _NETS.items():
        compared = compared_models(single_run(request, params, source))
        panels.append((name, bare(model_views.weights(compared))))
    return Panels(tuple(panels), columns=2)


def _beside_model(comparison: Comparison) -> Panels:
    """A row for each community: the network on the left, and the model on the right."""
    setup = comparison.setup
    sides = (
        ("network", comparison.full, _SMOOTHING),
        ("model", comparison.modular, _MODEL_SMOOTHING),
    )
    panels = []
    for community, label in enumerate(setup.labels):
        # Both sides get the same scale, on which every node firing is the top.
        scale = Axis("spikes", low=0, high=float(setup.sizes[community]))
        for side, course, smoothing in sides:
            chart = _in_time(course.spikes[:, community], "spikes", smoothing, community)
            panels.append((f"{label}, {side}", replace(chart, y=scale)))
    return Panels(tuple(panels), columns=2)


def _opened(request: Request, comparison: Comparison) -> Comparison:
    setup = comparison.setup
    levels = concentric_levels(setup.network, setup.sources)
    open_setup = replace(setup, network=without_rings(setup.network, levels))
    return request.run(lambda context: compare_setup(context, open_setup, self_loops=True))


def _waves(request: Request) -> Panels:
    limited = SpikeParams(transfer="limited")
    trace = single_run(request, limited.replace(steps=_WAVE_STEPS), source="29").frame()
    spectrum = DEFINITION.view("spectrum").figure(single_run(request, limited, source="29"))
    panels = (("Spikes", _in_time(trace.spikes.sum(axis=1), "spikes")), ("Spectrum", spectrum))
    return Panels(panels, columns=1)

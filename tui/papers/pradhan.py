"""``modtui reproduce pradhan``: the paper's four figures, then its claims."""

from collections.abc import Iterator
from dataclasses import replace

from engine.hebbian.params import RecallParams
from engine.papers.claims import Claim
from engine.papers.pradhan import claims
from engine.papers.pradhan_sweeps import Study
from engine.recall.frame import Case
from tui.figures.kinds import Chart, Figure, Panels
from tui.labs.recall.definition import DEFINITION
from tui.labs.recall.run_views import adjacency
from tui.labs.recall.watching import play_to_end
from tui.papers.request import PaperFigure, Request, TitledFigure, bare, sweep_figure

TITLE = (
    "Pradhan, Dasgupta and Sinha, "
    "Modular organization enhances the robustness of attractor network dynamics"
)

_TWO_PANEL_FIGURES = {
    3: ("What the starts end in, for p = 4", ("overlaps", "mixtures")),
    4: ("How long the runs take, for p = 4", ("times", "delay")),
}


def reproduce(request: Request) -> Iterator[TitledFigure | PaperFigure | Claim]:
    """The paper's four figures, and then its claims."""
    study = Study(request.measure, request.seed, request.quick)
    matrices = _adjacency_matrices(request.seed)
    yield "Fig. 1: Adjacency matrices", matrices
    yield PaperFigure("fig-1", "Adjacency matrices", matrices)

    basin_curves = study.basin_curves()
    title, basins = sweep_figure(DEFINITION, "basins", basin_curves)
    yield f"Fig. 2: {title}", basins
    title, peaks = sweep_figure(DEFINITION, "peak", basin_curves)
    yield f"Fig. 2: {title}", peaks
    yield PaperFigure("fig-2", "Basins of the stored patterns", _with_short_legend(basins))

    default_curve = study.default_curve()
    for number, (heading, views) in _TWO_PANEL_FIGURES.items():
        panels = []
        for letter, view in zip("ab", views, strict=True):
            title, figure = sweep_figure(DEFINITION, view, default_curve)
            yield f"Fig. {number}{letter}: {title}", figure
            panels.append((title, bare(figure)))
        yield PaperFigure(f"fig-{number}", heading, Panels(tuple(panels), columns=1))
    yield from claims(study)


def _with_short_legend(basins: Figure) -> Chart:
    """One entry for each p. The stars of six peaks would hide the curves in the inset."""
    assert isinstance(basins, Chart)
    return replace(
        basins,
        series=tuple(replace(series, name="") for series in basins.series),
        points=(),
        detail=basins.detail and replace(basins.detail, points=()),
        key="",
        solid_and_dotted=None,
        caption="Solid: whole network, v_g. Dashed: single modules, v_m.",
    )


def _adjacency_matrices(seed: int) -> Panels:
    matrices = []
    for r in (0, 0.1, 1):
        case = Case(RecallParams(nodes=256, modules=4, degree=60, r=r), seed)
        matrices.append((f"r = {r}", bare(adjacency(play_to_end(case)))))
    return Panels(tuple(matrices))

"""``modtui reproduce pradhan``: the paper's four figures, then its claims."""

from collections.abc import Iterator

from engine.hebbian.params import RecallParams
from engine.papers.claims import Claim
from engine.papers.pradhan import Study
from engine.recall.frame import Case
from tui.figures.kinds import Panels
from tui.labs.recall.definition import DEFINITION
from tui.labs.recall.run_views import adjacency
from tui.labs.recall.watching import play_to_end
from tui.papers.request import Request, TitledFigure, sweep_figure

TITLE = (
    "Pradhan, Dasgupta and Sinha, "
    "Modular organization enhances the robustness of attractor network dynamics"
)


def reproduce(request: Request) -> Iterator[TitledFigure | Claim]:
    """Figures with their titles, and claims."""
    study = Study(request.measure, request.seed, request.quick)
    yield "Fig. 1: Adjacency matrices", _adjacency_matrices(request.seed)
    for number, key, measure in (
        ("2", "basins", study.basin_curves),
        ("2", "peak", study.basin_curves),
        ("3a", "overlaps", study.default_curve),
        ("3b", "mixtures", study.default_curve),
        ("4a", "times", study.default_curve),
        ("4b", "delay", study.default_curve),
    ):
        title, figure = sweep_figure(DEFINITION, key, measure())
        yield f"Fig. {number}: {title}", figure
    yield from study.claims()


def _adjacency_matrices(seed: int) -> Panels:
    matrices = []
    for r in (0, 0.1, 1):
        case = Case(RecallParams(nodes=256, modules=4, degree=60, r=r), seed)
        matrices.append((f"r = {r}", adjacency(play_to_end(case))))
    return Panels(tuple(matrices))

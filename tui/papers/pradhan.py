"""``modtui reproduce pradhan``: the paper's four figures, then its claims."""

from collections.abc import Iterator

from engine.hebbian.params import RecallParams
from engine.papers.claims import Claim
from engine.papers.pradhan import Study
from engine.recall.frame import Case
from tui.figures.kinds import Figure, Panels
from tui.labkit.curves import Curves
from tui.labkit.lab import find_view
from tui.labs.recall.command import play_to_end
from tui.labs.recall.run_views import adjacency
from tui.labs.recall.views import VIEWS, landmarks
from tui.papers.request import Request

TITLE = (
    "Pradhan, Dasgupta and Sinha, "
    "Modular organization enhances the robustness of attractor network dynamics"
)


def reproduce(request: Request) -> Iterator[tuple[str, Figure] | Claim]:
    """Figures with their titles, and claims."""
    study = Study(request.measure, request.seed, request.quick)
    small = {r: RecallParams(nodes=256, modules=4, degree=60, r=r) for r in (0, 0.1, 1)}
    matrices = [
        (f"r = {r}", adjacency(play_to_end(Case(p, request.seed)))) for r, p in small.items()
    ]
    yield "Fig. 1: Adjacency matrices", Panels(tuple(matrices))
    for number, key, sweep in (
        ("2", "basins", study.basin_curves),
        ("2", "peak", study.basin_curves),
        ("3a", "overlaps", study.default_curve),
        ("3b", "mixtures", study.default_curve),
        ("4a", "times", study.default_curve),
        ("4b", "delay", study.default_curve),
    ):
        results, view = sweep(), find_view(VIEWS, key)
        yield (
            f"Fig. {number}: {view.title}",
            view.build(Curves(results.plan, results, (), landmarks)),
        )
    yield from study.claims()

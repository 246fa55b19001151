"""``modtui reproduce meunier``."""

from collections.abc import Iterator

from engine.modules.checks import benchmark
from engine.modules.params import ModulesParams
from engine.papers.claims import Claim
from engine.papers.meunier import claims
from tui.figures.kinds import Figure
from tui.labkit.lab import find_view
from tui.labs.modules import group_views
from tui.labs.modules.lab import ModulesLab
from tui.labs.modules.sources import analysis
from tui.papers.request import Request

TITLE = (
    "Meunier, Lambiotte, Fornito, Ersche and Bullmore, "
    "Hierarchical modularity in human brain functional networks"
)


def reproduce(request: Request) -> Iterator[tuple[str, Figure] | Claim]:
    """The benchmark; then the paper's figures, for the user's scans or for synthetic ones."""
    seed, quick, count = request.seed, request.quick, 20 if request.quick else 200
    params = ModulesParams(seed=seed, series=True, samples=10 if quick else 100)
    scans = request.compute(analysis("group", request.files, params))
    points = request.compute(lambda context: benchmark(context, seed, count))
    yield "The three-level benchmark", group_views.benchmark(points)
    params = params.replace(subject=scans.similarity.representative + 1 if scans.similarity else 1)
    for key in ("subjects", "similarity", "table", "adjacency", "roles", "nulls", "order", "edges"):
        view = find_view(ModulesLab.views, key)
        result = request.compute(analysis(view.source, request.files, params))
        title = view.title + " · synthetic scans" * (not request.files)
        yield title, view.build(ModulesLab.present(view.source, result, params))
    real = scans if request.files else None
    yield from request.compute(
        lambda context: list(claims(context, seed, quick, points, count, real))
    )

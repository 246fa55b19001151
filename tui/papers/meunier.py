"""``modtui reproduce meunier``."""

from collections.abc import Iterator

from engine.modules.checks import benchmark
from engine.modules.params import ModulesParams
from engine.papers.claims import Claim
from engine.papers.meunier import method_claims
from engine.papers.meunier_scans import scan_claims
from engine.runtime.context import RunContext, task
from tui.labkit.file_state import FileChoice
from tui.labs.modules import check_views
from tui.labs.modules.definition import DEFINITION
from tui.labs.modules.sources import all_subjects
from tui.papers.meunier_figures import paper_figures
from tui.papers.request import PaperFigure, Request, TitledFigure

TITLE = (
    "Meunier, Lambiotte, Fornito, Ersche and Bullmore, "
    "Hierarchical modularity in human brain functional networks"
)

_VIEWS = ("subjects", "similarity", "table", "adjacency", "roles", "nulls", "order", "edges")


def reproduce(request: Request) -> Iterator[TitledFigure | PaperFigure | Claim]:
    """The benchmark; then the paper's figures, for the user's scans or for synthetic ones."""
    graphs = 20 if request.quick else 200
    samples = 10 if request.quick else 100
    choice = FileChoice(
        request.files, ModulesParams(seed=request.seed, series=True, samples=samples)
    )
    scans = all_subjects(choice.sources(request.run))
    points = request.run(task(benchmark, request.seed, graphs))
    yield "The three-level benchmark", check_views.benchmark(points)

    # As in the paper, the figures show the subject who is most like the others.
    if scans.similarity:
        choice = choice.changed(subject=scans.similarity.representative + 1)
    for view in map(DEFINITION.view, _VIEWS):
        title = view.title
        if not request.files:
            title += " · synthetic scans"
        yield title, view.figure(choice.sources(request.run))
    if request.writes_figures:
        yield from paper_figures(choice.sources(request.run), points)

    real_scans = None
    if request.files:
        # The paper's NMI divides by the number of all nodes, also of those without a link.
        real_scans = all_subjects(choice.changed(full_n=True).sources(request.run))

    def test_claims(context: RunContext) -> list[Claim]:
        return [
            *method_claims(context, request.seed, request.quick, points, graphs),
            *scan_claims(context, request.seed, real_scans),
        ]

    yield from request.run(test_claims)

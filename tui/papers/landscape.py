"""``modtui reproduce landscape``: the Landscape lab against published landscapes."""

from collections.abc import Iterator

from engine.papers import landscape as checks
from engine.papers.claims import Claim
from tui.labs.landscape.gallery import draw_gallery
from tui.labs.landscape.landscape_views import draw_tree
from tui.labs.landscape.sources import Focus
from tui.papers.request import Request, TitledFigure

TITLE = (
    "Landscapes: Ezaki, Watanabe, Ohzeki and Masuda, Energy landscape analysis of neuroimaging "
    "data; and the connectome-based Hopfield networks of Englert and others"
)


def reproduce(request: Request) -> Iterator[TitledFigure | Claim]:
    """The attractors of the model and of each published file that is given, and the verdicts."""
    seed = request.seed
    files = checks.published_files(request.files)
    networks = 4 if request.quick else 20
    starts = 128 if request.quick else 2000

    memories = request.run(lambda context: checks.memory_landscapes(context, seed, networks))
    yield "Four patterns without modules", draw_gallery(_focus(memories[0]))
    yield checks.memories_claim(memories)

    fitted = request.run(lambda context: checks.fitted_landscape(context, seed, files))
    if fitted:
        yield "Minima of seven regions", draw_gallery(_focus(fitted))
        yield "Tree of seven regions", draw_tree(_focus(fitted))
    yield checks.accuracy_claim(fitted)

    graded = request.run(lambda context: checks.connectome_landscapes(context, seed, files, starts))
    if graded:
        title = f"Attractors of the connectome at β = {checks.PUBLISHED_BETA}"
        yield title, draw_gallery(_focus(graded[-1]))
    yield checks.connectome_claim(graded)

    whole_brain = request.run(lambda context: checks.whole_brain_landscape(context, seed, files))
    yield checks.rugged_claim(whole_brain)


def _focus(checked: checks.CheckedLandscape) -> Focus:
    return Focus(checked.landscape, checked.params, rank=0)

"""What each paper's ``reproduce`` function is given."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from engine.runtime.context import RunContext
from engine.sweeps.plan import Plan
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.results import Results
from tui.figures.kinds import Figure
from tui.headless.output import Output
from tui.headless.sweep_output import measure
from tui.labkit.curves import Curves
from tui.labkit.definition import SweepDefinition
from tui.labkit.sources import draw_curves

T = TypeVar("T")

TitledFigure = tuple[str, Figure]
"""A figure to print in the terminal."""


@dataclass(frozen=True)
class PaperFigure:
    """A figure for ``--figures``, with its panels laid out and lettered as in the paper."""

    name: str
    """Its part of the file's name, such as "fig-3"."""
    title: str
    figure: Figure


@dataclass(frozen=True)
class Request:
    """The user's choices, and the means to compute with their progress shown."""

    seed: int
    quick: bool
    threads: int | None
    output: Output
    files: tuple[str, ...] = ()
    """The user's EEG or scans."""
    writes_figures: bool = False
    """Whether each `PaperFigure` is wanted. Some of them take work that nothing else needs."""
    cache: ResultCache = field(default_factory=ResultCache)

    def measure(self, plan: Plan) -> Results:
        """Run a sweep. Points that an earlier one has measured are not measured again."""
        return measure(plan, self.output, self.threads, cache=self.cache)

    def run(self, analysis: Callable[[RunContext], T], /) -> T:
        """Run an analysis."""
        with self.output.working(self.threads) as context:
            return analysis(context)


def bare(figure: Figure) -> Figure:
    """A lab's figure as a panel: without the caption and state that explain it on the screen."""
    return replace(figure, caption="", state="")


def sweep_figure(lab: SweepDefinition[Any, Any, Any], key: str, results: Results) -> TitledFigure:
    """One of a lab's views of a sweep."""
    view = lab.view(key)
    curves = Curves(results.plan, results, landmarks=lab.landmarks)
    return view.title, draw_curves(view, curves)

"""Keeps the drawing of one panel up to date, and draws it again only when it has to."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import NamedTuple

from textual.geometry import Size

from tui.base.style import TerminalStyle
from tui.figures.draw import draw
from tui.figures.kinds import Chart, Figure, HeatMap, Panels, Table
from tui.figures.lines import Drawing
from tui.labkit.view import LabView


class Request(NamedTuple):
    """What a drawing is made for. If any of it changes, the old drawing is of no use."""

    view: LabView
    size: Size
    terminal: TerminalStyle


class Picture(NamedTuple):
    """A drawing, and the title that goes with it."""

    title: str
    drawing: Drawing


Submit = Callable[[Callable[[], Picture]], Future[Picture]]


class FigurePanel:
    """Holds the latest `Picture` of a panel."""

    def __init__(self) -> None:
        self.picture = Picture("", Drawing([]))
        self._figure: Figure | None = None
        self._request: Request | None = None
        self._coming: Future[Picture] | None = None

    def update(
        self,
        request: Request,
        get_figure: Callable[[], Figure],
        *,
        new_results: bool,
        submit: Submit | None,
        charts_wait: bool = False,
    ) -> None:
        """Bring the picture up to date.

        Args:
            request: The view, and the room that it has.
            get_figure: Gives the same object until there is something new to show.
            new_results: If False, only a new request is a reason to draw.
            submit: Draws on another thread. Without it, everything is drawn here and now.
            charts_wait: Begin no drawing on the other thread in this call.
        """
        if request != self._request:
            self._draw_now(request, get_figure())
            return
        if self._coming and self._coming.done():
            self.picture = self._coming.result()
            self._coming = None
        if not new_results:
            return

        figure = get_figure()
        if figure is self._figure:
            return
        # A chart takes tens of milliseconds, which a key should not wait for. The old chart
        # may stay meanwhile, because a stale one would have been replaced by a message.
        can_wait = _is_slow(figure) and type(figure) is type(self._figure)
        if not (submit and can_wait):
            self._draw_now(request, figure)
        elif self._coming is None and not charts_wait:
            self._figure = figure
            self._coming = submit(partial(_picture_of, request, figure))

    def _draw_now(self, request: Request, figure: Figure) -> None:
        self._request = request
        self._figure = figure
        self._coming = None
        self.picture = _picture_of(request, figure)


def _is_slow(figure: Figure) -> bool:
    if isinstance(figure, Table):
        return figure.illustration is not None
    return isinstance(figure, Chart | HeatMap | Panels)


def _picture_of(request: Request, figure: Figure) -> Picture:
    title = request.view.title
    if figure.state:
        title += f" · {figure.state}"
    return Picture(title, draw(figure, request.size.width, request.size.height, request.terminal))

"""The figure in each panel, made again only when its result is new."""

from dataclasses import dataclass, is_dataclass, replace
from typing import TypeVar

from tui.figures.kinds import Figure, Message
from tui.figures.panels import figure_table, with_table
from tui.labkit.outcome import Failed, NotReady
from tui.labkit.view import AnyView, LabView, PanelName

S = TypeVar("S")

_USUAL_PAGE = 6


@dataclass
class _Presentation:
    view: LabView
    result: object
    figure: Figure


class Presentations:
    """Gives the same `Figure` object until there is something new to show.

    The painter relies on that: it draws a panel again only when it gets another object.
    """

    def __init__(self) -> None:
        self.first_rows: dict[str, int] = {}
        """For each view that is a table, by key, the row to which it is scrolled."""
        self.rows_in_view: dict[str, range | None] = {}
        """For each view, by key, the rows of its table that were drawn last."""
        self._chosen_rows: dict[str, int | None] = {}
        self._by_panel: dict[PanelName, _Presentation] = {}

    def figure(self, view: AnyView[S], sources: S) -> Figure:
        """A view's figure, or a message that says why there is none."""
        presentation = self._present(view, sources)
        self._by_panel[view.panel] = presentation
        if table := figure_table(presentation.figure):
            # A new choice must come into view, wherever the user had scrolled to.
            if self._chosen_rows.get(view.key) != table.chosen:
                self._chosen_rows[view.key] = table.chosen
                self.first_rows.pop(view.key, None)
            first_row = self.first_rows.get(view.key)
            if table.first != first_row:
                scrolled = replace(table, first=first_row)
                presentation.figure = with_table(presentation.figure, table, scrolled)
        return presentation.figure

    def scroll(self, view: LabView, pages: int) -> None:
        """Scroll the table in a view that is shown, if it has one."""
        presentation = self._by_panel.get(view.panel)
        table = figure_table(presentation.figure) if presentation else None
        if table is None:
            return
        in_view = self.rows_in_view.get(view.key) or range(_USUAL_PAGE)
        last_start = max(len(table.rows) - len(in_view), 0)
        first = min(self.first_rows.get(view.key, in_view.start), last_start)
        self.first_rows[view.key] = min(max(first + pages * len(in_view), 0), last_start)

    def _present(self, view: AnyView[S], sources: S) -> _Presentation:
        try:
            result, draw = view.prepare(sources)
        except NotReady as not_ready:
            return self._message(view, not_ready.outcome.message)
        except Exception as error:
            return self._message(view, Failed.of(error).message)

        if last := self._unchanged(view, result):
            return last
        # A view that cannot be drawn takes only its own panel with it.
        try:
            figure = draw()
        except Exception as error:
            figure = Message(Failed.of(error).message)
        return _Presentation(view, result, figure)

    def _message(self, view: LabView, text: str) -> _Presentation:
        return self._unchanged(view, text) or _Presentation(view, text, Message(text))

    def _unchanged(self, view: LabView, result: object) -> _Presentation | None:
        last = self._by_panel.get(view.panel)
        if last and last.view is view and _is_same(last.result, result):
            return last
        return None


def _is_same(old: object, new: object) -> bool:
    """Whether a result is the one that was drawn last.

    Results that hold arrays are declared with ``eq=False``, and so compare by identity. A small
    dataclass that a ``compute`` function wraps around them compares by its fields.
    """
    if isinstance(new, str) or is_dataclass(new):
        return old == new
    return old is new

"""A view: one way to look at a lab, shared by the screen and the command's ``--view``."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, Protocol, TypeVar

from engine.base.errors import unknown_choice_error
from tui.figures.kinds import Figure, Message

S = TypeVar("S")
S_contra = TypeVar("S_contra", contravariant=True)
T = TypeVar("T")

PanelName = Literal["main", "live", "side", "headline"]


@dataclass(frozen=True, kw_only=True)
class View(Generic[S, T]):
    """Names what to compute and how to draw it. mypy checks that the two fit.

    ``S`` is the lab's sources (see `tui.labkit.sources`), and ``T`` is the result. If mypy says
    that it cannot infer ``T``, then ``draw`` does not take what ``compute`` returns.
    """

    key: str
    """The name in ``--view``, settings and scripts. It never changes."""
    title: str
    compute: Callable[[S], T]
    """Takes the result from the sources. The app calls it for every frame, so it must be quick:
    slow work goes through ``sources.run``."""
    draw: Callable[[T], Figure]
    """The app calls this only when the result is new."""
    panel: PanelName = "main"
    tab: str = ""
    """A word for the row of tabs over the main panel. About five views of a lab have one."""
    about: str = ""
    """What the view shows, in a sentence. Menus and the help show it, and searches read it."""
    joined_into: str = ""
    """The key of a larger view that shows this one together with others.

    The app shows that view in its place. A command still draws and exports this one alone.
    """

    def figure(self, sources: S) -> Figure:
        """Compute the result and draw it."""
        return self.draw(self.compute(sources))

    def prepare(self, sources: S) -> tuple[object, Callable[[], Figure]]:
        """The result, and a function that draws it in case it is new."""
        result = self.compute(sources)
        return result, lambda: self.draw(result)


class AnyView(Protocol[S_contra]):
    """A `View` of any result, so that a lab's views fit in one list.

    Annotating that list with ``View[S, Any]`` would switch off the check of each view.
    """

    @property
    def key(self) -> str: ...

    @property
    def title(self) -> str: ...

    @property
    def panel(self) -> PanelName: ...

    @property
    def tab(self) -> str: ...

    @property
    def about(self) -> str: ...

    @property
    def joined_into(self) -> str: ...

    @property
    def compute(self) -> object:
        """Only to tell which function it is. `prepare` calls it."""

    def figure(self, sources: S_contra) -> Figure: ...

    def prepare(self, sources: S_contra) -> tuple[object, Callable[[], Figure]]: ...


LabView = AnyView[Any]
"""A view of whichever lab is in front."""


def headline(*, compute: Callable[[S], T], words: Callable[[T], str]) -> View[S, T]:
    """A lab's answer in a sentence or two, which the app shows above the panels.

    Plain words lead and symbols follow. Give errors, and hedge while the result is uncertain.
    About 150 characters fit in a terminal of 80 columns.
    """
    return View(
        key="headline",
        title="Headline",
        compute=compute,
        draw=lambda result: Message(words(result)),
        panel="headline",
    )


def find_view(views: Sequence[AnyView[S]], key: str) -> AnyView[S]:
    """The view with a key. Raises `InputError`, naming the nearest, if there is none."""
    for view in views:
        if view.key == key:
            return view
    raise unknown_choice_error("view", key, [view.key for view in views])

"""What is known about a lab before it is opened. Its tab and its command both read this."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from engine.base.parameters import Parameter, Params
from engine.base.settings import Preset
from engine.sweeps.model import Model, Sampling
from engine.sweeps.plan import Plan, all_declarations
from tui.labkit.curves import Landmarks, no_landmarks
from tui.labkit.sources import FileSources, SweepSources
from tui.labkit.view import AnyView, find_view

S = TypeVar("S")
P = TypeVar("P", bound=Params)
Q = TypeVar("Q", bound=Sampling)
F = TypeVar("F")


@dataclass(frozen=True, kw_only=True)
class LabDefinition(ABC, Generic[S]):
    """The name, the texts, the views and the layout of a lab."""

    name: str
    about: str
    """The model, for the help page."""
    open_hint: str
    """What the open dialog says that the lab can open."""
    views: tuple[AnyView[S], ...]
    """The first view of each panel is shown at the start."""
    headline: AnyView[S] | None = None
    """Made by `tui.labkit.view.headline`."""
    reads_series: bool = False
    """Whether the lab takes a table for time series, and never for a network."""
    presets: tuple[Preset, ...] = ()
    first_fields: tuple[str, ...] = ()
    """Parameters that lead the form. The others follow by group, and the advanced ones fold."""
    live_share: float = 0.42
    """The fraction of the height that the live panel gets."""
    tall_live_height: int | None = None
    """The live panel's rows in a tall terminal, if its content has a size that suits it."""
    side_share: float = 0.25
    """In a wide terminal, the fraction of the live panel's row that the side panel gets."""
    side_height_share: float = 0.33
    """In a narrow terminal, the fraction of the height that the side panel gets under the form."""
    square_live: bool = False
    """The live panel needs no more width than a square, and the side panel gets the rest."""

    @property
    @abstractmethod
    def declarations(self) -> Mapping[str, Parameter]:
        """Every parameter of the lab, by name."""

    def view(self, key: str) -> AnyView[S]:
        """The view with a key. Raises `InputError` if there is none."""
        return find_view(self.views, key)


@dataclass(frozen=True, kw_only=True)
class SweepDefinition(LabDefinition[SweepSources[P, Q, F]]):
    """A lab that measures curves over a grid of parameters."""

    model: Model
    params_type: type[P]
    sampling_type: type[Q]
    command: str
    """The command that gives the same numbers."""
    usual_view: Callable[[Plan], str]
    """The key of the view of curves that a command draws unless it is told otherwise."""
    landmarks: Landmarks = no_landmarks
    """Values of x to mark on every chart."""

    @property
    def declarations(self) -> Mapping[str, Parameter]:
        return all_declarations(self.model)

    def params_of(self, plan: Plan) -> P:
        """A plan's current values, with the lab's own type."""
        assert isinstance(plan.base, self.params_type)
        return plan.base

    def sampling_of(self, plan: Plan) -> Q:
        """A plan's sampling, with the lab's own type."""
        assert isinstance(plan.sampling, self.sampling_type)
        return plan.sampling


@dataclass(frozen=True, kw_only=True)
class FileDefinition(LabDefinition[FileSources[P]]):
    """A lab that analyses files."""

    params_type: type[P]
    usual_view: str
    """The key of the view that the command draws unless it is told otherwise."""
    lasting: tuple[str, ...]
    """The parameters that keep their values when other files are opened."""

    @property
    def declarations(self) -> Mapping[str, Parameter]:
        return self.params_type.declarations()

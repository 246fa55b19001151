"""The parameters of the Signal lab."""

from dataclasses import dataclass

from engine.base.errors import InputError
from engine.base.parameters import Parameter, Params, format_values, param
from engine.base.seeds import Seeded
from engine.files.options import SeriesOptions

# Scales, orders and trials are lists that are stored as text. These declare one item of each.
_SCALE = Parameter(name="scales", default=16, label="", help="", low=3, high=2**24)
_Q = Parameter(name="q", default=0.0, label="", help="", low=-50, high=50)
_TRIAL = Parameter(name="trials", default=0, label="", help="", low=0, high=10**9)
_MAX_LIST_LENGTH = 201


def _tidy_list(item: Parameter, text: str, min_length: int) -> str:
    """Check a list of numbers, and write it in rising order."""
    values = tuple(sorted(item.parse(text)))
    if not min_length <= len(values) <= _MAX_LIST_LENGTH:
        raise InputError(
            f"{item.name} takes {min_length} to {_MAX_LIST_LENGTH} values, not {len(values)}"
        )
    return format_values(values)


def _tidy_trials(text: str) -> str:
    if not text:
        return ""
    return _tidy_list(_TRIAL, text, min_length=1)


def _tidy_scales(text: str) -> str:
    if not text:
        return ""
    return _tidy_list(_SCALE, text, min_length=2)  # a slope needs two points


def _tidy_q(text: str) -> str:
    return _tidy_list(_Q, text, min_length=1)


@dataclass(frozen=True)
class Selection(SeriesOptions):
    """Which of the series in the files are used."""

    channel: str = param(
        default="",
        label="channel",
        help="Names of the channels to use, separated by commas.",
        zero="all",
        group="Series",
    )
    trials: str = param(
        default="",
        label="trials",
        help="Numbers of the trials to use, as a list or as start:stop:count.",
        zero="all",
        tidy=_tidy_trials,
        group="Series",
    )
    condition: str = param(
        default="",
        label="condition",
        help="Experimental conditions to use, separated by commas. The beginning of a name is "
        "enough, such as S1.",
        zero="all",
        group="Series",
    )

    @property
    def trial_numbers(self) -> tuple[int, ...]:
        """The chosen trials; empty if all are used."""
        if not self.trials:
            return ()
        return _TRIAL.parse(self.trials)


@dataclass(frozen=True)
class FluctuationParams(Params):
    """The settings of multifractal detrended fluctuation analysis."""

    scales: str = param(
        default="",
        label="scales",
        help="Lengths of the segments, in samples. auto runs from 16 to 1,024, three for each "
        "doubling, but stops at a quarter of the series.",
        zero="auto",
        tidy=_tidy_scales,
        group="Fluctuations",
    )
    q: str = param(
        default="-5:5:11",
        label="q",
        help="Orders of the fluctuation function, as a list or as start:stop:count. Positive q "
        "stresses large fluctuations, and negative q small ones.",
        tidy=_tidy_q,
        group="Fluctuations",
    )
    detrend: int = param(
        default=1,
        label="detrend",
        help="Degree of the polynomial that is fitted to each segment and subtracted from it.",
        low=0,
        high=5,
        step=1,
        group="Fluctuations",
    )

    @property
    def scale_values(self) -> tuple[int, ...]:
        """The scales in rising order; empty if the default ones are used."""
        if not self.scales:
            return ()
        return _SCALE.parse(self.scales)

    @property
    def q_values(self) -> tuple[float, ...]:
        """The orders, from low to high."""
        return _Q.parse(self.q)

    def _check(self) -> None:
        # A polynomial of degree d passes exactly through d + 1 samples, and would leave nothing.
        min_scale = self.detrend + 2
        if self.scales and self.scale_values[0] < min_scale:
            raise InputError(f"detrend {self.detrend} needs scales of at least {min_scale}")


@dataclass(frozen=True)
class SignalParams(Seeded, FluctuationParams, Selection):
    """All the settings of the Signal lab."""

    shown: int = param(
        default=1,
        label="series no.",
        help="Which of the selected series is drawn, counted from 1.",
        low=1,
        high=10**7,
        step=1,
        group="Series",
    )
    example: str = param(
        default="cascade",
        label="example",
        help="The synthetic series that is used when no file is given. cascade: noise whose "
        "strength follows a random binomial cascade. binomial: the exact binomial cascade. "
        "noise: white noise.",
        choices=("cascade", "binomial", "noise"),
        group="Series",
    )
    side: int = param(
        default=64,
        label="lattice side",
        help="Side of the lattices that the view table-one compares with the series.",
        low=8,
        high=64,
        step=8,
        group="Lattice",
        advanced=True,
    )

"""The parameters of the Signal lab."""

from dataclasses import dataclass

from engine.base.errors import InputError
from engine.base.parameters import Parameter, Params, format_values, param
from engine.base.seeds import Seeded
from engine.files.options import SeriesOptions

_SCALE = Parameter(16, "", "", low=3, high=2**24, name="scales")
_Q = Parameter(0.0, "", "", low=-50, high=50, name="q")
_TRIAL = Parameter(0, "", "", low=0, high=10**9, name="trials")
_MOST_VALUES = 201


def _list(parameter: Parameter, text: str, least: int) -> str:
    values = tuple(sorted(parameter.parse(text)))
    if not least <= len(values) <= _MOST_VALUES:
        raise InputError(
            f"{parameter.name} takes {least} to {_MOST_VALUES} values, not {len(values)}"
        )
    return format_values(values)


@dataclass(frozen=True)
class Selection(SeriesOptions):
    """Which series of the files are used."""

    channel: str = param("", "channel", "Channels by name, with commas between.", zero="all")
    trials: str = param(
        "", "trials", "Trials by number, as a list or start:stop:count.", zero="all",
        tidy=lambda text: text and _list(_TRIAL, text, 1),
    )  # fmt: skip
    condition: str = param(
        "", "condition", "Conditions by name or its start, such as S1,S2 match.",
        zero="all",
    )  # fmt: skip

    @property
    def trial_numbers(self) -> tuple[int, ...]:
        """The trials; empty for all."""
        return _TRIAL.parse(self.trials) if self.trials else ()


@dataclass(frozen=True)
class FluctuationParams(Params):
    """Multifractal detrended fluctuation analysis."""

    scales: str = param(
        "", "scales",
        "Segment lengths. By default three to an octave from 16 to 1,024, but at most a quarter "
        "of the series.", zero="auto",
        tidy=lambda text: text and _list(_SCALE, text, 2),
    )  # fmt: skip
    q: str = param(
        "-5:5:11", "q", "The orders of the fluctuation function, as a list or start:stop:count.",
        tidy=lambda text: _list(_Q, text, 1),
    )  # fmt: skip
    detrend: int = param(
        1, "detrend", "The degree of the polynomial that is taken out of each segment.",
        low=0, high=5, step=1,
    )  # fmt: skip

    @property
    def scale_values(self) -> tuple[int, ...]:
        """The scales; empty for the default."""
        return _SCALE.parse(self.scales) if self.scales else ()

    @property
    def q_values(self) -> tuple[float, ...]:
        """The orders."""
        return _Q.parse(self.q)

    def _check(self) -> None:
        if self.scales and self.scale_values[0] < self.detrend + 2:
            raise InputError(f"detrend {self.detrend} needs scales from {self.detrend + 2} up")


@dataclass(frozen=True)
class SignalParams(Seeded, FluctuationParams, Selection):
    """All of them, and what is looked at."""

    shown: int = param(
        1, "series no.", "Which of the chosen series is drawn.", low=1, high=10**7, step=1
    )  # fmt: skip
    example: str = param(
        "cascade", "example",
        "With no file, a synthetic series: noise whose strength follows a random binomial "
        "cascade, the exact binomial cascade, or white noise.",
        choices=("cascade", "binomial", "noise"),
    )  # fmt: skip
    side: int = param(
        64, "lattice side", "The side of the lattices in the view table-one.",
        low=8, high=64, step=8
    )  # fmt: skip

"""What a lab provides so that it can be swept."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from engine.base.parameters import AppliesWhen, Params, param
from engine.base.seeds import Seeded
from engine.kernels.job import CompileJob
from engine.runtime.cancel import Stop

if TYPE_CHECKING:
    from engine.base.arrays import Floats

MAX_REPEATS = 100_000
_BYTES_PER_RECORD = 300
"""What a kept record takes apart from its numbers."""
_BYTES_PER_NUMBER = 8
_OPEN_ENDED = AppliesWhen(
    "precision or optimum is above 0",
    lambda sampling: sampling.precision > 0 or sampling.optimum > 0,
)


@dataclass(frozen=True)
class Sampling(Seeded):
    """How many independent repeats a grid point gets.

    A lab's subclass declares four fields, with the functions below: the repeats (named as
    `repeats_name` says), their limit (``max_`` and that name), ``precision`` and ``measure``.
    It may add choices that concern only the single run that is shown, and so no grid point.
    """

    repeats_name: ClassVar[str] = "networks"

    optimum: float = param(
        default=0.0,
        label="optimum to",
        help="Add points and repeats around each peak until the 95% interval of its position is "
        "at most this wide. 0 turns that off.",
        low=0,
        high=1_000_000,
        step=0.002,
        sweepable=False,
        group="Sampling",
        advanced=True,
    )

    @property
    def min_repeats(self) -> int:
        """Repeats that every point gets."""
        return int(self._field(self.repeats_name))

    @property
    def max_repeats(self) -> int:
        """Repeats after which a point stops, even short of the precision or the optimum."""
        return max(self.min_repeats, int(self._field(f"max_{self.repeats_name}")))

    @property
    def target_error(self) -> float:
        """The standard error to reach; 0 for none."""
        return float(self._field("precision"))

    @property
    def measure_key(self) -> str:
        """The key of the measure that is singled out."""
        return str(self._field("measure"))

    @property
    def effort(self) -> tuple[object, ...]:
        """All the values that a sweep depends on."""
        return (
            self.seed,
            self.min_repeats,
            self.max_repeats,
            self.target_error,
            self.measure_key,
            self.optimum,
        )

    def _field(self, name: str) -> Any:
        # The subclasses declare these fields, since their defaults and help differ by lab.
        return getattr(self, name)


def measure_param(measures: Sequence[Measure]) -> Any:
    """The field that singles out a measure; by default the first."""
    keys = tuple(measure.key for measure in measures)
    return param(
        default=keys[0],
        label="measure",
        help="The measure that the peak, the optimum, the heat map and the precision refer to.",
        choices=keys,
        sweepable=False,
        group="Sampling",
        advanced=True,
    )


def repeats_param(default: int, label: str, help: str) -> Any:
    """The field for the number of repeats."""
    return param(
        default=default,
        label=label,
        help=help,
        low=1,
        high=MAX_REPEATS,
        sweepable=False,
        group="Sampling",
        advanced=True,
    )


def precision_param(what: str) -> Any:
    """The field for the target standard error."""
    return param(
        default=0.0,
        label="precision",
        help=f"Add repeats until the standard error of {what} is at most this. 0 turns that off.",
        low=0,
        high=1000,
        step=0.001,
        sweepable=False,
        group="Sampling",
        advanced=True,
    )


def repeats_limit_param(label: str) -> Any:
    """The field for the most repeats that a precision or an optimum may ask for."""
    return param(
        default=2000,
        label=label,
        help="The most repeats that a point gets, even if the precision or the optimum needs more.",
        low=1,
        high=MAX_REPEATS,
        applies_when=_OPEN_ENDED,
        sweepable=False,
        group="Sampling",
        advanced=True,
    )


@dataclass(frozen=True)
class Measure:
    """A number that is reported for each grid point, with its standard error."""

    key: str
    label: str
    meaning: str
    is_fraction: bool = False
    """It lies between 0 and 1."""
    words: str = ""
    """A plain name, where the label is the paper's symbol."""
    is_percentage: bool = False
    """It is a fraction of something that is counted, and reads best as a percentage."""

    @property
    def plain(self) -> str:
        """Its name in a sentence."""
        return self.words or self.label

    @property
    def title(self) -> str:
        """Its name on the screen: plain words, then the symbol. Exported tables have `label`."""
        if self.words:
            return f"{self.words} ({self.label})"
        return self.label


class Model(ABC):
    """A unit of work is one repeat of one grid point. Its result is a record of sums."""

    name: ClassVar[str]
    params: ClassVar[type[Params]]
    sampling: ClassVar[type[Sampling]]
    x: ClassVar[str]
    """`usual_x` at the default values."""
    measures: ClassVar[Mapping[str, Measure]]
    fields: ClassVar[Mapping[str, int]]
    """The sums in a record, and how many numbers each has."""
    always_precise: ClassVar[tuple[str, ...]] = ()
    """Measures that a precision applies to, besides the chosen one."""
    compile_jobs: ClassVar[tuple[CompileJob, ...]] = ()
    """The kernels of a unit, if they are worth compiling side by side before the first one."""
    baselines: ClassVar[Mapping[str, float]] = {"r": 1, "rewire": 1, "modules": 1}
    """For each x axis that has one, the value at which the network has no modules.

    The gain of an optimum is measured against it. On other axes the grid's last value serves.
    """

    @abstractmethod
    def run(self, params: Any, seed: int, index: int, stop: Stop = None) -> Floats:
        """Do one unit of work."""

    @abstractmethod
    def estimate(self, params: Any, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        """The measures from totals of records. Each field has one row for each total."""

    def unit_seconds(self, params: Any) -> float:
        """Roughly how long a unit takes on one core. It paces recordings, and nothing else."""
        return 0.01

    def extras(self, params: Any, sums: Mapping[str, Floats]) -> dict[str, Any]:
        """Further JSON values of a point, from the fields of its records."""
        return {}

    def trial_counts(self, params: Any, total: Mapping[str, Floats]) -> dict[str, int]:
        """For measures that are fractions, how many trials a total of records counts them over.

        This gives the bound that is printed for a fraction of exactly 0 or 1. For a measure that
        is left out, each repeat counts as one trial.
        """
        return {}

    @abstractmethod
    def memory(self, params: Any) -> int:
        """An estimate of the peak of one unit, in bytes. A sweep is refused if that is too much."""

    @property
    def record_bytes(self) -> int:
        """The memory that the result of one unit takes for as long as it is kept."""
        return _BYTES_PER_RECORD + _BYTES_PER_NUMBER * sum(self.fields.values())

    def grid(self, params: Any, name: str) -> tuple[Any, ...]:
        """Values to sweep when the user gives none. Impossible ones are dropped later."""
        parameter = params.declarations()[name]
        return tuple(parameter.convert(value) for value in parameter.grid or parameter.options)

    def family_grid(self, members: Sequence[Any], base: Any, name: str) -> tuple[Any, ...]:
        """The same for all the curves of a family."""
        return self.grid(base, name)

    def usual_x(self, params: Any) -> str:
        """The parameter that is swept unless the user says otherwise."""
        return self.x

    def implied(self, given: Mapping[str, tuple[Any, ...]]) -> dict[str, Any]:
        """Defaults that follow from what was given, such as the size of a file."""
        return {}

    def split(self, records: Floats) -> dict[str, Floats]:
        """The named fields of records that stand in rows."""
        return split_record(self.fields, records)


def split_record(fields: Mapping[str, int], records: Floats) -> dict[str, Floats]:
    """Cut a record, or rows of records, into named fields of the given widths."""
    named = {}
    first = 0
    for name, width in fields.items():
        if width == 1:
            named[name] = records[..., first]
        else:
            named[name] = records[..., first : first + width]
        first += width
    return named


ModelFinder = Callable[[str], Model | None]
"""Gives the model with the name that a stored run uses, or None if there is none."""

"""The parameters of the attractor network."""

from dataclasses import dataclass

from engine.base.errors import InputError, quoted
from engine.base.parameters import AppliesWhen, Source, param
from engine.hebbian.limits import MAX_PATTERN_SPINS, MAX_PATTERNS
from engine.hebbian.pictures import PICTURES
from engine.inputs.choice import FROM_FILE, NetworkChoice

MAX_AVERAGED_SPINS = 2**23
"""The limit on nodes times averaged steps."""

_COLD = AppliesWhen("temperature is 0", lambda p: p.temperature == 0)
_WARM = AppliesWhen("temperature is above 0", lambda p: p.temperature > 0)
_CUED = AppliesWhen("start is cued", lambda p: p.start == "cued")


def _read_patterns(path: str) -> Source:
    from engine.hebbian.pattern_file import read_patterns  # keeps numpy out of --help

    return read_patterns(path)


@dataclass(frozen=True)
class RecallParams(NetworkChoice):
    """A network, the patterns stored in it, its dynamics, and how recall is judged."""

    weighted: bool = param(
        False, "weighted",
        "Multiply each Hebbian weight by the weight of its link in the file, over their mean.",
        applies_when=FROM_FILE,
    )  # fmt: skip
    patterns: int = param(
        4, "patterns p", "Number of patterns stored by the Hebb rule.",
        low=1, high=MAX_PATTERNS, step=1, grid=(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24),
    )  # fmt: skip
    pattern_set: str | Source = param(
        "random", "stored",
        "random: fresh patterns for each network. pictures: built-in icons, one in each module. "
        "Or a file of 1/-1 or 1/0, one pattern a row.",
        choices=("random", "pictures"), load=_read_patterns,
    )  # fmt: skip
    start: str = param(
        "random", "start",
        "random: every spin starts as a fair coin. cued: a run starts from a stored pattern, "
        "damaged as noise and uncued say.",
        choices=("random", "cued"),
    )  # fmt: skip
    noise: float = param(
        0.0, "cue noise", "Share of the cued spins that start flipped. At 0.5 no cue is left.",
        low=0, high=1, step=0.05, applies_when=_CUED,
        grid=(0, 0.1, 0.2, 0.3, 0.35, 0.4, 0.42, 0.44, 0.46, 0.48, 0.5),
    )  # fmt: skip
    uncued: int = param(
        0, "uncued", "Number of modules, the last ones, that get no cue and start at random.",
        low=0, high=1024, step=1, applies_when=_CUED, grid=(*range(17), 24, 32, 48, 64),
    )  # fmt: skip
    temperature: float = param(
        0.0, "temperature",
        "Above 0, a spin is +1 with chance 1/(1+exp(-2h/T)) and runs have a fixed length. "
        "Overlaps then stay below 1, so lower the threshold too.",
        low=0, high=1000, step=0.05, grid=tuple(tenth / 10 for tenth in range(13)),
    )  # fmt: skip
    steps: int = param(
        60, "run length", "Steps of a run at a temperature above 0.",
        low=1, high=1_000_000, step=10, applies_when=_WARM, grid=(10, 20, 40, 80, 160, 320),
    )  # fmt: skip
    average: int = param(
        10, "averaged", "Overlaps are averaged over this many last steps of such a run.",
        low=1, high=1000, step=1, applies_when=_WARM, seeds=False, grid=(1, 2, 5, 10, 20, 40),
    )  # fmt: skip
    order: str = param(
        "random", "order",
        "The N updates of a step go to sites drawn with replacement (random), or to every "
        "site once in a fresh shuffle (permutation).",
        choices=("random", "permutation"),
    )  # fmt: skip
    threshold: float = param(
        0.95, "threshold", "A pattern counts as recalled if the overlap with it is above this.",
        low=0, high=1, step=0.01, seeds=False,
        grid=(0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.99),
    )  # fmt: skip
    max_steps: int = param(
        1000, "step limit",
        "A run that has not settled after this many steps stops and counts as unconverged.",
        low=1, high=1_000_000, applies_when=_COLD, seeds=False, grid=(1, 2, 3, 4, 6, 8,
        12, 16, 24, 32),
    )  # fmt: skip
    trials: int = param(
        512, "trials", "Starts on each network. Up to 512 cost about the same as one.",
        low=1, high=2**20, seeds=False, sweepable=False,
    )  # fmt: skip

    @property
    def last_step(self) -> int:
        """The step after which a run is over at the latest."""
        return self.steps if self.temperature > 0 else self.max_steps

    @property
    def samples(self) -> int:
        """The number of final states over which a run's overlaps are averaged."""
        return self.average if self.temperature > 0 else 1

    def _check(self) -> None:
        super()._check()
        for name, count, limit in (
            ("patterns", self.patterns, MAX_PATTERN_SPINS),
            ("average", self.samples, MAX_AVERAGED_SPINS),
        ):
            if self.node_count * count > limit:
                raise InputError(
                    f"nodes times {name} is {self.node_count * count:,}; the limit is {limit:,}"
                )
        if self.start == "cued" and self.uncued > self.module_count:
            raise InputError(f"uncued is {self.uncued}, but there are {self.module_count} modules")
        if self.samples > self.last_step:
            raise InputError(f"average is {self.average}, but a run has only {self.steps} steps")
        self._check_pattern_set()

    def _check_pattern_set(self) -> None:
        if isinstance(self.pattern_set, Source):
            name = quoted(self.pattern_set.name)
            held, length = pattern_shape(self.pattern_set)
            if length != self.node_count:
                raise InputError(
                    f"the patterns in {name} have {length} spins, but there are {self.node_count} "
                    "nodes"
                )
            if self.patterns > held:
                raise InputError(f"patterns is {self.patterns}, but {name} holds {held}")
        elif self.pattern_set == "pictures" and self.patterns > len(PICTURES):
            raise InputError(f"patterns is {self.patterns}, but there are {len(PICTURES)} pictures")


def pattern_shape(source: Source) -> tuple[int, int]:
    """How many patterns a file held, and their length. Its content is a line of 0 and 1 each."""
    length = source.content.index("\n")
    return len(source.content) // (length + 1), length

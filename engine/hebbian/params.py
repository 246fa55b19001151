"""The parameters of the attractor network."""

from dataclasses import dataclass

from engine.base.errors import InputError, pluralize, quoted
from engine.base.parameters import AppliesWhen, Source, param
from engine.hebbian.limits import MAX_AVERAGED_SPINS, MAX_PATTERN_SPINS, MAX_PATTERNS
from engine.hebbian.pictures import PICTURES
from engine.inputs.choice import FROM_FILE, NetworkChoice

_COLD = AppliesWhen("temperature is 0", lambda params: params.temperature == 0)
_WARM = AppliesWhen("temperature is above 0", lambda params: params.temperature > 0)
_CUED = AppliesWhen("start is cued", lambda params: params.start == "cued")


def _read_patterns(path: str) -> Source:
    from engine.hebbian.pattern_file import read_patterns  # keeps numpy out of --help

    return read_patterns(path)


@dataclass(frozen=True)
class RecallParams(NetworkChoice):
    """A network, the patterns stored in it, its dynamics, and how recall is judged."""

    weighted: bool = param(
        default=False,
        label="weighted",
        help="Use the link weights of the file: each Hebbian weight is multiplied by its link's "
        "weight and divided by the mean link weight.",
        applies_when=FROM_FILE,
        group="Network",
    )
    patterns: int = param(
        default=4,
        label="patterns p",
        help="Number of patterns stored by the Hebb rule.",
        low=1,
        high=MAX_PATTERNS,
        step=1,
        grid=(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24),
        group="Memory",
    )
    pattern_set: str | Source = param(
        default="random",
        label="stored",
        help="The patterns to store. random: new ones for each network. pictures: built-in icons, "
        "with a copy in each module. Or a file with one pattern in each row, as 1/-1 or 1/0.",
        choices=("random", "pictures"),
        load=_read_patterns,
        group="Memory",
        advanced=True,
    )
    start: str = param(
        default="random",
        label="start",
        help="How a run begins. random: each spin is up or down with equal probability. "
        "cued: from a stored pattern, which the parameters noise and uncued can damage.",
        choices=("random", "cued"),
        group="Memory",
    )
    noise: float = param(
        default=0.0,
        label="cue noise",
        help="Fraction of the cued spins that start flipped. At 0.5 nothing of the cue is left.",
        low=0,
        high=1,
        step=0.05,
        applies_when=_CUED,
        grid=(0, 0.1, 0.2, 0.3, 0.35, 0.4, 0.42, 0.44, 0.46, 0.48, 0.5),
        group="Memory",
    )
    uncued: int = param(
        default=0,
        label="uncued",
        help="Number of modules that get no cue and start at random. They are the last modules.",
        low=0,
        high=1024,
        step=1,
        applies_when=_CUED,
        grid=(*range(17), 24, 32, 48, 64),
        group="Memory",
        advanced=True,
    )
    temperature: float = param(
        default=0.0,
        label="temperature",
        help="Thermal noise T. Above 0, a spin in a field h becomes +1 with probability "
        "1/(1+exp(-2h/T)), and runs have a fixed length. Overlaps then stay below 1, so lower "
        "the threshold too.",
        low=0,
        high=1000,
        step=0.05,
        grid=tuple(tenths / 10 for tenths in range(13)),
        group="Memory",
    )
    steps: int = param(
        default=60,
        label="run length",
        help="Number of steps in a run, when the temperature is above 0.",
        low=1,
        high=1_000_000,
        step=10,
        applies_when=_WARM,
        grid=(10, 20, 40, 80, 160, 320),
        group="Memory",
        advanced=True,
    )
    average: int = param(
        default=10,
        label="averaged",
        help="Number of steps at the end of a run over which its overlaps are averaged.",
        low=1,
        high=1000,
        step=1,
        applies_when=_WARM,
        seeds=False,
        grid=(1, 2, 5, 10, 20, 40),
        group="Memory",
        advanced=True,
    )
    order: str = param(
        default="random",
        label="order",
        help="How a step picks the N spins that it updates. random: independently, so some come "
        "twice and some not at all. permutation: every spin once, in a new order each step.",
        choices=("random", "permutation"),
        group="Memory",
        advanced=True,
    )
    threshold: float = param(
        default=0.95,
        label="threshold",
        help="A pattern counts as recalled if its overlap with the final state, ignoring the "
        "sign, is above this value.",
        low=0,
        high=1,
        step=0.01,
        seeds=False,
        grid=(0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.99),
        group="Memory",
        advanced=True,
    )
    max_steps: int = param(
        default=1000,
        label="step limit",
        help="A run that has not settled after this many steps stops and counts as unconverged.",
        low=1,
        high=1_000_000,
        applies_when=_COLD,
        seeds=False,
        grid=(1, 2, 3, 4, 6, 8, 12, 16, 24, 32),
        group="Memory",
        advanced=True,
    )
    trials: int = param(
        default=512,
        label="trials",
        words="starts each",
        help="Number of starts on each network. They are computed 512 at a time, so asking for "
        "fewer saves little.",
        low=1,
        high=2**20,
        seeds=False,
        sweepable=False,
        group="Sampling",
        advanced=True,
    )

    @property
    def last_step(self) -> int:
        """The largest number of steps that a run can take."""
        if self.temperature > 0:
            return self.steps
        return self.max_steps

    @property
    def samples(self) -> int:
        """The number of final states over which a run's overlaps are averaged."""
        if self.temperature > 0:
            return self.average
        return 1

    def _check(self) -> None:
        super()._check()
        self._check_size("patterns", self.patterns, MAX_PATTERN_SPINS)
        self._check_size("average", self.samples, MAX_AVERAGED_SPINS)
        if self.start == "cued" and self.uncued > self.module_count:
            raise InputError(
                f"uncued {self.uncued} is too high: "
                f"the network has {pluralize(self.module_count, 'modules')}"
            )
        if self.samples > self.last_step:
            raise InputError(
                f"average {self.average} is too high: a run has only "
                f"{pluralize(self.steps, 'steps')}. Lower average or raise steps"
            )
        if isinstance(self.pattern_set, Source):
            self._check_pattern_file(self.pattern_set)
        elif self.pattern_set == "pictures" and self.patterns > len(PICTURES):
            raise InputError(
                f"patterns {self.patterns} is too high: there are only {len(PICTURES)} pictures"
            )

    def _check_size(self, name: str, count: int, limit: int) -> None:
        spins = self.node_count * count
        if spins > limit:
            raise InputError(
                f"nodes times {name} is {spins:,}, above the limit of {limit:,}. Lower one of them"
            )

    def _check_pattern_file(self, source: Source) -> None:
        name = quoted(source.name)
        available, length = pattern_shape(source)
        if length != self.node_count:
            raise InputError(
                f"the patterns in {name} have {length} spins, but the network has "
                f"{self.node_count} nodes; a pattern needs one spin for each node"
            )
        if self.patterns > available:
            raise InputError(
                f"patterns {self.patterns} is too high: "
                f"{name} holds only {pluralize(available, 'patterns')}"
            )


def pattern_shape(source: Source) -> tuple[int, int]:
    """The number of patterns that `read_patterns` found in a file, and their length."""
    length = source.content.index("\n")
    count = len(source.content) // (length + 1)
    return count, length

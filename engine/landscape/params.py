"""The parameters of a landscape: its source, its dynamics, and how it is searched."""

from dataclasses import dataclass
from typing import Any

from engine.base.errors import InputError, quoted, quoted_list
from engine.base.parameters import AppliesWhen, Source, param, redeclared
from engine.hebbian.params import RecallParams
from engine.inputs.choice import NetworkChoice
from engine.inputs.network_size import Size
from engine.landscape.headers import Header, field_places, header_of, select_regions
from engine.landscape.limits import (
    MAX_BETA,
    MAX_EXACT_SPINS,
    MAX_STANDARDISED_NODES,
    MAX_STARTS,
    MAX_VARIABLES,
    MIN_BETA,
)

_USUAL_STARTS = 4096
_USUAL_GRADED_STARTS = 1024
_USUAL_STEPS = 1000
_USUAL_GRADED_STEPS = 10_000

MODEL = AppliesWhen("there are no couplings or series", lambda params: params.is_model)
SERIES = AppliesWhen("series are given", lambda params: params.series != "none")
_COUPLINGS = AppliesWhen("couplings are given", lambda params: params.couplings != "none")
_OWN_DATA = AppliesWhen("couplings or series are given", lambda params: not params.is_model)
_GRADED = AppliesWhen("dynamics is graded", lambda params: params.rule == "graded")
_RANDOM = AppliesWhen("dynamics is random", lambda params: params.rule == "random")
_ASYMMETRIC = AppliesWhen(
    "the couplings are not symmetric",
    lambda params: params.couplings != "none" and not params.header.symmetric,
)


# The readers are imported late, to keep numpy out of --help.
def _read_couplings(file: str) -> Source:
    from engine.landscape.reading import read_couplings
    from engine.runtime.context import RunContext

    return read_couplings(RunContext(), file)


def _read_fields(file: str) -> Source:
    from engine.landscape.reading import read_fields
    from engine.runtime.context import RunContext

    return read_fields(RunContext(), file)


def _read_series(files: str) -> Source:
    from engine.landscape.series_reading import read_series
    from engine.runtime.context import RunContext

    return read_series(RunContext(), files)


def _of_the_model(name: str, **changes: Any) -> Any:
    return redeclared(RecallParams, name, applies_when=MODEL, **changes)


@dataclass(frozen=True)
class LandscapeParams(NetworkChoice):
    """The source is Recall's model, unless ``couplings`` or ``series`` is given."""

    directed: bool = _of_the_model("directed")
    network: str | Source = _of_the_model("network")
    weighted: bool = redeclared(RecallParams, "weighted")
    patterns: int = _of_the_model("patterns")
    pattern_set: str | Source = _of_the_model("pattern_set")
    threshold: float = _of_the_model("threshold", sweepable=False, advanced=True)

    couplings: str | Source = param(
        default="none",
        label="couplings",
        help="A network file whose weights, with their signs, are the couplings J. example is a "
        "synthetic one. If the file has no module labels, its modules are found.",
        choices=("none", "example"),
        load=_read_couplings,
        sweepable=False,
        group="Your data",
    )
    fields: str | Source = param(
        default="none",
        label="fields",
        help="A file with the external field h of each node, in one row or one column.",
        choices=("none",),
        load=_read_fields,
        applies_when=_COUPLINGS,
        sweepable=False,
        group="Your data",
    )
    standardise: bool = param(
        default=False,
        label="standardise",
        help="Subtract the mean of the off-diagonal couplings, and divide by their standard "
        "deviation.",
        applies_when=_COUPLINGS,
        sweepable=False,
        group="Your data",
    )
    transpose: bool = param(
        default=False,
        label="transpose",
        help="Let each row of an asymmetric matrix hold a node's inputs, as J does in J s. "
        "Otherwise a row holds its outputs, as in every other lab.",
        applies_when=_ASYMMETRIC,
        sweepable=False,
        group="Your data",
        advanced=True,
    )
    series: str | Source = param(
        default="none",
        label="series",
        help="Files of regional series, a folder or a wildcard. A pairwise maximum-entropy model "
        "is fitted to them all. example is a synthetic set.",
        choices=("none", "example"),
        load=_read_series,
        sweepable=False,
        group="Your data",
    )
    variables: str = param(
        default="auto",
        label="variables",
        help="What the spins of the fit stand for: the regions, or the mean of each module. auto "
        "takes the modules if a partition is given and no regions are picked.",
        choices=("auto", "regions", "modules"),
        applies_when=SERIES,
        sweepable=False,
        group="Your data",
    )
    regions: str = param(
        default="",
        label="regions",
        help="The regions to use, by name or by number from 1, such as PCC,mPFC or 1-7,12.",
        zero="all",
        applies_when=SERIES,
        group="Your data",
    )
    between: float = param(
        default=1.0,
        label="between G",
        help="A factor on the couplings between modules. 0 cuts the modules apart, and 1 leaves "
        "the couplings as they are.",
        low=0,
        high=1000,
        step=0.1,
        applies_when=_OWN_DATA,
        grid=(0, 0.2, 0.4, 0.6, 0.8, 1, 1.25, 1.5, 2),
        group="Your data",
    )

    dynamics: str = param(
        default="auto",
        label="dynamics",
        help="random: spins follow their fields one at a time, as in Recall. steepest: the flip "
        "that lowers the energy most comes first. graded: all activities become tanh(β(J a + h)) "
        "at once. auto is steepest for series, and otherwise random.",
        choices=("auto", "random", "steepest", "graded"),
        grid=("random", "steepest", "graded"),
        group="Dynamics",
    )
    beta: float = param(
        default=1.0,
        label="gain β",
        help="The gain of the graded dynamics. If it is too low, all activity dies away. "
        "Standardised couplings of N nodes need about 0.45/√N.",
        low=MIN_BETA,
        high=MAX_BETA,
        applies_when=_GRADED,
        grid=(0.1, 0.2, 0.35, 0.5, 0.7, 1, 1.4, 2, 3),
        group="Dynamics",
    )
    order: str = redeclared(
        RecallParams, "order", applies_when=_RANDOM, group="Dynamics", advanced=True
    )
    max_steps: int = param(
        default=0,
        label="step limit",
        help="A run that has not settled after this many steps stops and counts as unconverged. "
        "A step is N updates of a spin. auto is 1,000, or 10,000 for graded dynamics.",
        low=0,
        high=1_000_000,
        zero="auto",
        grid=(1, 2, 4, 8, 16, 32),
        group="Dynamics",
        advanced=True,
    )

    exact: str = param(
        default="auto",
        label="exact",
        help="Whether to go through all 2^N states, which also gives the barriers, or to sample "
        "starts. auto is exact up to 24 spins.",
        choices=("auto", "yes", "no"),
        sweepable=False,
        group="Sampling",
    )
    starts: int = param(
        default=0,
        label="starts",
        help="Number of random starts, unless the landscape is exact. auto is 4,096, or 1,024 for "
        "graded dynamics.",
        low=0,
        high=MAX_STARTS,
        zero="auto",
        grid=tuple(2**power for power in range(6, 17)),
        group="Sampling",
    )

    @property
    def is_model(self) -> bool:
        """Whether the source is Recall's model."""
        return self.couplings == "none" and self.series == "none"

    @property
    def generated(self) -> bool:
        return self.is_model and super().generated

    @property
    def file(self) -> Size | None:
        if not self.is_model:
            return None
        return super().file

    @property
    def data(self) -> Source:
        """The couplings or the series. The model has neither."""
        for value in (self.couplings, self.series):
            if isinstance(value, Source):
                return value
        assert not self.is_model
        from engine.landscape.examples import example_couplings, example_series

        if self.series == "example":
            return example_series()
        return example_couplings()

    @property
    def header(self) -> Header:
        """The names and modules of `data`."""
        return header_of(self.data)

    @property
    def rule(self) -> str:
        """The dynamics, with auto decided."""
        if self.dynamics != "auto":
            return self.dynamics
        if self.series != "none":
            return "steepest"
        return "random"

    @property
    def start_count(self) -> int:
        """The starts, with auto decided."""
        if self.rule == "graded":
            return self.starts or _USUAL_GRADED_STARTS
        return self.starts or _USUAL_STARTS

    @property
    def step_limit(self) -> int:
        """The step limit, with auto decided."""
        if self.rule == "graded":
            return self.max_steps or _USUAL_GRADED_STEPS
        return self.max_steps or _USUAL_STEPS

    @property
    def uses_module_means(self) -> bool:
        """Whether the variables of the fit are the means of modules."""
        if self.variables == "auto":
            return self.header.known_modules and not self.regions
        return self.variables == "modules"

    @property
    def variable_regions(self) -> list[list[int]]:
        """For each variable of the fit, the regions that it is the mean of."""
        header = self.header
        regions = select_regions(header, self.regions)
        if not self.uses_module_means:
            return [[region] for region in regions]
        by_module: dict[int, list[int]] = {}
        for region in regions:
            module = header.membership[region]
            if module != header.unassigned:
                by_module.setdefault(module, []).append(region)
        return [by_module[module] for module in sorted(by_module)]

    @property
    def spin_count(self) -> int:
        """The number of spins, whatever the source."""
        if self.is_model:
            return self.node_count
        if self.series != "none":
            return len(self.variable_regions)
        return len(self.header.names)

    @property
    def recall_params(self) -> RecallParams:
        """The model's parameters. With the same seed, Recall draws the same networks."""
        names = set(self.declarations()) & set(RecallParams.declarations())
        values = {name: getattr(self, name) for name in names}
        return RecallParams(**{**values, "max_steps": self.step_limit})

    @property
    def obstacle_to_exact(self) -> str:
        """Why the exact method cannot be used, as far as the parameters tell; empty if it can."""
        if self.spin_count > MAX_EXACT_SPINS:
            limit = f"the exact method is limited to {MAX_EXACT_SPINS} spins"
            return f"{limit}, and there are {self.spin_count:,}"
        if self.rule == "graded":
            return "graded activities have infinitely many starts"
        if self.rule == "random" and self.order == "permutation":
            return "the exact method needs --order random"
        is_asymmetric = self.directed if self.is_model else not self.header.symmetric
        if is_asymmetric:
            return "couplings that are not symmetric have no energy"
        return ""

    def _check(self) -> None:
        if self.couplings != "none" and self.series != "none":
            raise InputError("give couplings or series, not both")
        if self.is_model:
            _ = self.recall_params  # making them checks them
        elif self.series != "none":
            self._check_series()
        else:
            self._check_couplings()
        if self.exact == "yes" and self.obstacle_to_exact:
            raise InputError(
                f"the landscape cannot be exact: {self.obstacle_to_exact}. "
                "Use --exact auto to sample it"
            )

    def _check_couplings(self) -> None:
        nodes = self.spin_count
        if self.standardise and nodes > MAX_STANDARDISED_NODES:
            raise InputError(
                f"standardising links every pair of nodes, so it is limited to "
                f"{MAX_STANDARDISED_NODES:,} nodes; there are {nodes:,}"
            )
        if isinstance(self.fields, Source):
            field_places(self.fields, self.data)  # finding them checks them

    def _check_series(self) -> None:
        header = self.header
        variables = self.variable_regions
        if not 2 <= len(variables) <= MAX_VARIABLES:
            raise InputError(
                f"a fit needs 2 to {MAX_VARIABLES:,} variables, not {len(variables):,}; "
                "change --regions or --variables"
            )
        used = set().union(*variables)
        _refuse_regions(header, header.incomplete, used, "has missing values")
        # A constant region does no harm to the mean of a module that has other regions.
        varying = used - {region for region, _ in header.constant}
        flat_variables = [regions for regions in variables if varying.isdisjoint(regions)]
        _refuse_regions(header, header.constant, set().union(*flat_variables), "is constant")


def _refuse_regions(
    header: Header, faulty: tuple[tuple[int, str], ...], used: set[int], fault: str
) -> None:
    culprits = [(header.names[region], file) for region, file in faulty if region in used]
    if not culprits:
        return
    name, file = culprits[0]
    message = f"the series {quoted(name)} {fault} in {quoted(file)}, so it cannot be fitted"
    if others := [other for other, _ in culprits[1:]]:
        message += f", and nor can {quoted_list(others)}"
    raise InputError(f"{message}; leave out such series with --drop")

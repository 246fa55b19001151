"""The parameters of the Modules lab, in the order of the steps that they affect."""

from dataclasses import dataclass

from engine.analysis.params import LouvainParams, ModularityChoice
from engine.base.errors import InputError
from engine.base.parameters import AppliesWhen, param
from engine.files.options import AnyOptions

_WAVELET = AppliesWhen("method is wavelet", lambda params: params.method == "wavelet")


@dataclass(frozen=True)
class InputParams(AnyOptions):
    """How the files are read."""

    series: bool = param(
        default=False,
        label="series",
        help="Read the files as time series, one for each region. Without this, a table is read "
        "as series only if it cannot be a network.",
        sweepable=False,
        group="Reading files",
        advanced=True,
    )


@dataclass(frozen=True)
class LinkParams(ModularityChoice):
    """How series become links, and which links of a weighted network are kept."""

    method: str = param(
        default="wavelet",
        label="method",
        help="How two series are correlated. wavelet: within one frequency band, which the scale "
        "chooses. pearson: the ordinary correlation of the series themselves.",
        choices=("wavelet", "pearson"),
        group="Links",
    )
    scale: int = param(
        default=3,
        label="scale",
        help="The wavelet scale j. It covers frequencies from 1/2^(j+1) to 1/2^j of the sampling "
        "rate.",
        low=1,
        high=16,
        step=1,
        applies_when=_WAVELET,
        group="Links",
        advanced=True,
    )
    tr: float = param(
        default=0.0,
        label="TR",
        help="Seconds between samples (the repetition time). It is only used to state the "
        "scale's frequencies in Hz.",
        low=0,
        high=1e6,
        step=0.1,
        zero="unknown",
        applies_when=_WAVELET,
        group="Links",
        advanced=True,
    )
    edges: int = param(
        default=0,
        label="edges",
        help="Keep this many links: those with the largest |correlation| or weight. auto keeps "
        "all links of a network, and gives series the paper's mean degree of 8.85.",
        low=0,
        high=10_000_000,
        step=100,
        zero="auto",
        group="Links",
    )
    threshold: float = param(
        default=0.0,
        label="threshold",
        help="Keep the links whose |correlation| or weight is at least this, instead of a fixed "
        "number of edges.",
        low=0,
        high=1e15,
        step=0.05,
        zero="off",
        group="Links",
        advanced=True,
    )
    binary: bool = param(
        default=False,
        label="binary",
        help="Treat all links alike: drop their weights. Signs and direction are dropped too, "
        "unless the chosen modularity uses them.",
        sweepable=False,
        group="Links",
        advanced=True,
    )

    def _check(self) -> None:
        super()._check()
        if self.edges and self.threshold:
            raise InputError("give edges or threshold, not both")


@dataclass(frozen=True)
class ModulesParams(LouvainParams, LinkParams, InputParams):
    """The parameters of every step, and those that choose what is shown."""

    level: int = param(
        default=0,
        label="level",
        help="The level of the hierarchy to show. Level 1 has the smallest modules, and each "
        "higher level joins them into larger ones.",
        low=0,
        high=64,
        step=1,
        zero="top",
        group="Show",
    )
    module: int = param(
        default=1,
        label="module",
        help="The module to show in detail, at the chosen level.",
        low=1,
        high=2**22,
        step=1,
        group="Show",
    )
    subject: int = param(
        default=1,
        label="subject",
        help="The subject to show, when there are several.",
        low=1,
        high=20_000,
        step=1,
        group="Show",
    )
    full_n: bool = param(
        default=False,
        label="full N",
        help="Two subjects are compared on the nodes that are in the largest connected part of "
        "both. With this option, N in the similarity formula still counts all nodes, as in the "
        "paper.",
        sweepable=False,
        group="Checks",
        advanced=True,
    )
    samples: int = param(
        default=20,
        label="check samples",
        help="How many null networks, node orders or benchmark graphs a check uses.",
        low=3,
        high=1000,
        step=10,
        group="Checks",
        advanced=True,
    )
    example: str = param(
        default="scans",
        label="example",
        help="What to show when no file is open. scans: synthetic brain scans of five subjects. "
        "benchmark: a synthetic network with three levels of modules.",
        choices=("scans", "benchmark"),
        group="Show",
        advanced=True,
    )

    def _check(self) -> None:
        super()._check()
        if self.modularity == "signed" and self.negative == "absolute":
            raise InputError(
                "--modularity signed needs the signs that --negative absolute drops; use only one"
            )

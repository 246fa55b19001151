"""The parameters of the Modules lab, in the order of the steps that they affect."""

from dataclasses import dataclass

from engine.analysis.params import LouvainParams
from engine.base.errors import InputError
from engine.base.parameters import AppliesWhen, Params, param
from engine.files.options import AnyOptions

_WAVELET = AppliesWhen("method is wavelet", lambda p: p.method == "wavelet")


@dataclass(frozen=True)
class InputParams(AnyOptions):
    """What the files hold."""

    series: bool = param(
        False, "series",
        "Read regional time series. Otherwise only a table that can be no network is read so.",
        sweepable=False,
    )  # fmt: skip


@dataclass(frozen=True)
class LinkParams(Params):
    """How series, or weights, become links."""

    method: str = param(
        "wavelet", "method",
        "wavelet: the correlation of MODWT coefficients (LA8) at one scale. pearson: of the "
        "series.",
        choices=("wavelet", "pearson"),
    )  # fmt: skip
    scale: int = param(
        3, "scale", "The wavelet scale j. It covers 1/2^(j+1) to 1/2^j of the sampling rate.",
        low=1, high=16, step=1, applies_when=_WAVELET,
    )  # fmt: skip
    tr: float = param(
        0.0, "TR", "Seconds between samples. It only gives the scale's band in Hz.",
        low=0, high=1e6, step=0.1, zero="unknown", applies_when=_WAVELET,
    )  # fmt: skip
    edges: int = param(
        0, "edges",
        "Keep this many pairs, those of largest |r| or weight. auto gives series the paper's "
        "mean degree of 8.85, and keeps all of a network's links.",
        low=0, high=10_000_000, step=100, zero="auto",
    )  # fmt: skip
    threshold: float = param(
        0.0, "threshold", "Instead, keep the pairs whose |r| or weight is at least this.",
        low=0, high=1e15, step=0.05, zero="off",
    )  # fmt: skip
    binary: bool = param(
        False, "binary", "Drop weights, signs and direction.", sweepable=False
    )  # fmt: skip

    def _check(self) -> None:
        if self.edges and self.threshold:
            raise InputError("give edges or threshold, not both")


@dataclass(frozen=True)
class ModulesParams(LouvainParams, LinkParams, InputParams):
    """All of them, and what is looked at."""

    level: int = param(
        0, "level", "The level that is shown. 1 is Louvain's first pass, with the finest modules.",
        low=0, high=64, step=1, zero="top",
    )  # fmt: skip
    module: int = param(
        1, "module", "The module of that level that is shown close up.", low=1, high=2**22, step=1
    )  # fmt: skip
    subject: int = param(
        1, "subject", "The file that is shown, of several.", low=1, high=20_000, step=1
    )  # fmt: skip
    full_n: bool = param(
        False, "full N",
        "Similarity counts only the nodes in both giant components. This keeps the number of "
        "all nodes in its formula, as the paper does.",
        sweepable=False,
    )  # fmt: skip
    samples: int = param(
        20, "check samples", "Null networks, node orders or benchmark graphs in a check.",
        low=3, high=1000, step=10,
    )  # fmt: skip
    example: str = param(
        "scans", "example",
        "With no file: synthetic scans of five subjects, or the three-level benchmark network.",
        choices=("scans", "benchmark"),
    )  # fmt: skip

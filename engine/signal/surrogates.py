"""Is a singularity spectrum wider than chance would make it?

Even a monofractal series gives a spectrum of some width, and the shorter it is the wider. So the
width is compared with that of surrogates: series with the same length and power spectrum, but
with random phases (Theiler and others). Those are Gaussian, and so not multifractal.
"""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from engine.base.seeds import derive
from engine.runtime.cancel import Stop
from engine.signal.fluctuation import analyse
from engine.signal.params import FluctuationParams

SURROGATES = 39
"""A series that is like its surrogates is the widest of all with probability 1/40."""
MAX_SAMPLES = 2**17
"""Longer series are not tested, since each surrogate costs as much as the series itself."""


@dataclass(frozen=True, eq=False)
class ChanceWidths:
    """The width Δα of each surrogate's singularity spectrum."""

    widths: Floats

    def are_all_below(self, width: float) -> bool:
        """Whether a series of this width is multifractal by the test."""
        return bool(width > self.widths.max())


def chance_widths(
    values: Floats,
    params: FluctuationParams,
    seed: int,
    stop: Stop = None,
    *,
    count: int = SURROGATES,
) -> ChanceWidths:
    """Run MFDFA on surrogates of a series, whose values must be finite."""
    random = np.random.default_rng(derive(seed, "surrogates"))
    # The Fourier transform joins the two ends. A jump between them would add power at every
    # frequency, so the line through the ends is taken out first, and put back in each surrogate.
    scaled = values / np.abs(values).max()
    line = np.linspace(scaled[0], scaled[-1], len(scaled))
    amplitudes = np.abs(np.fft.rfft(scaled - line))

    widths = []
    for _ in range(count):
        phases = np.exp(2j * np.pi * random.random(len(amplitudes)))
        surrogate = np.fft.irfft(amplitudes * phases, len(scaled)) + line
        widths.append(analyse(surrogate, params, stop).width)
    return ChanceWidths(np.array(widths))

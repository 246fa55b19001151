"""What Landscape's views are computed from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from engine.base.errors import InputError
from engine.landscape import analyses
from engine.landscape.analyses import Request
from engine.landscape.model import LandscapeSampling
from engine.landscape.params import LandscapeParams
from engine.landscape.result import Attractor, Landscape, Resampling, smoothing_advice
from engine.runtime.context import task
from tui.labkit.outcome import NotReady, Pending
from tui.labkit.sources import SweepSources

if TYPE_CHECKING:
    from engine.landscape.descent import Descent

Sources = SweepSources[LandscapeParams, LandscapeSampling, int]
"""The frame is the number of the moment of the fall that is shown."""

LAST_MOMENT = 10**6


@dataclass(frozen=True)
class Focus:
    """A landscape, which may still be growing, and the attractor that is chosen in it."""

    landscape: Landscape
    params: LandscapeParams
    rank: int
    """From 0."""

    @property
    def attractor(self) -> Attractor:
        return self.landscape.attractors[self.rank]

    @property
    def is_growing(self) -> bool:
        """Whether more starts are to come."""
        return not self.landscape.exact and self.landscape.starts < self.params.start_count

    @property
    def warning(self) -> str:
        """The gravest reason to distrust a figure of the landscape, in a line."""
        landscape = self.landscape
        fit = landscape.fit
        if fit and fit.is_underdetermined:
            return f"{fit.samples:,} samples are too few for {landscape.nodes} variables"
        if landscape.rugged:
            return f"too rugged: {landscape.unseen:.0%} of further starts would find new attractors"
        return ""

    @property
    def advice(self) -> str:
        return smoothing_advice(self.params)


@dataclass(frozen=True)
class Fall:
    """One moment of a start that falls into the chosen attractor."""

    focus: Focus
    descent: Descent
    moment: int

    @property
    def is_over(self) -> bool:
        return self.moment == len(self.descent.times) - 1


@dataclass(frozen=True)
class Tested:
    """The landscape of series, with the bootstrap and the null unless they are turned off."""

    focus: Focus
    resampling: Resampling | None


@dataclass(frozen=True)
class Stretch:
    """The part of the series whose path is drawn."""

    focus: Focus
    first_sample: int
    length: int

    def samples(self, total: int) -> range:
        """Their numbers, from 1. A stretch that would pass the end is moved back."""
        first = max(min(self.first_sample, total - self.length + 1), 1)
        return range(first, min(first + self.length, total + 1))


def request_of(params: LandscapeParams, sampling: LandscapeSampling) -> Request:
    """What decides the landscape of the current values."""
    return Request(params, sampling.seed, sampling.top)


def current_landscape(sources: Sources) -> Focus:
    """The landscape at the current values. In the app it fills in as starts arrive."""
    landscape = sources.run(task(analyses.find_landscape, _request(sources)))
    # The list may be shorter than it was with the last values.
    rank = max(min(sources.sampling.attractor, len(landscape.attractors)) - 1, 0)
    return Focus(landscape, sources.params, rank)


def with_attractors(sources: Sources) -> Focus:
    """The same, for views that need at least one attractor."""
    focus = current_landscape(sources)
    if not focus.landscape.attractors:
        raise InputError("no start has settled, so there is no attractor to show")
    return focus


def stretch_of_series(sources: Sources) -> Stretch:
    """The landscape, with the samples to draw."""
    sampling = sources.sampling
    return Stretch(current_landscape(sources), sampling.first_sample, sampling.window)


def falling_start(sources: Sources) -> Fall:
    """The start that is being watched."""
    focus = with_attractors(sources)
    descent = sources.run(task(analyses.watch_descent, _request(sources), focus.attractor))
    return Fall(focus, descent, min(sources.frame(), len(descent.times) - 1))


def with_robustness(sources: Sources) -> Focus:
    """The finished landscape, with its leading attractors damaged and watched as they heal."""
    focus = _finished(with_attractors(sources))
    leading = sources.sampling.leading
    if not leading:
        raise InputError("no attractor is tested for robustness; raise --leading above 0")
    measure = task(analyses.add_robustness, _request(sources), focus.landscape, leading)
    return Focus(sources.run(measure), focus.params, focus.rank)


def tested_series(sources: Sources) -> Tested:
    """The finished landscape of series, with its bootstrap and its null."""
    focus = _finished(current_landscape(sources))
    sampling = sources.sampling
    if focus.landscape.fit is None or not sampling.resample:
        return Tested(focus, None)
    resample = task(
        analyses.resample_series,
        _request(sources),
        focus.landscape,
        sampling.resamples,
        sampling.block,
    )
    return Tested(focus, sources.run(resample))


def _request(sources: Sources) -> Request:
    return request_of(sources.params, sources.sampling)


def _finished(focus: Focus) -> Focus:
    if focus.is_growing:
        raise NotReady(Pending("Waiting for the census to end…"))
    return focus

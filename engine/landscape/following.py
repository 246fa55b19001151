"""Follows each attractor of a user's matrix along a sweep, by the likeness of its states."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from engine.base.parameters import Source
from engine.landscape.params import LandscapeParams
from engine.sweeps.results import Point

_LIKENESS_ABOVE = 0.75
"""An attractor is the same as one at an earlier point if their overlap is above this."""


@dataclass
class Track:
    """One attractor along a curve of a sweep."""

    shares: list[float]
    """At each point; 0 where it is not among the leading attractors."""
    states: list[str | None]
    """At each point, as in the point's ``leading_states``; None where it is not among them."""

    @property
    def latest(self) -> str:
        """Its state where it was last seen."""
        return next(state for state in reversed(self.states) if state is not None)


def follow_attractors(points: Sequence[Point]) -> list[Track]:
    """The leading attractors of a curve's first repeat, those with the most starts first."""
    tracks: list[Track] = []
    for place, point in enumerate(points):
        assert isinstance(point.params, LandscapeParams)
        states: list[str] = point.extras["leading_states"]
        track_of = _pair_up(tracks, states, mirrored=_is_mirrored(point.params))
        for rank, state in enumerate(states):
            track = track_of.get(rank)
            if track is None:
                track = Track(shares=[0.0 for _ in points], states=[None for _ in points])
                tracks.append(track)
            track.shares[place] = point.extras["leading_shares"][rank]
            track.states[place] = state
    return sorted(tracks, key=lambda track: -sum(track.shares))


def _is_mirrored(params: LandscapeParams) -> bool:
    return params.series == "none" and not isinstance(params.fields, Source)


def _pair_up(tracks: list[Track], states: list[str], *, mirrored: bool) -> dict[int, Track]:
    """The track of each state that has one, by rank. The most alike are paired first."""
    if not tracks or not states:
        return {}
    old = _as_numbers([track.latest for track in tracks])
    new = _as_numbers(states)
    likeness = 1 - np.abs(old[:, None] - new).mean(axis=2)
    if mirrored:
        likeness = np.maximum(likeness, 1 - np.abs(old[:, None] + new).mean(axis=2))
    track_of: dict[int, Track] = {}
    while likeness.max() > _LIKENESS_ABOVE:
        track, rank = np.unravel_index(likeness.argmax(), likeness.shape)
        track_of[int(rank)] = tracks[track]
        likeness[track, :] = 0
        likeness[:, rank] = 0
    return track_of


def _as_numbers(states: list[str]) -> Floats:
    symbols = np.array([list(state) for state in states])
    return (symbols == "+").astype(float) - (symbols == "-")

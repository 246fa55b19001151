"""Names, numbers and warnings that several figures of Spikes share."""

import numpy as np

from engine.base.arrays import Floats
from engine.spikes.params import KIND_NAMES
from engine.spikes.run_setup import RunSetup
from tui.figures.kinds import Axis

MAX_CURVES = 8
"""A chart with more communities than this could not be read."""


def step_axis(setup: RunSetup) -> Axis:
    """An axis over the whole length of the run."""
    return Axis("step", low=0, high=setup.case.params.length, whole=True)


def onset_words(onset: float, finished: bool = True) -> str:
    """An onset as text. A community has none until half its nodes have fired."""
    if np.isfinite(onset):
        return f"{onset:.0f}"
    if finished:
        return "none"
    return "…"


def marked_label(setup: RunSetup, community: int) -> str:
    """A community's label, after a ▸ if it holds a source."""
    label = setup.labels[community]
    if community in setup.network.membership[setup.sources]:
        return f"▸{label}"
    return label


def kinds_spelt_out(setup: RunSetup) -> str:
    """What the labels of a hybrid network's communities stand for; empty for other networks."""
    params = setup.case.params
    if not params.is_hybrid:
        return ""
    return ", ".join(f"{kind} {KIND_NAMES[kind]}" for kind in dict.fromkeys(params.kinds))


def partly_drawn(setup: RunSetup) -> str:
    """Words for a title, if some communities have no curve."""
    if len(setup.labels) <= MAX_CURVES:
        return ""
    return f"{MAX_CURVES} of {len(setup.labels)} communities"


def missing_onsets_warning(setup: RunSetup, onsets: Floats) -> str:
    """For a finished run: say so if its length may be the reason that an onset is missing."""
    missing = int(np.isnan(onsets).sum())
    if missing == 0:
        return ""
    return (
        f"no onset within {setup.case.params.length:,} steps in {missing:,} of "
        f"{len(onsets):,} communities; more steps may give one"
    )

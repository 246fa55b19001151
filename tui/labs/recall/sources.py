"""What Recall's views are computed from."""

from engine.hebbian.params import RecallParams
from engine.recall.frame import Frame
from engine.recall.model import RecallSampling
from tui.labkit.sources import SweepSources

Sources = SweepSources[RecallParams, RecallSampling, Frame]


def watched_run(sources: Sources) -> Frame:
    """The run that is being watched."""
    return sources.frame()

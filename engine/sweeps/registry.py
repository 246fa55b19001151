"""The models that can be swept, by the name that stored runs and remote workers use."""

from engine.lattice.model import LATTICE
from engine.recall.model import RECALL
from engine.spikes.model import SPIKES
from engine.sweeps.model import Model

MODELS: dict[str, Model] = {model.name: model for model in (RECALL, SPIKES, LATTICE)}
